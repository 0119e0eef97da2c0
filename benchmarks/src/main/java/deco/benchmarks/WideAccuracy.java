package deco.benchmarks;

import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import deco.io.infer.DataFile;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * {@code auto} on words, ids and many classes, against Vowpal Wabbit with the same features in the
 * same order.
 */
final class WideAccuracy {
  private static final int SHUFFLES = 5;
  private static final List<Integer> RINGS = List.of(1, 4, 20);

  private WideAccuracy() {}

  static void run(Path directory, Terminal terminal) throws IOException {
    List<List<String>> table =
        new ArrayList<>(
            List.of(
                Stream.concat(
                        Stream.of("data", "VW"),
                        RINGS.stream().map(agents -> "ratio, ring of " + agents))
                    .toList()));
    for (DataSet set : DataSet.listedIn("wide.tsv")) {
      table.add(row(set.name(), List.of(set.in(directory)), set.flags()));
    }
    try (TempDirectory scratch = new TempDirectory()) {
      for (String name : List.of("reuters", "w8a")) {
        List<Path> files = new ArrayList<>();
        for (int seed = 0; seed < SHUFFLES; seed++) {
          List<String> lines =
              new ArrayList<>(Files.readAllLines(directory.resolve(name + ".libsvm")));
          Collections.shuffle(lines, new Random(seed));
          files.add(Files.write(scratch.path().resolve(seed + ".libsvm"), lines));
        }
        table.add(row(name, files, "--loss logistic"));
      }
    }
    terminal.table(table);
  }

  /** Compares the loss for two classes, and the error rate for more. */
  private static List<String> row(String name, List<Path> files, String flags) throws IOException {
    double theirs = 0;
    double[] ours = new double[RINGS.size()];
    for (Path path : files) {
      for (int ring = 0; ring < ours.length; ring++) {
        DataFile file =
            DataFile.inspect(
                path,
                Flags.read(
                    List.of(
                        ("--learner auto --agents " + RINGS.get(ring) + " " + flags).split(" ")),
                    JobSettings.ALL));
        Network network = Network.of(file.settings());
        List<Sample> samples = file.samples();
        Totals totals = Simulator.run(network, samples, prediction -> {}).now().totals();
        ours[ring] += network.loss().outputs() > 1 ? totals.errorRate() : totals.meanLoss();
        theirs += ring == 0 ? vw(network.loss(), samples) : 0;
      }
    }
    double sum = theirs;
    return Stream.concat(
            Stream.of(name, Texts.number(sum / files.size())),
            Arrays.stream(ours).mapToObj(own -> Accuracy.ratio(own / sum)))
        .toList();
  }

  private static double vw(Loss loss, List<Sample> samples) throws IOException {
    if (loss.outputs() > 1) {
      return Math.min(
          VowpalWabbit.errorRate(samples, loss.outputs(), ""),
          VowpalWabbit.errorRate(samples, loss.outputs(), " --coin"));
    }
    List<String> lines =
        samples.stream()
            .map(
                row -> VowpalWabbit.line(row, Double.toString(Loss.sign(row.label())), any -> true))
            .toList();
    return VowpalWabbit.loss(lines, samples, loss) / samples.size();
  }
}
