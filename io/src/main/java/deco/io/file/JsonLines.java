package deco.io.file;

import deco.core.Sample;
import deco.core.network.LearnerSettings;
import deco.core.network.Schema;
import deco.core.settings.Settings;
import deco.io.json.SampleParser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One JSON record a line. */
record JsonLines() implements Format {
  static InferredSchema inspect(TextFile file, Settings settings, boolean toPredict)
      throws IOException {
    JsonFieldInference fields = new JsonFieldInference(toPredict ? Settings.defaults() : settings);
    boolean findsFeatures = !settings.has(LearnerSettings.DIMENSION);
    JsonSchemaInference shape = new JsonSchemaInference();
    long rows = 0;
    try (Lines lines = file.lines()) {
      while (lines.nextFilled()) {
        if (rows++ == 0 && lines.text().strip().matches("\\[.*|\\{")) {
          throw file.refusal(
              "line "
                  + lines.number()
                  + " starts a JSON array or document. Write one JSON object on each line.");
        }
        fields.look(lines);
        if (findsFeatures) {
          shape.look(lines.bytes(), lines.start(), lines.end() - lines.start());
        }
      }
    }
    List<String> notes = new ArrayList<>();
    Settings found = toPredict ? settings : fields.result(file);
    found = findsFeatures ? shape.choose(found, false, notes) : found;
    return new InferredSchema(new JsonLines(), found, rows, notes);
  }

  @Override
  public Rows open(Lines lines, Schema schema) {
    SampleParser parser = new SampleParser(schema);
    return new LineRows(lines) {
      @Override
      public Sample sample(int agent) {
        return parser.parse(
            lines.bytes(), lines.start(), lines.end() - lines.start(), () -> agent, Sample.NO_TIME);
      }
    };
  }
}
