package deco.cli.bench;

import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import java.time.Duration;
import java.util.Random;
import java.util.stream.IntStream;

/** Measures what a sample costs in the simulator when so many daily series share the agents. */
record SeriesTrial(Network network, Duration window) {
  /** What 100,000 series take without copies for checkpoints and models, with room to spare. */
  static final long LEAST_HEAP = 1_200_000_000;

  private static final long DAY = 86_400_000;

  /** In these, the series begin and find their step. */
  private static final int EARLY_DAYS = 3;

  private static final int MEASURED_DAYS = 3;

  /** Returns nanoseconds of the process's CPU time, which includes collecting garbage. */
  double nanosASample(int series) {
    String[] names = IntStream.range(0, series).mapToObj(i -> "item" + i).toArray(String[]::new);
    long nanos = 0;
    long samples = 0;
    while (nanos < window.toNanos()) {
      // Without those copies, the series need half the heap that they count for.
      Simulator simulator =
          new Simulator(
              network.sharingHeapAmong(network.size() / 2),
              RuntimeConfig.DEFAULT,
              prediction -> {});
      play(simulator, names, 0, EARLY_DAYS);
      long start = cpuNanos();
      play(simulator, names, EARLY_DAYS, EARLY_DAYS + MEASURED_DAYS);
      nanos += cpuNanos() - start;
      samples += (long) MEASURED_DAYS * series;
      if (simulator.currentTotals().now().totals().series().kept() != series) {
        throw new IllegalStateException("The simulator has not kept all series");
      }
    }
    return (double) nanos / (double) samples;
  }

  private void play(Simulator simulator, String[] names, int from, int to) {
    Random random = new Random(from);
    for (int day = from; day < to; day++) {
      for (int i = 0; i < names.length; i++) {
        double[] features = random.doubles(network.dimension()).toArray();
        double label = (1 + i % 50) * (10 - 3 * features[0] + random.nextGaussian());
        simulator.offer(
            Sample.dense(i % network.size(), features, label)
                .withSeries(names[i])
                .withTime(day * DAY));
      }
    }
  }

  private static long cpuNanos() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
  }
}
