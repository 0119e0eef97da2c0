package deco.cli.bench;

import deco.cli.engine.EngineLog;
import deco.cli.terminal.Terminal;
import deco.core.input.Settings;
import deco.io.json.Json;
import deco.jobs.config.JobSettings;
import deco.jobs.results.ResultDirectory;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** The command {@code bench}. */
public final class Bench {
  private static final String JSON = "bench.json";
  private static final String REPORT = "report.html";

  private static final int MOST_WARM_UPS = 3;

  /** The share of the time that the compiler may work in the last warm-up. */
  private static final double CALM = 0.4;

  private Bench() {}

  public static void run(Settings settings, Terminal terminal) throws Exception {
    int repeats = settings.get(BenchSettings.REPEATS);
    Duration window = settings.get(BenchSettings.WINDOW);
    Path directory = settings.get(JobSettings.OUTPUT).path();
    List<Outcome> outcomes = new ArrayList<>();
    BenchCluster benchCluster = new BenchCluster();
    KafkaTrials kafka = new KafkaTrials(benchCluster, window);
    try (kafka;
        benchCluster) {
      MemoryTrials memory = new MemoryTrials(benchCluster, window);
      List<Comparison> comparisons =
          settings.has(BenchSettings.SWEEP)
              ? Sweeps.of(settings, memory)
              : Suite.of(settings, memory, kafka);
      ResultDirectory.claim(directory, settings, List.of(JSON, REPORT));
      EngineLog.open(settings);
      for (Comparison comparison : comparisons) {
        outcomes.add(
            measure(
                comparison,
                repeats,
                repeat ->
                    terminal.progress(
                        (outcomes.size() + repeat / (repeats + 1.0)) / comparisons.size(),
                        comparison.key()
                            + (repeat == 0
                                ? ": warming up"
                                : ": repeat " + repeat + " of " + repeats))));
      }
    }
    BenchReport report = new BenchReport(outcomes, repeats, window, kafka.offeredRate());
    Files.write(directory.resolve(JSON), Json.document(report.json()));
    Files.writeString(directory.resolve(REPORT), report.html());
    terminal.table(report.table());
    terminal
        .out()
        .println(
            "Medians of "
                + repeats
                + ", with the range of the ratio, on "
                + BenchReport.hardware()
                + ".");
  }

  /** Runs a case and its baseline in turn, so that whatever else the machine does slows both. */
  private static Outcome measure(Comparison comparison, int repeats, IntConsumer starting)
      throws Exception {
    List<Double> measured = new ArrayList<>();
    List<Double> baseline = new ArrayList<>();
    List<MemoryPoolMXBean> heap =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .toList();
    long peakHeap = 0;
    starting.accept(0);
    warmUp(comparison);
    for (int repeat = 1; repeat <= repeats; repeat++) {
      starting.accept(repeat);
      System.gc();
      heap.forEach(MemoryPoolMXBean::resetPeakUsage);
      measured.add(comparison.measured().call());
      peakHeap =
          Math.max(peakHeap, heap.stream().mapToLong(pool -> pool.getPeakUsage().getUsed()).sum());
      System.gc();
      baseline.add(comparison.baseline().call());
    }
    return new Outcome(comparison, measured, baseline, peakHeap);
  }

  /** Runs both until the JIT compiler, which competes with them for the cores, is mostly idle. */
  private static void warmUp(Comparison comparison) throws Exception {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    double busy = 1;
    for (int round = 0; round < MOST_WARM_UPS && busy > CALM; round++) {
      long compiled = compiler.getTotalCompilationTime();
      long start = System.nanoTime();
      comparison.measured().call();
      comparison.baseline().call();
      busy = (compiler.getTotalCompilationTime() - compiled) * 1e6 / (System.nanoTime() - start);
    }
  }
}
