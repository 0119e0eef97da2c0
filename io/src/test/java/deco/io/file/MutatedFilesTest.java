package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import deco.core.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;

class MutatedFilesTest {
  private static final Map<String, String> SEEDS =
      Map.of(
          "a.libsvm",
          "# c\n1.5 1:2 3:-0.25\r\n-1 qid:3\n0 2:1e3 4:.5\n",
          "a.csv",
          "title\nsize;town;label\n1,5;\"A; \"\"B\"\"\nC\";2\nNA;Köln;1.200,5\n-3;Köln;true\n",
          "auto.csv",
          "day,at,label\n"
              + "31/01/2020 10:00,9:30 PM,spam\n"
              + "2020-02-01T11:00+01:00,7:15,ham\n"
              + "5 Mar 21,,ham\n",
          "auto.jsonl",
          "{\"agent\":\"a\",\"features\":[1],\"label\":\"up\"}\n"
              + "{\"agent\":7,\"features\":[2],\"label\":\"down\"}\n",
          "a.tsv",
          "x\tlabel\tid\n1\t2\ta\n\t3\tb\n",
          "a.jsonl",
          "{\"agent\":1,\"id\":\"x\",\"features\":[1,2.5],\"label\":3}\n"
              + "{\"indices\":[1],\"values\":[2]}\n",
          "b.jsonl",
          "{\"features\":{\"a\":1,\"b\":\"c\",\"d\":null},\"label\":true}\n"
              + "{\"features\":{\"a\":-1e5}}\n");
  private static final byte[] TELLING = "\",;:\t\n\r #{}[]-+.eE09=\\\0%".getBytes(UTF_8);

  @Provide
  Arbitrary<String> names() {
    return Arbitraries.of(new TreeSet<>(SEEDS.keySet()));
  }

  private static byte[] mutate(byte[] bytes, Random random) {
    int at = random.nextInt(bytes.length + 1);
    int end = Math.min(bytes.length, at + random.nextInt(4));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(bytes, 0, at);
    switch (random.nextInt(8)) {
      case 0 -> end = bytes.length;
      case 1 -> out.write(random.nextInt(256));
      case 2 -> out.write(bytes, 0, random.nextInt(bytes.length + 1));
      case 3 -> out.writeBytes(new String(bytes, at, end - at, UTF_8).repeat(500).getBytes(UTF_8));
      default -> out.write(TELLING[random.nextInt(TELLING.length)]);
    }
    out.write(bytes, end, bytes.length - end);
    return out.toByteArray();
  }

  @Property(seed = "5", tries = 3000)
  void givesRowsOrALocatedError(@ForAll("names") String name, @ForAll long seed)
      throws IOException {
    Random random = new Random(seed);
    byte[] bytes =
        SEEDS.get(name).getBytes(random.nextInt(10) == 0 ? StandardCharsets.UTF_16 : UTF_8);
    if (random.nextInt(10) == 0) {
      ByteArrayOutputStream packed = new ByteArrayOutputStream();
      try (OutputStream out =
          random.nextBoolean()
              ? new GZIPOutputStream(packed)
              : new BZip2CompressorOutputStream(packed, 1)) {
        out.write(bytes);
      }
      bytes = packed.toByteArray();
    }
    for (int changes = 1 + random.nextInt(4); changes > 0; changes--) {
      bytes = mutate(bytes, random);
    }
    byte[] content = bytes;
    Path file = Files.createDirectories(Path.of("target", "mutated")).resolve(name);
    org.junit.jupiter.api.Assertions.assertTimeoutPreemptively(
        Duration.ofMinutes(1),
        () -> {
          try {
            assertThat(
                    Reading.of(
                            file,
                            content,
                            "learner=" + (name.startsWith("auto") ? "auto" : "deco-ef"))
                        .refusals())
                .allMatch(refusal -> refusal.matches("(?s)" + name + ", line \\d+: .+"));
          } catch (BadInputException e) {
            assertThat(e).hasMessageContaining(name);
          }
        });
  }
}
