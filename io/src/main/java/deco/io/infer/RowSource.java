package deco.io.infer;

import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.input.Texts;
import deco.core.rows.Cell;
import deco.io.file.Header;
import deco.io.file.Lines;
import deco.io.file.Origin;
import deco.io.file.TableRecords;
import deco.io.file.TextFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ObjLongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows under a header, to be inspected: those of a table, or records whose fields are the columns.
 */
abstract sealed class RowSource {
  /**
   * Records with more different fields than this use names as data. The later ones are not listed.
   */
  static final int MOST_COLUMNS = 10_000;

  final Origin origin;

  /** Whether later rows may have other columns and values than these. */
  final boolean isSample;

  /** The line of a last row that sums up the others, or 0. It is known after a {@link #scan}. */
  long totalsLine;

  /** Whether the rows have more columns than the header lists. */
  boolean hasMoreColumns;

  RowSource(Origin origin, boolean isSample) {
    this.origin = origin;
    this.isSample = isSample;
  }

  /** Takes rows, and must not keep their lists. */
  interface Visitor {
    /** {@code present} are the columns that the row has. Its other cells are empty. */
    void visit(List<String> cells, int[] present, long line);
  }

  abstract Header header();

  /**
   * Hands each row that fits the header to the visitor, with its line, and returns how many rows
   * there are in all.
   */
  abstract long scan(Visitor visitor) throws IOException;

  /** The rows of a CSV or TSV file. */
  static final class OfTable extends RowSource {
    private static final Pattern TOTALS = Pattern.compile("(?i)((grand )?totals?|sum):?");

    private final TextFile file;
    private final Header header;
    private final boolean mayEndInTotals;

    /** {@code mayEndInTotals} says whether a last row that starts with "Total" is left out. */
    OfTable(TextFile file, Header header, boolean mayEndInTotals, boolean isSample) {
      super(file, isSample);
      this.file = file;
      this.mayEndInTotals = mayEndInTotals;
      this.header = header;
    }

    @Override
    Header header() {
      return header;
    }

    @Override
    long scan(Visitor visitor) throws IOException {
      refuseRepeatedNames();
      int width = header.names().size();
      int[] all = IntStream.range(0, width).toArray();
      Matcher totals = TOTALS.matcher("");
      long rows = 0;
      totalsLine = 0;
      try (Lines lines = file.lines()) {
        TableRecords records = header.records(lines);
        // A row that starts with "Total" is a row of totals only if it is the last, so it is held
        // back until the next is read.
        List<String> held = List.of();
        while (records.next(width)) {
          rows++;
          if (totalsLine > 0) {
            visitor.visit(held, all, totalsLine);
            totalsLine = 0;
          }
          if (records.misfit(width) != null) {
            continue;
          }
          if (mayEndInTotals && totals.reset(records.cells().get(0)).matches()) {
            held = records.cells();
            totalsLine = records.line();
          } else {
            visitor.visit(records.cells(), all, records.line());
          }
        }
      }
      return rows;
    }

    private void refuseRepeatedNames() {
      Map<String, Integer> seen = new HashMap<>();
      for (int column = 0; column < header.names().size(); column++) {
        String name = header.names().get(column);
        Integer earlier = name.isEmpty() ? null : seen.put(name, column);
        if (earlier != null) {
          throw origin.refusal(
              "on line %s, %s has the name of column %s. Rename one of them."
                  .formatted(header.line(), header.describe(column), earlier + 1));
        }
      }
    }
  }

  /**
   * JSON or Avro records as the rows of a table, whose header has every field that some record has.
   */
  static final class OfRecords extends RowSource {
    private final Records records;

    /**
     * The columns as a linked list from the empty name, so that a field which early records lack
     * still gets its place.
     */
    private final Map<String, @Nullable String> next = new HashMap<>();

    private final Set<String> filled = new HashSet<>();

    /**
     * A field that is spelt like an earlier one, and never beside it in a record, is the same
     * column.
     */
    private final Map<String, String> spellings = new HashMap<>();

    private final Map<String, String> aliases = new HashMap<>();
    private final Header header;
    private long rows;
    private boolean hasReadable;

