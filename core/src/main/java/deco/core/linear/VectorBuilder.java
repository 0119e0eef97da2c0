package deco.core.linear;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Cells;
import deco.core.input.ColumnType;
import deco.core.input.Texts;
import deco.core.input.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Collects a row's features in any order, and sorts them. One builder serves many rows. */
public final class VectorBuilder {
  private static final int MOST_PRODUCTS = 100_000;

  private final FeatureSpace space;
  private int[] indices = new int[16];
  private double[] values = new double[16];
  private int size;
  private boolean ascends = true;

  /** Names may be hashed to one position, and then add up. An index that repeats is a mistake. */
  private boolean merges = true;

  /** The row's features in the columns that are crossed. */
  private final Map<String, List<Term>> crossed = new HashMap<>();

  private final Map<String, String> unknownCategories = new LinkedHashMap<>();

  private BiConsumer<String, String> unlisted = (column, category) -> {};

  private record Term(String name, double value) {}

  public VectorBuilder(FeatureSpace space) {
    this.space = space;
  }

  public void clear() {
    crossed.clear();
    unknownCategories.clear();
    size = 0;
    ascends = true;
    merges = true;
  }

  /** Adds a value at an index that the input gave. */
  public void addIndexed(int index, double value) {
    merges = false;
    add(index, value);
  }

  /** Adds a value at the position of a name, and keeps it out of the crosses. */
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
    if (space.hashed().isCrossed(column)) {
      crossed.computeIfAbsent(column, unused -> new ArrayList<>()).add(new Term(feature, value));
    }
  }

  /** Adds a category to the crosses alone, unless its column has given them features. */
  public void addFactor(String column, String value) {
    if (!crossed.containsKey(column)) {
      keepForCrosses(column, FeatureSpace.category(column, value), 1);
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

  public void addNumber(String column, int position, double value) {
    keepForCrosses(column, column, value);
    add(position, value);
  }

  /** Adds the words of some text, the calendar features of a time, or else a category. */
  public void addText(String column, ColumnType type, String text) {
    if (type == ColumnType.IGNORED) {
      return;
    }
    // A code that ends in 0 keeps its spaces as they are, and saved models depend on that.
    String value =
        type == ColumnType.CODE && text.endsWith("0")
            ? Cells.whole(text)
            : space.text().category(text);
    if (type == ColumnType.WORDS) {
      for (String word : Words.of(value)) {
        String feature = column + "=" + word;
        keepForCrosses(column, feature, 1);
        add(space.position(feature), 1);
      }
      return;
    }
    if (space.hashed().isCrossed(column)) {
      keepForCrosses(column, FeatureSpace.category(column, value), 1);
    }
    if (type == ColumnType.TIME) {
      space.calendarPositions(column, value, position -> add(position, 1));
    } else {
      int position = space.position(column, value);
      if (position < 0 || position >= space.names().size()) {
        unlisted.accept(column, value);
      }
      if (position >= 0) {
        add(position, 1);
      } else {
        unknownCategories.put(column, text);
      }
    }
  }

  /** Makes a listener hear each category that the features do not list, after its column. */
  public void onUnlistedCategory(BiConsumer<String, String> listener) {
    unlisted = listener;
  }

  /** Returns each of the row's columns whose category has no position, with that category. */
  public Map<String, String> unknownCategories() {
    return unknownCategories;
  }

  /** Returns the row, dense if it has every feature. */
  public Sample build(int agent, double label) {
    if (!crossed.isEmpty()) {
      addCrosses();
    }
    if (!ascends) {
      sort();
    }
    double[] kept = Arrays.copyOf(values, size);
    boolean full =
        ascends && size == space.dimension() && indices[0] == 0 && indices[size - 1] == size - 1;
    return full
        ? Sample.dense(agent, kept, label)
        : Sample.sparse(agent, Arrays.copyOf(indices, size), kept, label);
  }

  private void sort() {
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
