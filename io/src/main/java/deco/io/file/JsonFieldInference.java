package deco.io.file;

import deco.core.input.Limits;
import deco.core.input.Texts;
import deco.core.network.LearnerSettings;
import deco.core.network.RecordFields;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.io.json.TopLevelFields;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds what the fields beside the features call for: the loss, the agents, and the order of day
 * and month.
 */
final class JsonFieldInference {
  private final Settings settings;
  private final boolean needsLabels;
  private final boolean needsAgents;
  private final @Nullable String timeField;
  private final LabelStatistics labels = new LabelStatistics();
  private final Set<String> agents = new TreeSet<>();
  private final TimeColumn times;

  JsonFieldInference(Settings settings) {
    this.settings = settings;
    needsLabels = LabelStatistics.areNeeded(settings);
    needsAgents =
        settings.get(LearnerSettings.LEARNER).isAutomatic()
            && !settings.has(LearnerSettings.AGENTS);
    timeField = RecordFields.of(settings).timeField();
    times = new TimeColumn(settings, true);
  }

  void look(Lines lines) {
    if (!needsLabels && !needsAgents && timeField == null) {
      return;
    }
    TopLevelFields.scan(
        lines.bytes(),
        lines.start(),
        lines.end() - lines.start(),
        (field, text) -> {
          if (field.equals("label")) {
            labels.add(text);
          } else if (field.equals("agent")
              && !text.isBlank()
              && text.equals(text.strip())
              && agents.size() <= Limits.AGENTS) {
            agents.add(text.replaceFirst("^(\\d+)\\.0+$", "$1"));
          } else if (field.equals(timeField)) {
            times.look(text, lines.number());
          }
        });
  }

  Settings result(TextFile file) {
    String description = "the field " + Texts.quote(String.valueOf(timeField));
    times.requireTimes(file, description);
    Settings found =
        times.settleOrder(
            file, description, needsLabels ? labels.choose(settings, file) : settings);
    if (!needsAgents || agents.isEmpty()) {
      return found;
    }
    boolean countFromZero =
        IntStream.range(0, agents.size()).mapToObj(Integer::toString).allMatch(agents::contains);
    return found.with(LearnerSettings.AGENTS, countFromZero ? agents.size() : Value.join(agents));
  }
}
