package deco.benchmarks;

import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.generators.ClickLog;
import deco.io.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Runs {@link WideAccuracy}, and then times whole {@code simulate} commands, in pairs, in one warm
 * JVM.
 */
final class Sparse {
  private static final int REPEATS = 5;

  private Sparse() {}

  public static void main(String[] arguments) throws IOException {
    Terminal terminal = new Terminal(System.out, System.err);
    WideAccuracy.run(Path.of(arguments[0]), terminal);
    try (TempDirectory scratch = new TempDirectory()) {
      Path out = scratch.path().resolve("out");
      String reuters = Path.of(arguments[0], "reuters.libsvm") + "\t--loss\tlogistic\t--learner\t";
      String few =
          ClickLog.write(scratch.path().resolve("few.csv"), 100_000, 100_000)
              + "\t--learner\tauto\t--agents\t20";
      String many =
          ClickLog.write(scratch.path().resolve("many.csv"), 1_000_000, 100_000)
              + "\t--learner\tauto\t--agents\t20";
      terminal.table(
          List.of(
              List.of("first over second", "first, s", "second, s", "time", "bits"),
              compare(
                  "reuters, ring of 4: adaptive, auto",
                  reuters + "adaptive\t--agents\t4",
                  reuters + "auto\t--agents\t4",
                  out),
              compare(
                  "reuters, ring of 20: adaptive, auto",
                  reuters + "adaptive\t--agents\t20",
                  reuters + "auto\t--agents\t20",
                  out),
              compare(
                  "clicks: 2^24, 2^14 positions",
                  few + "\t--dimension\t" + (1 << 24),
                  few + "\t--dimension\t" + (1 << 14),
                  out),
              compare("clicks: 1,000,000, 100,000", many, few, out)));
    }
  }

  /** Each command is an input and more arguments, with tabs between. */
  private static List<String> compare(String name, String first, String second, Path out)
      throws IOException {
    double[][] seconds = new double[2][REPEATS];
    double[] bits = new double[2];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      for (int which = 0; which < 2; which++) {
        long start = System.nanoTime();
        Speed.deco(
            ("simulate\t--overwrite\t--output\t"
                    + out
                    + "\t--input\t"
                    + (which == 0 ? first : second))
                .split("\t"));
        seconds[which][repeat] = (System.nanoTime() - start) / 1e9;
        bits[which] =
            Json.parse(Files.readAllBytes(out.resolve("summary.json")))
                .path("payload_bits")
                .asDouble();
      }
    }
    Stream.of(seconds).forEach(Arrays::sort);
    double slow = seconds[0][REPEATS / 2];
    double fast = seconds[1][REPEATS / 2];
    return List.of(
        name,
        Accuracy.ratio(slow),
        Accuracy.ratio(fast),
        Accuracy.ratio(slow / fast),
        Accuracy.ratio(bits[0] / bits[1]));
  }
}
