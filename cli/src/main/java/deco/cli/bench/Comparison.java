package deco.cli.bench;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.IntConsumer;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.apache.flink.util.function.RunnableWithException;

/** A case and its baseline. Each gives one figure each time it is called. */
public record Comparison(Callable<Double> measured, Callable<Double> baseline) {
  private static final int MOST_WARM_UPS = 3;

  /** The share of the time that the compiler may work in the last warm-up. */
  private static final double CALM = 0.4;

  /**
   * The figures of a comparison, one for each repeat.
   *
   * @param ratios each figure over that of the baseline which ran right after it
   * @param cpuRatio the process's CPU time for the case over that for the baseline
   */
  public record Outcome(
      DescriptiveStatistics measured,
      DescriptiveStatistics baseline,
      DescriptiveStatistics ratios,
      double cpuRatio,
      long peakHeapBytes) {}

  /** Runs the two in turn, so that whatever else the machine does slows both. */
  public Outcome measure(int repeats, IntConsumer starting) throws Exception {
    DescriptiveStatistics figures = new DescriptiveStatistics();
    DescriptiveStatistics baselines = new DescriptiveStatistics();
    DescriptiveStatistics ratios = new DescriptiveStatistics();
    List<MemoryPoolMXBean> heap =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .toList();
    long peakHeap = 0;
    double cpu = 0;
    double baselineCpu = 0;
    for (int repeat = 0; repeat < repeats; repeat++) {
      starting.accept(repeat + 1);
      System.gc();
      heap.forEach(MemoryPoolMXBean::resetPeakUsage);
      cpu += cpuNanos(() -> figures.addValue(measured.call()));
      peakHeap =
          Math.max(peakHeap, heap.stream().mapToLong(pool -> pool.getPeakUsage().getUsed()).sum());
      System.gc();
      baselineCpu += cpuNanos(() -> baselines.addValue(baseline.call()));
      ratios.addValue(figures.getElement(repeat) / baselines.getElement(repeat));
    }
    return new Outcome(figures, baselines, ratios, cpu / baselineCpu, peakHeap);
  }

  void warmUp() throws Exception {
    warmUp(() -> measured.call() + baseline.call());
  }

  /** Repeats work until the JIT compiler, which competes with it for the cores, is mostly idle. */
  public static void warmUp(Callable<?> work) throws Exception {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    double busy = 1;
    for (int round = 0; round < MOST_WARM_UPS && busy > CALM; round++) {
      long compiled = compiler.getTotalCompilationTime();
      long start = System.nanoTime();
      work.call();
      busy = (compiler.getTotalCompilationTime() - compiled) * 1e6 / (System.nanoTime() - start);
    }
  }

  /** Returns the seconds that some work takes. */
  public static double seconds(RunnableWithException work) throws Exception {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }

  /** Returns the CPU time of the whole process during some work, with collecting garbage. */
  static double cpuNanos(RunnableWithException work) throws Exception {
    ProcessHandle process = ProcessHandle.current();
    Duration before = process.info().totalCpuDuration().orElseThrow();
    work.run();
    return (double) process.info().totalCpuDuration().orElseThrow().minus(before).toNanos();
  }
}