    private @Nullable String firstProblem;

    /** {@code expected} are columns that the header has even if no record does. */
    OfRecords(Records records, String label, List<String> expected) throws IOException {
      super(records.origin(), records.isSample());
      this.records = records;
      read((row, line) -> addColumns(row));
      List<String> names = new ArrayList<>();
      NavigableSet<String> sorted = new TreeSet<>(next.keySet());
      for (String name = next.get(""); name != null; name = next.get(name)) {
        // A nested object that some records have as null is no column of its own.
        boolean isWithinLabel = name.startsWith(label + ".") && filled.contains(label);
        if (!isWithinLabel
            && (filled.contains(name) || sorted.subSet(name + ".", name + "/").isEmpty())) {
          names.add(name);
        }
      }
      Header seen = Header.ofFields(names);
      expected.stream().filter(name -> seen.column(name) < 0).distinct().forEach(names::add);
      header = Header.ofFields(names);
    }

    private void read(ObjLongConsumer<Map<String, Cell>> consumer) throws IOException {
      rows = 0;
      records.forEach(
          (value, line) -> {
            Map<String, Cell> row = decode(value, line);
            if (row != null) {
              hasReadable = true;
              consumer.accept(row, line);
            }
          });
    }

    private @Nullable Map<String, Cell> decode(byte[] value, long line) {
      try {
        Map<String, Cell> row = records.decoder().row(value, 0, value.length);
        rows += row == null ? 0 : 1;
        return row;
      } catch (BadInputException e) {
        rows++;
        if (firstProblem == null) {
          firstProblem = origin.unit() + " " + line + " was refused: " + e.getMessage();
        }
        return null;
      }
    }

    private void addColumns(Map<String, Cell> row) {
      String previous = "";
      for (Map.Entry<String, Cell> field : row.entrySet()) {
        String name = aliases.getOrDefault(field.getKey(), field.getKey());
        if (!next.containsKey(name) || name.isEmpty()) {
          hasMoreColumns |= next.size() + aliases.size() > MOST_COLUMNS;
          if (hasMoreColumns || name.isBlank()) {
            continue;
          }
          name = addColumn(name, previous, row);
        }
        if (!field.getValue().text().isEmpty()) {
          filled.add(name);
        }
        previous = name;
      }
    }

    /** Returns the column of a field that is new. */
    private String addColumn(String field, String previous, Map<String, Cell> row) {
      String alike = spellings.putIfAbsent(Cells.canonical(field), field.strip());
      String name = alike == null || row.containsKey(alike) ? field.strip() : alike;
      if (!name.equals(field)) {
        aliases.put(field, name);
      }
      if (!next.containsKey(name)) {
        next.put(name, next.put(previous, name));
      }
      return name;
    }

    /** Returns whether there are no rows, and refuses input of which not one can be read. */
    boolean isEmpty() {
      if (!hasReadable && firstProblem != null) {
        throw origin.refusal(
            "it has no record that can be read. Its " + Texts.plain(firstProblem) + ".");
      }
      return !hasReadable;
    }

    @Override
    Header header() {
      return header;
    }

    @Override
    long scan(Visitor visitor) throws IOException {
      Map<String, Integer> positions = new HashMap<>();
      header.names().forEach(name -> positions.put(name, positions.size()));
      String[] cells = new String[positions.size()];
      Arrays.fill(cells, "");
      read(
          (row, line) -> {
            int[] present = new int[row.size()];
            int count = 0;
            for (Map.Entry<String, Cell> field : row.entrySet()) {
              Integer position =
                  positions.get(aliases.getOrDefault(field.getKey(), field.getKey()));
              String text = field.getValue().text();
              if (position != null && !text.isEmpty()) {
                if (cells[position].isEmpty()) {
                  present[count++] = position;
                }
                cells[position] = text;
              }
            }
            visitor.visit(Arrays.asList(cells), Arrays.copyOf(present, count), line);
            for (int i = 0; i < count; i++) {
              cells[present[i]] = "";
            }
          });
      return rows;
    }
  }
}
