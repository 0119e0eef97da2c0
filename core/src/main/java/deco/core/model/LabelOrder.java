package deco.core.model;

import deco.core.Sample;
import deco.core.linear.CompositeModel;
import deco.core.linear.Task;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Judges from a file's first rows whether rows without times follow each other in time. They do if
 * a label is clearly more like its series' last one than like any earlier one, unless the rows are
 * sorted.
 */
final class LabelOrder {
  private static final int LEAST_PAIRS = 100;
  private static final double CLEARLY = 0.85;

  /**
   * Rows count as sorted by a column of amounts that has moved so often, and always the same way.
   */
  private static final int SORTED_MOVES = 20;

  private static final int MOST_COLUMNS = 256;

  /** A series' labels so far, and its last row's columns. */
  private static final class Earlier {
    final List<Double> labels = new ArrayList<>();
    double[] last = new double[0];
  }

  private final Task task;
  private final Random random = new Random(0);
  private final Map<SeriesKey, Earlier> series = new HashMap<>();
  private final Set<Double> classes = new HashSet<>();

  /** How often the label, and after it each feature, went up and down. */
  private final int[] rises = new int[1 + MOST_COLUMNS];

  private final int[] falls = new int[1 + MOST_COLUMNS];

  private int pairs;
  private double fromLast;
  private double fromAny;

  LabelOrder(Task task) {
    this.task = task;
  }

  void add(SeriesKey key, Sample row) {
    Earlier earlier = series.computeIfAbsent(key, unseen -> new Earlier());
    double[] now = columns(row);
    if (!earlier.labels.isEmpty()) {
      double[] last = earlier.last;
      pairs++;
      fromLast += distance(now[0], last[0]);
      fromAny += distance(now[0], earlier.labels.get(random.nextInt(earlier.labels.size())));
      for (int column = 0; column < Math.max(now.length, last.length); column++) {
        double value = column < now.length ? now[column] : 0;
        double before = column < last.length ? last[column] : 0;
        rises[column] += value > before ? 1 : 0;
        falls[column] += value < before ? 1 : 0;
      }
    }
    earlier.labels.add(now[0]);
    earlier.last = now;
    classes.add(now[0]);
  }

  /**
   * Returns the label and the first features, without the zeros at their end that the row leaves
   * out.
   */
  private double[] columns(Sample row) {
    int[] indices = row.indices();
    int entries = CompositeModel.denseEntries(row, MOST_COLUMNS);
    double[] columns =
        new double[1 + (indices == null || entries == 0 ? entries : indices[entries - 1] + 1)];
    columns[0] = task.canonical(row.label());
    for (int i = 0; i < entries; i++) {
      columns[1 + (indices == null ? i : indices[i])] = row.values()[i];
    }
    return columns;
  }

  private double distance(double label, double other) {
    return task.classifies() ? (label == other ? 0 : 1) : Math.abs(label - other);
  }

  boolean followsTime() {
    return pairs >= LEAST_PAIRS && fromLast < CLEARLY * fromAny && !isSorted();
  }

  /** Rows that are grouped by their labels never come back to one. */
  private boolean isSorted() {
    return (task.classifies() && rises[0] + falls[0] < classes.size())
        || rises[0] == 0
        || falls[0] == 0
        || IntStream.range(1, rises.length)
            .anyMatch(
                column ->
                    Math.min(rises[column], falls[column]) == 0
                        && rises[column] + falls[column] >= SORTED_MOVES * series.size());
  }
}
