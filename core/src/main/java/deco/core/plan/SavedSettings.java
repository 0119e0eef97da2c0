package deco.core.plan;

import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The settings of an earlier job, as it saved them with what it had learned.
 *
 * @param settings those that were in effect
 */
public record SavedSettings(Settings settings) {
  /** Saves the description of a pipeline. */
  public static void write(DataOutput out, Pipeline pipeline) throws IOException {
    List<Settings.Entry<?>> used = new ArrayList<>(pipeline.used());
    used.addAll(pipeline.schema().fields().columns().entries());
    out.writeInt(used.size());
    for (Settings.Entry<?> entry : used) {
      Binary.writeText(out, entry.key());
      Binary.writeText(out, entry.text());
    }
  }

  public static SavedSettings read(DataInput in) throws IOException {
    Map<String, String> texts = new HashMap<>();
    for (int left = Binary.readLength(in, Short.MAX_VALUE); left > 0; left--) {
      texts.put(Binary.readText(in), Binary.readText(in));
    }
    return new SavedSettings(
        Recipe.completeSaved(
            Settings.of(texts, Setting.join(LearnerSettings.ALL, RowSettings.ALL))));
  }

  public Schema schema() {
    return Schema.of(settings);
  }

  public LearnerKind learner() {
    return settings.get(LearnerSettings.LEARNER);
  }

  public int agents() {
    return settings.get(LearnerSettings.AGENTS).size();
  }
}
