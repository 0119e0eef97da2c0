package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.io.infer.DataFile;
import deco.io.infer.JobNeeds;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code simulate} takes a large file's shape from its start, and must not suffer for it. */
class LargeFileTest {
  @TempDir Path temp;

  private JsonNode model(Path input, String flags) throws IOException {
    Path out = temp.resolve(input.getFileName() + ".out");
    Cli.ok("simulate", flags, "--input", input, "--output", out);
    ObjectNode model = (ObjectNode) Cli.json(out.resolve("model.json"));
    model.withObject("/settings").remove(List.of("input", "output"));
    return model;
  }

  /** A compressed file is always read whole before it is learned. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "libsvm | --agents 2 | 1 1:2 2:3",
        "libsvm | --agents 2 | 1 1:2 5:3",
        "libsvm | --agents 2 | 1 0:2 2:3",
        "libsvm | --learner auto --experts history | 7.5 1:2 2:3",
        "libsvm | --learner auto --experts history | -1 1:2 2:3",
        "csv | --learner auto --experts history --label y | 1,2,3",
        "csv | --learner auto --experts history --label y | 1,,NA",
        "csv | --learner auto --experts history --label y | 1,2,red",
        "csv | --learner auto --experts history --label y | 2,2,3",
        "csv | --agents 2 --label y | 1,2"
      })
  void aLastRowThatChangesTheShapeIsReadAsIfItHadBeenSeen(
      String format, String flags, String lastRow) throws IOException {
    Random random = new Random(2);
    boolean isTable = format.equals("csv");
    StringBuilder text = new StringBuilder(isTable ? "y,a,b\n" : "");
    String digits = "1234567890".repeat(3);
    while (text.length() < 4_300_000) {
      text.append(random.nextInt(2))
          .append(isTable ? "," : " 1:")
          .append(1 + random.nextDouble())
          .append(digits)
          .append(isTable ? "," : " 2:")
          .append(1 + random.nextDouble())
          .append(digits)
          .append('\n');
    }
    Path plain = Files.writeString(temp.resolve("rows." + format), text + lastRow + "\n");
    Path packed = temp.resolve("rows." + format + ".gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
      Files.copy(plain, out);
    }
    for (Path file : new Path[] {plain, packed}) {
      assertThat(
              DataFile.inspectStart(
                      file, Flags.read(Cli.split(flags), JobSettings.ALL), JobNeeds.NONE)
                  .isWhollyInspected())
          .isEqualTo(file.equals(packed));
    }
    assertThat(model(plain, flags)).isEqualTo(model(packed, flags));
    assertThat(
            Files.mismatch(
                temp.resolve(plain.getFileName() + ".out/predictions.jsonl"),
                temp.resolve(packed.getFileName() + ".out/predictions.jsonl")))
        .isEqualTo(-1);
  }
}
