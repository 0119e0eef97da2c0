package deco.core.model;

import deco.core.linear.DenseFeatures;
import deco.core.linear.SlotIndex;
import deco.core.paper.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the features that move the predictions most, by changing one at a time. */
public final class Drivers {
  private static final int LISTED = 20;
  private static final int LISTED_OF_A_CATEGORY = 4;

  /** Only so many features are tried: those that are most often not zero. */
  private static final int MOST_FEATURES = 500;

  /** All features together are tried on about so many rows, and each on at least the fewest. */
  private static final int TRIALS = 3000;

  private static final int FEWEST_TRIALS = 8;

  /** This share of a number's values at each end counts as the nearest of the others. */
  private static final double TAIL = 0.01;

  /** A driver, and the deviation that it gives the predictions. */
  private record Ranked(Driver driver, double deviation) {}

  private final List<Probe> probes;
  private final DenseFeatures dense;
  private final List<Integer> positions;
  private final int trials;

  /** Gives each of the positions its column. */
  private final SlotIndex tried = new SlotIndex(Integer.MAX_VALUE);

  /** For each position, its value in each probe. */
  private final double[][] columns;

  Drivers(List<Probe> probes, DenseFeatures dense) {
    this.probes = probes;
    this.dense = dense;
    positions = commonest();
    trials = Math.max(FEWEST_TRIALS, TRIALS / Math.max(1, positions.size()));
    positions.forEach(tried::add);
    columns = new double[positions.size()][probes.size()];
    for (int row = 0; row < probes.size(); row++) {
      int[] ofRow = probes.get(row).positions();
      for (int entry = 0; entry < ofRow.length; entry++) {
        int column = tried.find(ofRow[entry]);
        if (column >= 0) {
          columns[column][row] = probes.get(row).values()[entry];
        }
      }
    }
  }

  /** Returns the positions that are most often not zero, and of equals the lowest first. */
  private List<Integer> commonest() {
    SlotIndex seen = new SlotIndex(Integer.MAX_VALUE);
    int[] counts = new int[0];
    for (Probe probe : probes) {
      for (int position : probe.positions()) {
        int slot = seen.findOrAdd(position);
        counts = slot < counts.length ? counts : Arrays.copyOf(counts, 2 * slot + 1);
        counts[slot]++;
      }
    }
    long[] order = new long[seen.size()];
    for (int slot = 0; slot < order.length; slot++) {
      order[slot] = (long) -counts[slot] << Integer.SIZE | seen.coordinate(slot);
    }
    Arrays.sort(order);
    return Arrays.stream(order).limit(MOST_FEATURES).mapToObj(entry -> (int) entry).toList();
  }

  /** Returns the strongest drivers, in order. */
  List<Driver> find() {
    Map<Integer, List<Integer>> ofCategories =
        positions.stream()
            .collect(Collectors.groupingBy(this::category, TreeMap::new, Collectors.toList()));
    Stream<Ranked> all =
        ofCategories.entrySet().stream()
            .flatMap(
                group ->
                    group.getKey() == DenseFeatures.NUMBER
                        ? group.getValue().stream().flatMap(at -> ofNumber(at).stream())
                        : ofCategory(group.getKey(), group.getValue()));
    return strongest(all, LISTED).map(Ranked::driver).toList();
  }

  private int category(int position) {
    return position < dense.count() ? dense.categories().get(position) : DenseFeatures.NUMBER;
  }

  private static Stream<Ranked> strongest(Stream<Ranked> drivers, int count) {
    return drivers
        .filter(ranked -> ranked.deviation > 0)
        .sorted(Comparator.comparingDouble(ranked -> -ranked.deviation))
        .limit(count);
  }

