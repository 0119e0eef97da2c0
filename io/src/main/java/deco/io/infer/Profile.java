package deco.io.infer;

import deco.core.input.Limits;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.Combinations;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.io.file.FormatDetection;
import deco.io.file.Origin;
import deco.io.file.TextFile;
import java.io.IOException;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a first pass saw in a file or a topic, for the {@link Planner} to choose from. The pass
 * reads the settings to know what to look at, and changes none. It ends with a refusal as soon as
 * it has met more classes or agents than the job could have.
 */
abstract sealed class Profile permits TableProfile, SampleProfile, LibsvmProfile, Profile.NoRows {
  final Settings settings;
  final Origin origin;

  /** Whether these were only the first rows, so that later ones may be different. */
  final boolean isSample;

  final LabelStatistics labels = new LabelStatistics();

  /** The agents that the rows name. */
  final Set<String> agents = new TreeSet<>();

  /** The rows' times, if those are read. */
  @Nullable TimeColumn eventTimes;

  /** About how many rows there are. */
  long rows;

  private final boolean isSoftmax;

  /** Records that are to be read as rows, of which there are none yet. */
  static final class NoRows extends Profile {
    NoRows(Records records, Settings settings) {
      super(settings, records.origin(), records.isSample());
    }
  }

  Profile(Settings settings, Origin origin, boolean isSample) {
    this.settings = settings;
    this.origin = origin;
    this.isSample = isSample;
    isSoftmax = TaskChoice.isSoftmax(settings);
  }

  /** {@code kind} is what {@link FormatDetection} found. */
  static Profile ofFile(TextFile file, String kind, Settings settings) throws IOException {
    if (kind.equals("libsvm")) {
      Combinations.LIBSVM_FILE.check(settings);
      return new LibsvmProfile(file, settings, TaskChoice.isOpen(settings));
    }
    Combinations.OTHER_FILE.check(settings);
    if (!kind.equals("json")) {
      return TableProfile.of(new RowSource.OfTable(file, settings, true), settings);
    }
    if (!settings.has(RowSettings.LABEL)) {
      SampleProfile samples = new SampleProfile(Records.of(file), settings);
      if (!samples.areRows()) {
        Combinations.FILE_OF_SAMPLES.check(settings);
        return samples;
      }
    }
    return ofRows(Records.of(file), settings);
  }

  /** Looks at records whose fields are the columns of a table. */
  static Profile ofRows(Records records, Settings settings) throws IOException {
    RowSource.OfRecords source = new RowSource.OfRecords(records, settings);
    return source.isEmpty() ? new NoRows(records, settings) : TableProfile.of(source, settings);
  }

  /** Returns whether only later rows can show whether the labels are amounts or classes. */
  boolean awaitsLabels() {
    return isSample && labels.isTooFew();
  }

  /** The default label counts as a label, unless the learner has its two classes already. */
  final void addDefaultLabel() {
    if (TaskChoice.isOpen(settings) || !TaskChoice.needsNames(labels, settings)) {
      settings.find(LearnerSettings.DEFAULT_LABEL).ifPresent(labels::add);
    }
  }

  /** Refuses labels that would be too many classes. {@code hint} ends the refusal. */
  final void requireFewClasses(long line, String hint) {
    if (labels.areTooManyForClasses() && (isSoftmax || labels.areNearlyAllText())) {
      String are = labels.areText() ? "are text with" : "have";
      throw origin.refusal(
          "by %s %s, the labels %s more than %s values: %s."
                  .formatted(
                      origin.unit(), line, are, Limits.CLASSES, Texts.quoteAll(labels.values()))
              + " To learn some of them, give --classes. Amounts must be numbers."
              + hint);
    }
  }

  /** Refuses too many names or numbers of agents, if each would become an agent. */
  final void requireFewAgents(long line, boolean areNames) {
    if (agents.size() > Limits.AGENTS
        && !settings.has(LearnerSettings.AGENTS)
        && (areNames
            ? !SeriesChoice.mayShareNames(settings)
            : settings.get(LearnerSettings.LEARNER).isAutomatic())) {
      throw origin.refusal(
          "by %s %s the rows name too many agents: the most agents allowed are %s."
                  .formatted(origin.unit(), line, Limits.AGENTS)
              + " With --learner auto, a few agents can share any number of names.");
    }
  }
}
