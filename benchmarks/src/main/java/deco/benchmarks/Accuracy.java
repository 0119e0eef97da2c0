package deco.benchmarks;

import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.Schema;
import deco.io.infer.DataFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Runs {@link StreamAccuracy}, and then compares the adaptive learner on a ring of twenty with
 * Vowpal Wabbit on all the data: progressive loss on the same rows in the same order, with one set
 * of defaults for all data sets. If streams are named after the directory, it runs only those.
 */
final class Accuracy {
  private static final List<String> REGRESSION =
      List.of("cadata", "cpusmall", "space_ga", "abalone");
  private static final List<String> CLASSIFICATION = List.of("a9a", "w8a", "reuters", "mushrooms");
  private static final int SHUFFLES = 5;

  /** Mean losses, and the bits sent. */
  private record Pass(
      double vw,
      double loss,
      double bits,
      double exactLoss,
      double exactBits,
      double trackedLoss) {}

  private Accuracy() {}

  public static void main(String[] arguments) throws IOException {
    Terminal terminal = new Terminal(System.out, System.err);
    List<String> names = List.of(arguments).subList(1, arguments.length);
    StreamAccuracy.run(Path.of(arguments[0]), RealStream.named(names), terminal);
    if (!names.isEmpty()) {
      return;
    }
    List<List<String>> table = new ArrayList<>();
    table.add(
        List.of(
            "data",
            "VW",
            "deco",
            "ratio",
            "range",
            "fewer bits",
            "loss over identity",
            "with track",
            "file order: VW",
            "deco",
            "ratio",
            "with track"));
    for (String name : Stream.concat(REGRESSION.stream(), CLASSIFICATION.stream()).toList()) {
      terminal.note(name);
      List<String> lines =
          Files.readAllLines(Path.of(arguments[0], name + ".libsvm")).stream()
              .filter(line -> !line.isBlank())
              .toList();
      boolean classifies = CLASSIFICATION.contains(name);
      List<Pass> passes = new ArrayList<>();
      for (int seed = 0; seed < SHUFFLES; seed++) {
        List<String> shuffled = new ArrayList<>(lines);
        Collections.shuffle(shuffled, new Random(seed));
        passes.add(pass(shuffled, classifies));
      }
      table.add(row(name, passes, pass(lines, classifies)));
    }
    terminal.table(table);
  }

  private static List<String> row(String name, List<Pass> passes, Pass inOrder) {
    ToDoubleFunction<ToDoubleFunction<Pass>> mean =
        figure -> passes.stream().mapToDouble(figure).average().orElseThrow();
    DoubleSummaryStatistics ratios =
        passes.stream().mapToDouble(pass -> pass.loss() / pass.vw()).summaryStatistics();
    return List.of(
        name,
        Texts.number(mean.applyAsDouble(Pass::vw)),
        Texts.number(mean.applyAsDouble(Pass::loss)),
        ratio(mean.applyAsDouble(Pass::loss) / mean.applyAsDouble(Pass::vw)),
        ratio(ratios.getMin()) + " to " + ratio(ratios.getMax()),
        ratio(mean.applyAsDouble(Pass::exactBits) / mean.applyAsDouble(Pass::bits)),
        ratio(mean.applyAsDouble(Pass::loss) / mean.applyAsDouble(Pass::exactLoss)),
        ratio(mean.applyAsDouble(Pass::trackedLoss) / mean.applyAsDouble(Pass::loss)),
        Texts.number(inOrder.vw()),
        Texts.number(inOrder.loss()),
        ratio(inOrder.loss() / inOrder.vw()),
        ratio(inOrder.trackedLoss() / inOrder.vw()));
  }

  static String ratio(double value) {
    return String.format(Locale.ROOT, "%.3f", value);
  }

  private static Pass pass(List<String> lines, boolean classifies) throws IOException {
    try (TempDirectory scratch = new TempDirectory()) {
      DataFile file =
          DataFile.inspect(
              Files.write(scratch.path().resolve("rows.libsvm"), lines),
              Settings.defaults()
                  .with(LearnerSettings.LEARNER, "adaptive")
                  .with(LearnerSettings.LOSS, classifies ? "logistic" : "absolute"));
      List<Sample> samples = file.samples();
      if (samples.size() != lines.size()) {
        throw new IllegalStateException(
            "Only " + samples.size() + " of " + lines.size() + " rows were read");
      }
      List<Totals> ours =
          Stream.of(
                  file.settings(),
                  file.settings().with(LearnerSettings.COMPRESSOR, "identity"),
                  file.settings().with(LearnerSettings.TRACK, true))
              .parallel()
              .map(
                  settings ->
                      Simulator.run(Network.of(settings), samples, prediction -> {}).now().totals())
              .toList();
      List<String> theirs =
          lines.stream().map(line -> VowpalWabbit.line(line, classifies)).toList();
      double vw =
          VowpalWabbit.loss(theirs, samples, Schema.of(file.settings()).loss()) / samples.size();
      return new Pass(
          vw,
          ours.get(0).meanLoss(),
          (double) ours.get(0).bits(),
          ours.get(1).meanLoss(),
          (double) ours.get(1).bits(),
          ours.get(2).meanLoss());
    }
  }
}
