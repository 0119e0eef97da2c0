package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.paper.Vectors;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import deco.io.infer.DataFile;
import deco.io.infer.FileSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What a file gives when it is read. */
record Reading(DataFile file, List<String> samples, List<Rejection> rejections) {
  /** Writes a file and reads it, under settings such as "label=y". */
  static Reading of(Path path, byte[] content, String... settings) throws IOException {
    Map<String, String> given =
        Arrays.stream(settings)
            .collect(Collectors.toMap(pair -> pair.split("=")[0], pair -> pair.split("=", 2)[1]));
    DataFile file =
        DataFile.inspect(
            Files.write(path, content),
            Settings.of(given, Setting.join(LearnerSettings.ALL, FileSettings.ALL)));
    Schema schema = Schema.of(file.settings());
    Reading reading = new Reading(file, new ArrayList<>(), new ArrayList<>());
    file.forEach(
        input -> {
          if (input instanceof Sample sample) {
            assertThat(schema.problem(sample)).isNull();
            reading.samples.add(
                sample.agent()
                    + " "
                    + sample.label()
                    + " "
                    + (schema.dimension() > 100
                        ? "wide"
                        : Arrays.toString(dense(sample, schema.dimension()))));
          } else {
            reading.rejections.add((Rejection) input);
          }
        });
    return reading;
  }

  static Reading of(Path path, String content, String... settings) throws IOException {
    return of(path, content.getBytes(UTF_8), settings);
  }

  private static double[] dense(Sample sample, int dimension) {
    double[] values = new double[dimension];
    Vectors.add(values, 1, sample);
    return values;
  }

  List<String> features() {
    return Schema.featureNames(file.settings());
  }

  List<String> refusals() {
    return rejections.stream().map(Rejection::toString).toList();
  }
}
