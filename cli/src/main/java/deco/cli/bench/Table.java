package deco.cli.bench;

import deco.core.input.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** A table of results, and how its figures are written. */
public record Table(List<List<String>> rows) {
  public Table(String... headings) {
    this(new ArrayList<>(List.of(List.of(headings))));
  }

  /** Adds a row, in which a {@code Double} gets six digits. */
  public void add(Object... cells) {
    rows.add(
        Stream.of(cells)
            .map(cell -> cell instanceof Double number ? Texts.number(number) : cell.toString())
            .toList());
  }

  /** Writes a ratio of losses, which is the same in every run. */
  public static String ratio(double value) {
    return String.format(Locale.ROOT, "%.3f", value);
  }

  /** Writes a measured time or rate, or a ratio of such. */
  public static String figure(double value) {
    return value >= 100 ? Texts.count(value) : String.format(Locale.ROOT, "%.2f", value);
  }

  public static String median(DescriptiveStatistics figures) {
    return figure(figures.getPercentile(50));
  }

  public static String range(DescriptiveStatistics figures) {
    return figure(figures.getMin()) + " to " + figure(figures.getMax());
  }
}
