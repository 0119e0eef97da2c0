package deco.cli.bench;

import deco.cli.Terminal;
import deco.cli.engine.EngineLog;
import deco.core.settings.Settings;
import deco.jobs.JobSetting;
import deco.jobs.results.Json;
import deco.jobs.results.ResultDirectory;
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

  private Bench() {}

  public static void run(Settings settings, Terminal terminal) throws Exception {
    int repeats = settings.get(BenchSetting.REPEATS).count(1000);
    Duration window = settings.get(BenchSetting.WINDOW).duration();
    Path directory = settings.get(JobSetting.OUTPUT).path();
    List<Outcome> outcomes = new ArrayList<>();
    KafkaTrials kafka = new KafkaTrials(window);
    try (kafka) {
      MemoryTrials memory = new MemoryTrials(window);
      List<Comparison> comparisons =
          settings.has(BenchSetting.SWEEP)
              ? Sweeps.of(settings, memory)
              : Suite.of(settings, memory, kafka);
      ResultDirectory.claim(directory, settings, List.of(JSON, REPORT));
      EngineLog.open(settings, terminal);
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
    for (int repeat = 0; repeat <= repeats; repeat++) {
      starting.accept(repeat);
      System.gc();
      heap.forEach(MemoryPoolMXBean::resetPeakUsage);
      measured.add(comparison.measured().call());
      peakHeap =
          Math.max(peakHeap, heap.stream().mapToLong(pool -> pool.getPeakUsage().getUsed()).sum());
      System.gc();
      baseline.add(comparison.baseline().call());
    }
    // The first of each only warms up.
    return new Outcome(
        comparison, measured.subList(1, repeats + 1), baseline.subList(1, repeats + 1), peakHeap);
  }
}
