package deco.io.infer;

import deco.core.input.Cells;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.Pipeline;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import deco.io.file.Header;
import deco.io.file.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * Keeps hashes of a table's first rows, which show whether some columns tell apart the rows that
 * one agent has for one time.
 */
final class SeriesSurvey {
  private static final int MOST_CELLS = 2_000_000;
  private static final int MOST_ROWS = 300_000;
  private static final int MOST_COLUMNS = 64;

  // Columns tell series apart if so many rows differ in them, a series has so many rows on average,
  // and a time has this share of its agent's series.
  private static final double UNIQUE = 0.99;
  private static final double LEAST_ROWS = 2;
  private static final double LEAST_SHARE = 0.25;

  /** An agent has several rows for each time if it has so many on average. */
  private static final double SEVERAL = 1.2;

  private static final int AGENT = 0;
  private static final int TIME = 1;
  private static final int LABEL = 2;
  private static final int FIRST = 3;

  private final Table.Roles roles;
  private final List<Integer> columns;

  /** Under label-wait, the rows are those without a label. */
  private final boolean waitsForLabels;

  private final BitSet withFractions = new BitSet();
  private final List<int[]> rows = new ArrayList<>();

  /** Looks at the columns of {@code series-column}, or at any if that is left to be chosen. */
  SeriesSurvey(Header header, Table.Roles roles, Settings settings) {
    this.roles = roles;
    RecordFields fields = RecordFields.of(settings);
    waitsForLabels = fields.waitsForLabels();
    boolean isOpen =
        fields.forecasts()
            && roles.time() >= 0
            && !settings.has(RowSettings.SERIES_COLUMN)
            && !Pipeline.shuffles(settings);
    columns =
        isOpen
            ? IntStream.range(0, header.names().size())
                .filter(column -> !roles.contains(column) && !header.names().get(column).isEmpty())
                .limit(MOST_COLUMNS)
                .boxed()
                .toList()
            : roles.series();
  }

  void look(List<String> cells) {
    if (columns.isEmpty()
        || rows.size() >= Math.min(MOST_ROWS, MOST_CELLS / (FIRST + columns.size()))
        || Cells.isMissingNumber(cells.get(roles.label())) != waitsForLabels) {
      return;
    }
    int[] row = new int[FIRST + columns.size()];
    row[AGENT] = roles.agent() < 0 ? 0 : hash(cells.get(roles.agent()));
    row[TIME] = roles.time() < 0 ? 0 : hash(cells.get(roles.time()));
    String label = Cells.label(cells.get(roles.label()));
    double amount = Cells.number(label, false);
    row[LABEL] =
        Float.floatToIntBits((float) (Double.isNaN(amount) ? Cells.number(label, true) : amount));
    for (int i = 0; i < columns.size(); i++) {
      String cell = Cells.whole(cells.get(columns.get(i)));
      row[FIRST + i] = hash(cell);
      if (StringUtils.containsAny(cell, '.', ',')) {
        withFractions.set(columns.get(i));
      }
    }
    rows.add(row);
  }

  private static int hash(String cell) {
    return (int) Texts.hash(cell);
  }

  List<Integer> columns() {
    return columns;
  }

  boolean hasFractions(int column) {
    return withFractions.get(column);
  }

  boolean hasSeveralRowsForEachTime() {
    return !rows.isEmpty() && rows.size() >= SEVERAL * distinct(AGENT, TIME);
  }

  /** Returns how many series some columns give. */
  long seriesOf(List<Integer> some) {
    return distinct(places(some, AGENT));
  }

  /**
   * Returns whether some columns give each series one row for a time, and the series recur as a
   * table's stores or items do.
   */
  boolean tellsApart(List<Integer> some) {
    if (distinct(places(some, AGENT, TIME)) < UNIQUE * rows.size()) {
      return false;
    }
    double series = (double) seriesOf(some);
    return rows.size() >= LEAST_ROWS * series
        && (double) rows.size() / (double) distinct(AGENT, TIME)
            >= LEAST_SHARE * series / (double) distinct(AGENT);
  }

  /**
   * Returns how far a label is from its series' last, over how far it is from its agent's last at
   * the same time. NaN if labels are no numbers.
   */
  double nearness(List<Integer> some) {
    return meanChange(places(some, AGENT)) / meanChange(AGENT, TIME);
  }

  private double meanChange(int... places) {
    Map<Long, Float> last = new HashMap<>();
    DoubleSummaryStatistics changes = new DoubleSummaryStatistics();
    for (int[] row : rows) {
      float label = Float.intBitsToFloat(row[LABEL]);
      Float before = Float.isFinite(label) ? last.put(key(row, places), label) : null;
      if (before != null) {
        changes.accept(Math.abs((double) label - before));
      }
    }
    return changes.getAverage();
  }

  private int[] places(List<Integer> some, int... others) {
    return IntStream.concat(
            Arrays.stream(others),
            some.stream().mapToInt(column -> FIRST + columns.indexOf(column)))
        .toArray();
  }

  private long distinct(int... places) {
    long[] keys = rows.stream().mapToLong(row -> key(row, places)).sorted().toArray();
    return IntStream.range(0, keys.length).filter(i -> i == 0 || keys[i] != keys[i - 1]).count();
  }

  private static long key(int[] row, int[] places) {
    long key = 0;
    for (int place : places) {
      key = (key + row[place]) * 0x9E3779B97F4A7C15L;
    }
    return key;
  }
}
