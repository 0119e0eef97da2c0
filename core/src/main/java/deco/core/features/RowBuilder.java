package deco.core.features;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Cells;
import deco.core.input.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Collects a row's features in any order, and makes a sample. One builder serves many rows. */
public final class RowBuilder {
  private static final int MOST_PRODUCTS = 100_000;

  private final FeatureSpace space;
  private final int dimension;
  private final double missing;
  private int[] indices = new int[16];
  private double[] values = new double[16];
  private int size;
  private boolean ascends = true;

  /** The row's features in the columns that are crossed. */
  private final Map<String, List<Term>> crossed = new HashMap<>();

  private record Term(String name, double value) {}

  /** Makes a builder that keeps a missing value as NaN if that is allowed, and otherwise as 0. */
  public RowBuilder(FeatureSpace space, int dimension, boolean allowsMissing) {
    this.space = space;
    this.dimension = dimension;
    missing = allowsMissing ? Double.NaN : 0;
  }

  public void clear() {
    crossed.clear();
    size = 0;
    ascends = true;
  }

  /** Returns what stands for a missing value. */
  public double missing() {
    return missing;
  }

  public void add(int index, double value) {
    if (size == indices.length) {
      indices = Arrays.copyOf(indices, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    ascends &= size == 0 || index > indices[size - 1];
    indices[size] = index;
    values[size++] = value;
  }

  private void keepForCrosses(String column, String feature, double value) {
    if (space.hashed().isCrossed(column) && !space.ignores(column)) {
      crossed.computeIfAbsent(column, unused -> new ArrayList<>()).add(new Term(feature, value));
    }
  }

  private void addCrosses() {
    for (List<String> factors : space.hashed().crosses()) {
      List<Term> products = crossed.getOrDefault(factors.get(0), List.of());
      for (String factor : factors.subList(1, factors.size())) {
        List<Term> terms = crossed.getOrDefault(factor, List.of());
        if ((long) products.size() * terms.size() > MOST_PRODUCTS) {
          throw new BadInputException(
              "the cross "
                  + Texts.quote(String.join("*", factors))
                  + " gives more than "
                  + Texts.count(MOST_PRODUCTS)
                  + " features");
        }
        products =
            products.stream()
                .flatMap(
                    a ->
                        terms.stream().map(b -> new Term(a.name + "*" + b.name, a.value * b.value)))
                .toList();
      }
      products.forEach(product -> add(space.position(product.name), product.value));
    }
  }

  public void addNumber(String name, double value) {
    keepForCrosses(name, name, value);
    if (!space.ignores(name)) {
      add(space.position(name), value);
    }
  }

  public void addCategory(String name, String text) {
    // Tools that keep whole numbers as floats write the id 3 as 3.0.
    String category =
        text.endsWith("0") && space.hashed().categories().contains(name)
            ? text.replaceFirst("^(-?\\d+)\\.0+$", "$1")
            : space.isAutomatic() ? Cells.withPlainSpaces(text) : text;
    if (space.hashed().text().contains(name)) {
      for (String word : Words.of(category)) {
        keepForCrosses(name, name + "=" + word, 1);
        add(space.position(name + "=" + word), 1);
      }
      return;
    }
    if (space.hashed().isCrossed(name)) {
      keepForCrosses(name, FeatureSpace.category(name, category), 1);
    }
    if (space.isTime(name)) {
      space.calendarPositions(name, category, position -> add(position, 1));
    } else if (!space.ignores(name)) {
      int position = space.position(name, category);
      if (position >= 0) {
        add(position, 1);
      }
    }
  }

  public void addMissing(String name) {
    if (!space.hasCategories(name) && !space.ignores(name)) {
      add(space.position(name), missing);
    }
  }

  /**
   * Returns the row, dense if it has every feature.
   *
   * @param merges whether to add up values at one position, as those of hashed names may be
   */
  public Sample build(int agent, double label, boolean merges) {
    if (!crossed.isEmpty()) {
      addCrosses();
    }
    if (!ascends) {
      sort(merges);
    }
    double[] kept = Arrays.copyOf(values, size);
    boolean full = ascends && size == dimension && indices[0] == 0 && indices[size - 1] == size - 1;
    return full
        ? Sample.dense(agent, kept, label)
        : Sample.sparse(agent, Arrays.copyOf(indices, size), kept, label);
  }

  private void sort(boolean merges) {
    long[] order = new long[size];
    Arrays.setAll(order, i -> (long) indices[i] << 32 | i);
    Arrays.sort(order);
    double[] unsorted = Arrays.copyOf(values, size);
    size = 0;
    ascends = true;
    for (long entry : order) {
      int index = (int) (entry >> 32);
      double value = unsorted[(int) entry];
      if (!merges || size == 0 || indices[size - 1] != index) {
        add(index, value);
      } else if (!Double.isNaN(value)) {
        values[size - 1] = Double.isNaN(values[size - 1]) ? value : values[size - 1] + value;
      }
    }
  }
}
