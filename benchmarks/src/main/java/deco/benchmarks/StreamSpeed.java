package deco.benchmarks;

import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.input.Texts;
import deco.core.plan.ExpertChoice;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.io.infer.DataFile;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Samples a CPU second of {@code auto} with all experts against {@link MoaForest}, on the first
 * rows of real streams. Each reads its text, predicts and learns on one thread, whose CPU time is
 * taken. The first quarter of the samples is not timed, since MOA's JVM starts cold.
 */
final class StreamSpeed {
  private static final int ROWS = 20_000;

  private long samples;
  private long start;

  private StreamSpeed() {}

  static void run(Path directory, List<RealStream> streams, Terminal terminal) throws IOException {
    List<List<String>> table = new ArrayList<>();
    table.add(List.of("stream", "auto samples/CPU s", "MOA samples/CPU s", "ratio"));
    List<Double> ratios = new ArrayList<>();
    for (RealStream stream : streams) {
      terminal.note(stream.name());
      try (TempDirectory scratch = new TempDirectory()) {
        List<String> lines = DataSet.lines(stream.data().in(directory));
        DataFile file =
            DataFile.inspect(
                Files.write(
                    scratch.path().resolve("rows.csv"), lines.stream().limit(1 + ROWS).toList()),
                stream.data().ofAuto().with(ExpertChoice.SETTING, "history,neighbours,neural"));
        Network network = Network.of(file.settings());
        List<Sample> labelled = file.samples().stream().filter(Sample::isLabelled).toList();
        int untimed = labelled.size() / 4;
        double timed = labelled.size() - untimed;
        double ours = timed / new StreamSpeed().secondsAfter(untimed, file, network);
        double theirs =
            timed
                / new MoaForest(new RivalTable(network, labelled), scratch.path())
                    .secondsAfter(untimed);
        ratios.add(ours / theirs);
        table.add(
            List.of(stream.name(), Texts.count(ours), Texts.count(theirs), ratio(ours / theirs)));
      }
    }
    ratios.sort(null);
    double median = (ratios.get((ratios.size() - 1) / 2) + ratios.get(ratios.size() / 2)) / 2;
    table.add(List.of("median", "", "", ratio(median)));
    terminal.table(table);
  }

  private static String ratio(double value) {
    return String.format(Locale.ROOT, "%.2f", value);
  }

  private double secondsAfter(int untimed, DataFile file, Network network) {
    Simulator simulator =
        new Simulator(
            network,
            RuntimeConfig.DEFAULT,
            detailed -> {
              if (!Double.isNaN(detailed.prediction().label()) && ++samples == untimed) {
                start = cpuNanos();
              }
            },
            rejection -> {});
    file.forEach(simulator::offer);
    simulator.finish();
    return (cpuNanos() - start) / 1e9;
  }

  private static long cpuNanos() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }
}
