package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.input.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LibsvmTest {
  private static final String CLEAN = "1.5 1:2 3:-0.25\n-1\n0 2:1000\n";
  private static final List<String> ROWS =
      List.of("0 1.5 [2.0, 0.0, -0.25]", "1 -1.0 [0.0, 0.0, 0.0]", "2 0.0 [0.0, 1000.0, 0.0]");

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLEAN,
        "\uFEFF# rows\r\n+1.5\t1:2\t3:-.25 # first 9:9\r\n\r\n-1 \r\n0 2:1e3",
        "1.5 qid:7 3:-0.25 1:2\r-1 qid:7\r0 2:1000\r",
        "1.5 0:2 2:-0.25\n-1\n0 1:1000\n"
      })
  void ordinaryFormsGiveTheRowsOfTheCleanTwin(String text) throws IOException {
    assertThat(Reading.of(directory.resolve("rows"), text).samples()).isEqualTo(ROWS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bzip2"})
  void compressedFilesAreReadAndACutIsReported(String packing) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(packing, bytes)) {
      out.write(CLEAN.getBytes(UTF_8));
    }
    assertThat(Reading.of(directory.resolve("rows.gz"), bytes.toByteArray()).samples())
        .isEqualTo(ROWS);
    assertThatThrownBy(
            () ->
                Reading.of(
                    directory.resolve("rows.gz"),
                    Arrays.copyOf(bytes.toByteArray(), bytes.size() - 9)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("rows.gz");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1 0:1 9:x",
        "1 1:NaN",
        "1 1:1f",
        "one 1:1",
        "1 1:1 1:2",
        "1 2",
        "1 99999999999:1",
        "1 1:1e200"
      })
  void aBadRowIsLocatedAndChangesNoOther(String bad) throws IOException {
    Reading reading =
        Reading.of(directory.resolve("a.libsvm"), CLEAN.replace("-1\n", bad + "\n-1\n"));
    assertThat(reading.samples()).isEqualTo(ROWS);
    assertThat(reading.refusals()).singleElement().asString().startsWith("a.libsvm, line 2: ");
    assertThat(reading.rejections().get(0).bytes()).asString(UTF_8).isEqualTo(bad);
  }

  @Test
  void featuresNeverShiftSilently() throws IOException {
    assertThat(Reading.of(directory.resolve("a.libsvm"), "1 1:1\n1 0:1\n").file().notes())
        .singleElement()
        .asString()
        .contains("from 0, since line 2");
    assertThatThrownBy(
            () -> Reading.of(directory.resolve("a.libsvm"), "1 1:1\n1 0:1\n", "first-index=1"))
        .hasMessageContaining("line 2 has an index 0");
    assertThat(Reading.of(directory.resolve("a.libsvm"), "1 1:5\n", "first-index=0").samples())
        .containsExactly("0 1.0 [0.0, 5.0]");
  }

  @Test
  void numbersAreReadToTheLastBit() throws IOException {
    Random random = new Random(15);
    List<String> numbers =
        IntStream.range(0, 20_000)
            .mapToObj(
                i ->
                    new BigDecimal(random.nextLong() >> random.nextInt(64))
                        .movePointLeft(random.nextInt(22))
                        .toPlainString())
            .toList();
    assertThat(
            Reading.of(directory.resolve("a.libsvm"), String.join("\n", numbers), "agents=1")
                .samples())
        .isEqualTo(
            numbers.stream().map(number -> "0 " + Double.parseDouble(number) + " [0.0]").toList());
  }

  @Test
  void aThirdClassIsRefused() throws IOException {
    assertThat(
            Reading.of(
                    directory.resolve("a.libsvm"),
                    "-1 1:1\n0 1:1\n0 1:1\ntrue 1:1\n2 1:1\n3 1:1\n",
                    "loss=logistic")
                .refusals())
        .hasSize(2)
        .allMatch(reason -> reason.contains("two classes"));
  }

  @Test
  void aLineOverTheLimitIsRefusedAndTheNextIsRead() throws IOException {
    Reading reading =
        Reading.of(
            directory.resolve("a.libsvm"),
            "1 1:" + "1".repeat(Limits.RECORD_BYTES + 100_000) + "\r\n" + CLEAN);
    assertThat(reading.samples()).isEqualTo(ROWS);
    assertThat(reading.refusals())
        .containsExactly("a.libsvm, line 1: the line is longer than the limit of 16 MB");
  }
}
