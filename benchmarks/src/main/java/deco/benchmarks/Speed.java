package deco.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.cli.Main;
import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.core.input.Texts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Samples a second of {@code simulate} on one thread against Vowpal Wabbit, on the same text. Ours
 * is the whole command in a warm JVM: it surveys the file, chooses γ, learns and writes all
 * results. VW gets its lines from memory through JNI, and writes nothing.
 */
final class Speed {
  private static final int DENSE_ROWS = 300_000;
  private static final int REPEATS = 3;

  private Speed() {}

  public static void main(String[] arguments) throws IOException {
    List<List<String>> table = new ArrayList<>();
    table.add(List.of("data", "learner", "deco samples/s", "VW samples/s", "ratio", "range"));
    try (TempDirectory scratch = new TempDirectory()) {
      Path full = scratch.path().resolve("synthetic.libsvm");
      deco("generate", "--samples", Integer.toString(DENSE_ROWS), "--output", full.toString());
      // Data sets mostly have about six digits, where the generator writes up to seventeen.
      Path rounded =
          Files.write(
              scratch.path().resolve("synthetic-6-digits.libsvm"),
              Files.readAllLines(full).stream()
                  .map(line -> line.replaceAll("(\\.\\d{6})\\d+", "$1"))
                  .toList());
      for (Path file : List.of(full, rounded, Path.of(arguments[0], "reuters.libsvm"))) {
        for (String learner : List.of("deco-ef", "adaptive")) {
          table.add(
              compare(
                  file, learner, file.endsWith("reuters.libsvm"), scratch.path().resolve("out")));
        }
      }
    }
    new Terminal(System.out, System.err).table(table);
  }

  private static List<String> compare(Path file, String learner, boolean classifies, Path out)
      throws IOException {
    List<String> lines =
        Files.readAllLines(file).stream().map(line -> VowpalWabbit.line(line, classifies)).toList();
    double[] ours = new double[REPEATS];
    double[] theirs = new double[REPEATS];
    // Repeat -1 warms up, and repeat 0 overwrites it.
    for (int repeat = -1; repeat < REPEATS; repeat++) {
      long start = System.nanoTime();
      deco(
          "simulate",
          "--input",
          file.toString(),
          "--output",
          out.toString(),
          "--overwrite",
          "--learner",
          learner,
          "--loss",
          classifies ? "logistic" : "absolute");
      long between = System.nanoTime();
      double[] scores = VowpalWabbit.scores(lines, classifies);
      theirs[Math.max(0, repeat)] = scores.length * 1e9 / (System.nanoTime() - between);
      ours[Math.max(0, repeat)] = lines.size() * 1e9 / (between - start);
    }
    double[] ratios =
        IntStream.range(0, REPEATS)
            .mapToDouble(repeat -> ours[repeat] / theirs[repeat])
            .sorted()
            .toArray();
    Arrays.sort(ours);
    Arrays.sort(theirs);
    return List.of(
        String.valueOf(file.getFileName()),
        learner,
        Texts.count(ours[REPEATS / 2]),
        Texts.count(theirs[REPEATS / 2]),
        String.format(Locale.ROOT, "%.2f", ratios[REPEATS / 2]),
        String.format(Locale.ROOT, "%.2f to %.2f", ratios[0], ratios[REPEATS - 1]));
  }

  static void deco(String... arguments) {
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    PrintStream both = new PrintStream(said, true, UTF_8);
    if (Main.run(List.of(arguments), new Terminal(both, both)) != 0) {
      throw new IllegalStateException(said.toString(UTF_8));
    }
  }
}
