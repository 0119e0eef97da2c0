package deco.benchmarks;

import deco.core.Sample;
import deco.core.linear.Task;
import deco.core.plan.Network;
import deco.core.plan.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A stream's labelled rows as trees want them. They have the features that {@code auto} gets, but a
 * category is one column of codes, and the agent is such a column too. Classes count from 0.
 */
final class RivalTable {
  private final Task task;
  private final List<Sample> samples;

  /** For each column, how many categories it has; 0 for a column of numbers. */
  private final List<Integer> categories = new ArrayList<>();

  private final int[] columnOfFeature;
  private final int[] codeOfFeature;

  /** For each agent its labels, and for each row its place among them. */
  private final Map<Integer, List<Double>> labels = new HashMap<>();

  private final int[] places;

  RivalTable(Network network, List<Sample> samples) {
    this.samples = samples;
    task = Task.of(network.loss());
    List<String> names = Schema.featureNames(network.settings());
    if (names.size() < network.dimension()) {
      throw new IllegalArgumentException("The rivals take no hashed features");
    }
    columnOfFeature = new int[names.size()];
    codeOfFeature = new int[names.size()];
    categories.add(network.size());
    List<String> columns = new ArrayList<>(List.of(""));
    for (int feature = 0; feature < names.size(); feature++) {
      String[] parts = names.get(feature).split("=", 2);
      if (!columns.contains(parts[0])) {
        columns.add(parts[0]);
        categories.add(0);
      }
      int column = columns.indexOf(parts[0]);
      columnOfFeature[feature] = column;
      codeOfFeature[feature] = categories.get(column);
      categories.set(column, categories.get(column) + parts.length - 1);
    }
    places = new int[samples.size()];
    for (int row = 0; row < places.length; row++) {
      places[row] = labelsOfAgent(row).size();
      labelsOfAgent(row).add(label(row));
    }
  }

  private List<Double> labelsOfAgent(int row) {
    return labels.computeIfAbsent(samples.get(row).agent(), agent -> new ArrayList<>());
  }

  int size() {
    return samples.size();
  }

  /** Returns how many classes there are; 0 if labels are amounts. */
  int classes() {
    return task.classes();
  }

  List<Integer> categories() {
    return categories;
  }

  double label(int row) {
    return task.canonical(samples.get(row).label());
  }

  /** Returns a row's columns. NaN is a missing value. */
  double[] cells(int row) {
    Sample sample = samples.get(row);
    double[] cells = categories.stream().mapToDouble(count -> count > 0 ? Double.NaN : 0).toArray();
    cells[0] = sample.agent();
    int[] indices = sample.indices();
    for (int i = 0; i < sample.values().length; i++) {
      int feature = indices == null ? i : indices[i];
      int column = columnOfFeature[feature];
      if (categories.get(column) == 0) {
        cells[column] = sample.values()[i];
      } else if (sample.values()[i] > 0) {
        cells[column] = codeOfFeature[feature];
      }
    }
    return cells;
  }

  /** Returns the label that the row's agent had so many rows before it, or NaN. */
  double lag(int row, int rows) {
    return rows < 1 || rows > places[row] ? Double.NaN : labelsOfAgent(row).get(places[row] - rows);
  }

  /** Returns the mean of up to so many labels that the row's agent had before it, or NaN. */
  double meanBefore(int row, int rows) {
    return labelsOfAgent(row).subList(Math.max(0, places[row] - rows), places[row]).stream()
        .mapToDouble(Double::doubleValue)
        .average()
        .orElse(Double.NaN);
  }

  /** Returns the agent's last label. For its first row, that of any agent stands in, or else 0. */
  double lastLabel(int row) {
    return places[row] > 0 ? lag(row, 1) : row > 0 ? label(row - 1) : 0;
  }

  /**
   * Returns each row's loss if its agent repeats the label of so many rows ago, or else its last. A
   * repeated class has as its probability the share of rows so far for which that was right.
   */
  double[] lossesOfRepeating(int rows) {
    double[] losses = new double[size()];
    double right = 0;
    for (int row = 0; row < losses.length; row++) {
      double repeated = Double.isNaN(lag(row, rows)) ? lastLabel(row) : lag(row, rows);
      double share = (right + 1) / (row + 2);
      boolean isRight = repeated == label(row);
      losses[row] =
          task.classifies()
              ? -Math.log(isRight ? share : (1 - share) / (classes() - 1))
              : Math.abs(repeated - label(row));
      right += isRight ? 1 : 0;
    }
    return losses;
  }

  static double mean(double[] losses) {
    return Arrays.stream(losses).average().orElseThrow();
  }
}
