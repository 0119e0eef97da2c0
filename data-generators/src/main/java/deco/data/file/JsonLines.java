package deco.data.file;

import deco.core.Sample;
import deco.core.network.Schema;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.data.json.SampleParser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One JSON record a line. */
record JsonLines() implements Format {
  static Survey survey(TextFile file, Settings settings) throws IOException {
    boolean findsFeatures = !settings.has(LearnerSetting.DIMENSION);
    ShapeFinder shape = new ShapeFinder();
    long rows = 0;
    try (Lines lines = file.lines()) {
      while (lines.nextFilled()) {
        if (rows++ == 0 && lines.text().strip().matches("\\[.*|\\{")) {
          throw file.refusal(
              "line "
                  + lines.number()
                  + " starts a JSON array or document. Write one JSON object on each line.");
        }
        if (findsFeatures) {
          shape.look(lines.bytes(), lines.start(), lines.end() - lines.start());
        }
      }
    }
    List<String> notes = new ArrayList<>();
    Settings found = settings;
    List<String> names =
        findsFeatures ? shape.names(Schema.featureNames(settings), rows, notes) : List.of();
    if (!names.isEmpty()) {
      found = settings.with(LearnerSetting.FEATURES, Value.join(names));
    } else if (Survey.leavesFeatures(settings)) {
      found = settings.with(LearnerSetting.DIMENSION, shape.dimension());
    }
    return new Survey(new JsonLines(), found, rows, notes);
  }

  @Override
  public Rows open(Lines lines, Schema schema) {
    SampleParser parser = new SampleParser(schema);
    return new LineRows(lines) {
      @Override
      public Sample sample(int agent) {
        return parser.parse(lines.bytes(), lines.start(), lines.end() - lines.start(), () -> agent);
      }
    };
  }
}