  /**
   * Raises a number by its standard deviation, within the values that it has had. One with only two
   * values goes from the lower to the higher, and a word from absent to present.
   */
  private Optional<Ranked> ofNumber(int position) {
    double[] column = columns[tried.find(position)];
    int[] given = new int[column.length];
    int count = 0;
    for (int row = 0; row < column.length; row++) {
      given[count] = row;
      count += Double.isNaN(column[row]) ? 0 : 1;
    }
    // Missing values sort last.
    double[] values = column.clone();
    Arrays.sort(values);
    int tail = (int) (TAIL * count);
    if (count == 0 || values[tail] == values[count - 1 - tail]) {
      return Optional.empty();
    }
    double low = values[tail];
    double high = values[count - 1 - tail];
    Arrays.fill(values, 0, tail, low);
    Arrays.fill(values, count - tail, count, high);
    DoubleSummaryStatistics usual = new DoubleSummaryStatistics();
    DoubleSummaryStatistics present = new DoubleSummaryStatistics();
    boolean hasTwoValues = true;
    for (int i = 0; i < count; i++) {
      usual.accept(values[i]);
      if (values[i] > 0) {
        present.accept(values[i]);
      }
      hasTwoValues &= values[i] == low || values[i] == high;
    }
    double mean = usual.getAverage();
    DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
    for (int i = 0; i < count; i++) {
      squares.accept((values[i] - mean) * (values[i] - mean));
    }
    double deviation = Math.sqrt(squares.getAverage());
    boolean isWord = position >= dense.count() && low == 0;
    double step = isWord ? present.getAverage() : hasTwoValues ? high - low : deviation;
    List<double[]> changes = new ArrayList<>();
    for (int place : Explanation.spread(count, trials)) {
      Probe probe = probes.get(given[place]);
      double from =
          isWord ? 0 : Math.max(low, Math.min(high - step, column[given[place]] - step / 2));
      double[] change = probe.answer(position, from + step);
      Vectors.add(change, -1, probe.answer(position, from));
      changes.add(change);
    }
    Driver driver = Driver.of(position, step, changes);
    return Optional.of(new Ranked(driver, driver.size() * deviation / step));
  }

  /** Gives each row each value of a category, and compares that with the values' usual mix. */
  private Stream<Ranked> ofCategory(int category, List<Integer> values) {
    List<Integer> all = new ArrayList<>(values);
    // A row may also have none of the listed values.
    all.add(-1);
    double[] shares = new double[all.size()];
    for (Probe probe : probes) {
      int own = Arrays.stream(probe.positions()).filter(values::contains).findFirst().orElse(-1);
      shares[all.indexOf(own)] += 1.0 / probes.size();
    }
    List<List<double[]>> changes = new ArrayList<>();
    for (Probe probe : Explanation.spread(probes, trials)) {
      List<double[]> answers =
          all.stream().map(value -> probe.answer(swap(probe, category, value))).toList();
      double[] usual = new double[answers.get(0).length];
      for (int i = 0; i < all.size(); i++) {
        Vectors.add(usual, shares[i], answers.get(i));
      }
      answers.forEach(answer -> Vectors.add(answer, -1, usual));
      changes.add(answers);
    }
    boolean varies = Arrays.stream(shares).filter(share -> share > 0).count() > 1;
    return strongest(
        IntStream.range(0, varies ? values.size() : 0)
            .mapToObj(
                i -> {
                  List<double[]> ofValue = changes.stream().map(ofRow -> ofRow.get(i)).toList();
                  Driver driver = Driver.of(values.get(i), Double.NaN, ofValue);
                  return new Ranked(driver, driver.size() * Math.sqrt(shares[i]));
                }),
        LISTED_OF_A_CATEGORY);
  }

  private Map<Integer, Double> swap(Probe probe, int category, int value) {
    Map<Integer, Double> values = new HashMap<>();
    Arrays.stream(probe.positions())
        .filter(at -> category(at) == category)
        .forEach(at -> values.put(at, 0.0));
    if (value >= 0) {
      values.put(value, 1.0);
    }
    return values;
  }

  /**
   * What one feature does to the predictions, in the label's units.
   *
   * @param step how far the feature was raised, or NaN if it is a value of a category. That is
   *     compared with the category's usual mix of values.
   * @param output of many classes, the one whose probability changes most; otherwise 0
   * @param effect the mean change of the prediction
   * @param size the mean size of that change, which is larger if its sign differs between rows
   */
  public record Driver(int position, double step, int output, double effect, double size) {
    /** Sums up the changes of some rows' answers. */
    static Driver of(int position, double step, List<double[]> changes) {
      double[] mean = Vectors.mean(changes);
      int output = Vectors.largest(Arrays.stream(mean).map(Math::abs).toArray());
      return new Driver(
          position,
          step,
          output,
          mean[output],
          changes.stream().mapToDouble(change -> Math.abs(change[output])).average().orElseThrow());
    }
  }
}
