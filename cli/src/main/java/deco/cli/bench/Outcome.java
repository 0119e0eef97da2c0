package deco.cli.bench;

import java.util.List;
import java.util.stream.IntStream;

/** The figures of a comparison, one for each repeat. */
record Outcome(
    Comparison comparison, List<Double> measured, List<Double> baseline, long peakHeapBytes) {
  /** Returns each repeat's figure over that of the baseline which ran right after it. */
  List<Double> ratios() {
    return IntStream.range(0, measured.size())
        .mapToObj(repeat -> measured.get(repeat) / baseline.get(repeat))
        .toList();
  }

  static double median(List<Double> figures) {
    List<Double> sorted = figures.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }
}
