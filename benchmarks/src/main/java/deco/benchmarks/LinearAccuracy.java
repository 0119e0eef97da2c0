package deco.benchmarks;

import deco.cli.bench.Table;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import deco.io.infer.DataFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Progressive loss against Vowpal Wabbit, on the same rows in the same order. */
final class LinearAccuracy {
  private static final List<String> REGRESSION =
      List.of("cadata", "cpusmall", "space_ga", "abalone");
  private static final List<String> CLASSIFICATION = List.of("a9a", "w8a", "reuters", "mushrooms");
  private static final int SHUFFLES = 5;
  private static final int[] RINGS = {1, 4, 20};

  /**
   * VW's mean loss, and deco's totals with its defaults, without compression, and with tracking.
   */
  private record Pass(double vw, Totals usual, Totals exact, Totals tracked) {}

  private LinearAccuracy() {}

  /** Runs the adaptive learner on a ring of twenty, with one set of defaults for all data sets. */
  static void ofAdaptive(Benchmarks run) throws IOException {
    Table shuffled =
        new Table(
            "data",
            "VW",
            "deco",
            "ratio",
            "range",
            "fewer bits",
            "loss over identity",
            "with track");
    Table inOrder = new Table("in file order", "VW", "deco", "ratio", "with track");
    for (String name : Stream.concat(REGRESSION.stream(), CLASSIFICATION.stream()).toList()) {
      run.note(name);
      boolean classifies = CLASSIFICATION.contains(name);
      List<Pass> passes = new ArrayList<>();
      for (Path file : shuffles(run, name)) {
        passes.add(pass(file, classifies));
      }
      DoubleSummaryStatistics ratios = over(passes, pass -> pass.usual.meanLoss() / pass.vw);
      double vw = over(passes, Pass::vw).getAverage();
      double loss = over(passes, pass -> pass.usual.meanLoss()).getAverage();
      double bits = over(passes, pass -> (double) pass.usual.bits()).getAverage();
      shuffled.add(
          name,
          vw,
          loss,
          Table.ratio(loss / vw),
          Table.ratio(ratios.getMin()) + " to " + Table.ratio(ratios.getMax()),
          Table.ratio(over(passes, pass -> (double) pass.exact.bits()).getAverage() / bits),
          Table.ratio(loss / over(passes, pass -> pass.exact.meanLoss()).getAverage()),
          Table.ratio(over(passes, pass -> pass.tracked.meanLoss()).getAverage() / loss));
      Pass pass = pass(run.libsvm(name), classifies);
      inOrder.add(
          name,
          pass.vw,
          pass.usual.meanLoss(),
          Table.ratio(pass.usual.meanLoss() / pass.vw),
          Table.ratio(pass.tracked.meanLoss() / pass.vw));
    }
    run.print(shuffled);
    run.print(inOrder);
  }

  private static DoubleSummaryStatistics over(List<Pass> passes, ToDoubleFunction<Pass> figure) {
    return passes.stream().mapToDouble(figure).summaryStatistics();
  }

  private static List<String> rows(Path file) throws IOException {
    return Files.readAllLines(file).stream().filter(line -> !line.isBlank()).toList();
  }

  private static List<Path> shuffles(Benchmarks run, String name) throws IOException {
    List<Path> files = new ArrayList<>();
    for (int seed = 0; seed < SHUFFLES; seed++) {
      List<String> lines = new ArrayList<>(rows(run.libsvm(name)));
      Collections.shuffle(lines, new Random(seed));
      files.add(run.write(seed + ".libsvm", lines));
    }
    return files;
  }

  private static Pass pass(Path path, boolean classifies) throws IOException {
    DataFile file =
        Benchmarks.inspect(
            path, "--learner adaptive --loss " + (classifies ? "logistic" : "absolute"));
    Settings settings = file.settings();
    List<Sample> samples = file.samples();
    List<String> lines =
        rows(path).stream().map(line -> VowpalWabbit.line(line, classifies)).toList();
    if (samples.size() != lines.size()) {
      throw new IllegalStateException("Only " + samples.size() + " rows were read from " + path);
    }
    return new Pass(
        VowpalWabbit.loss(lines, samples, Schema.of(settings).loss()) / samples.size(),
        Benchmarks.learn(settings, samples),
        Benchmarks.learn(settings.with(LearnerSettings.COMPRESSOR, "identity"), samples),
        Benchmarks.learn(settings.with(LearnerSettings.TRACK, true), samples));
  }

  /** Runs {@code auto} on words, ids and many classes. VW gets the same features. */
  static void ofWideData(Benchmarks run) throws IOException {
    Table table = new Table("data", "VW", "ratio, ring of 1", "ring of 4", "ring of 20");
    for (DataSet set : run.dataSets("wide.tsv", List.of())) {
      addWide(table, set.name(), List.of(set.file()), set.flags());
    }
    for (String name : List.of("reuters", "w8a")) {
      addWide(table, name, shuffles(run, name), Benchmarks.AUTO + "--loss logistic");
    }
    run.print(table);
  }

  /** Compares the loss for two classes, and the error rate for more. */
  private static void addWide(Table table, String name, List<Path> files, String flags)
      throws IOException {
    double theirs = 0;
    double[] ours = new double[RINGS.length];
    for (Path path : files) {
      for (int ring = 0; ring < RINGS.length; ring++) {
        DataFile file = Benchmarks.inspect(path, flags + " --agents " + RINGS[ring]);
        Loss loss = Schema.of(file.settings()).loss();
        List<Sample> samples = file.samples();
        Totals totals = Benchmarks.learn(file.settings(), samples);
        ours[ring] += loss.outputs() > 1 ? totals.errorRate() : totals.meanLoss();
        theirs += ring == 0 ? vw(loss, samples) : 0;
      }
    }
    table.add(
        name,
        theirs / files.size(),
        Table.ratio(ours[0] / theirs),
        Table.ratio(ours[1] / theirs),
        Table.ratio(ours[2] / theirs));
  }

  private static double vw(Loss loss, List<Sample> samples) throws IOException {
    if (loss.outputs() > 1) {
      return Math.min(
          VowpalWabbit.errorRate(samples, loss.outputs(), ""),
          VowpalWabbit.errorRate(samples, loss.outputs(), " --coin"));
    }
    List<String> lines =
        samples.stream()
            .map(row -> VowpalWabbit.line(row, Loss.sign(row.label()), any -> true))
            .toList();
    return VowpalWabbit.loss(lines, samples, loss) / samples.size();
  }
}
