package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A page of the manual. Tests read their expected figures from it, so there is no second copy. */
record ManualPage(String path, String text) {
  static ManualPage read(String path) {
    try {
      return new ManualPage(path, Files.readString(Cli.ROOT.resolve(path)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the rows of the first table that has this column. */
  List<Row> table(String column) {
    long above = text.lines().takeWhile(line -> !line.contains("| " + column + " |")).count();
    List<List<String>> lines =
        text.lines()
            .skip(above)
            .takeWhile(line -> line.startsWith("|"))
            .map(line -> Arrays.stream(line.split("\\|")).skip(1).map(String::strip).toList())
            .toList();
    assertThat(lines).as("the table of %s with '%s'", path, column).hasSizeGreaterThan(2);
    return IntStream.range(2, lines.size())
        .mapToObj(row -> new Row(path + ":" + (above + row + 1), lines.get(0), lines.get(row)))
        .toList();
  }

  /** Returns the figures that stand for each {@code #} of a phrase. */
  List<Figure> figures(String phrase) {
    Matcher found =
        Pattern.compile(Pattern.quote(phrase).replace("#", "\\E(\\d+(?:[.,]\\d+)*%?)\\Q"))
            .matcher(text.replaceAll("\\s+", " "));
    assertThat(found.find()).as("%s says '%s'", path, phrase).isTrue();
    return IntStream.rangeClosed(1, found.groupCount())
        .mapToObj(group -> Figure.of(path + ", '" + phrase + "'", found.group(group)))
        .toList();
  }

  record Row(String place, List<String> columns, List<String> cells) {
    /** Returns the first cell, without a remark after a comma. */
    String name() {
      return cells.get(0).split(",")[0];
    }

    String text(String column) {
      assertThat(columns).contains(column);
      return cells.get(columns.indexOf(column));
    }

    Figure figure(String column) {
      return figures(column).get(0);
    }

    /** Returns both ends of a range, or a mean and its deviation. */
    List<Figure> figures(String column) {
      return Arrays.stream(text(column).split("–| ± "))
          .map(part -> Figure.of(place + ", " + name() + ", '" + column + "'", part))
          .toList();
    }

    @Override
    public String toString() {
      return name();
    }
  }
}
