package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.input.ColumnType;
import deco.core.input.Texts;
import deco.core.rows.Column;
import deco.core.rows.Column.Role;
import deco.core.rows.Columns;
import deco.core.rows.Row;
import deco.io.json.JsonBytes;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * Rows of cells under a header.
 *
 * @param decimalCommas the columns whose decimal mark is a comma
 * @param totalsLine the line of a last row that sums up the others, or 0
 */
public record Table(
    Header header,
    List<Table.Feature> features,
    Table.Roles roles,
    BitSet decimalCommas,
    long totalsLine)
    implements Format {
  /** A column that is learned from, under the name that the feature space knows. */
  public record Feature(int column, String name, boolean isNumeric) implements Serializable {}

  /**
   * The columns that are not features, each -1 if there is none. Those of the series may be
   * features too.
   */
  public record Roles(int label, int agent, List<Integer> series, int id, int time, int weight)
      implements Serializable {
    public Roles withSeries(List<Integer> columns) {
      return new Roles(label, agent, columns, id, time, weight);
    }

    public boolean contains(int column) {
      return IntStream.of(label, agent, id, time, weight).anyMatch(role -> role == column);
    }
  }

  /** Which cell of a record fills a column. */
  private record Source(int cell, Column column) {}

  @Override
  public Rows open(Lines lines, Row row) throws IOException {
    TableRecords records = header.records(lines);
    List<Source> sources = sources(row.columns(), row.schema().fields().columns().series());
    JsonBytes json = new JsonBytes();
    BitSet numeric = new BitSet();
    features.stream().filter(Feature::isNumeric).forEach(feature -> numeric.set(feature.column()));
    IntStream.of(row.schema().fields().classes() == null ? roles.label() : -1, roles.weight())
        .filter(column -> column >= 0)
        .forEach(numeric::set);
    return new Rows() {
      @Override
      public boolean next() throws IOException {
        return records.next(header.names().size());
      }

      @Override
      public boolean fill() {
        String misfit =
            records.line() == totalsLine
                ? "it is a row of totals"
                : records.misfit(header.names().size());
        if (misfit != null) {
          throw new BadInputException(misfit);
        }
        row.clear();
        row.setFields(header.names());
        List<String> cells = records.cells();
        try {
          for (Source source : sources) {
            row.set(source.column, cells.get(source.cell), decimalCommas.get(source.cell));
          }
        } catch (BadInputException e) {
          throw records.line() == header.line() + 1 ? asUnits(cells, numeric).orElse(e) : e;
        }
        return true;
      }

      @Override
      public byte[] asJson() {
        return toJson(records.cells(), numeric, json);
      }

      @Override
      public long line() {
        return records.line();
      }

      @Override
      public byte[] original() {
        return records.text().getBytes(UTF_8);
      }
    };
  }

  /** Returns the refusal of a row that has text, and nothing else, where numbers belong. */
  private Optional<BadInputException> asUnits(List<String> cells, BitSet numeric) {
    if (numeric.stream().anyMatch(column -> Cells.mark(Cells.label(cells.get(column))) != null)
        || (roles.time() >= 0 && StringUtils.containsAny(cells.get(roles.time()), "0123456789"))) {
      return Optional.empty();
    }
    String reason = "it seems to be a row of units under the header, since %s has %s";
    return numeric.stream()
        .filter(column -> !Cells.isMissingNumber(cells.get(column)))
        .mapToObj(at -> reason.formatted(header.describe(at), Texts.quote(cells.get(at))))
        .findFirst()
        .map(BadInputException::new);
  }

  /** Returns the columns in the order in which they are read. One cell may serve two. */
  private List<Source> sources(Columns columns, List<String> series) {
    List<Source> sources = new ArrayList<>();
    addRole(sources, roles.agent(), Role.AGENT);
    for (int i = 0; i < series.size(); i++) {
      int cell = roles.series().get(i);
      if (cell >= 0) {
        sources.add(
            new Source(
                cell,
                new Column(
                    series.get(i),
                    ColumnType.IGNORED,
                    Role.SERIES,
                    -1,
                    () -> header.describe(cell))));
      }
    }
    for (Feature feature : features) {
      String place = header.describe(feature.column());
      sources.add(
          new Source(
              feature.column(), columns.ofTable(feature.name(), feature.isNumeric(), place)));
    }
    addRole(sources, roles.label(), Role.LABEL);
    addRole(sources, roles.time(), Role.TIME);
    addRole(sources, roles.weight(), Role.WEIGHT);
    addRole(sources, roles.id(), Role.ID);
    return sources;
  }

  private void addRole(List<Source> sources, int cell, Role role) {
    if (cell >= 0) {
      sources.add(new Source(cell, Column.of(role, header.describe(cell))));
    }
  }

  /**
   * Returns a row as a flat JSON object. What was read as a number is written as one, and a missing
   * number as null.
   */
  private byte[] toJson(List<String> cells, BitSet numeric, JsonBytes bytes) {
    return bytes.object(
        json -> {
          for (int column = 0; column < header.names().size(); column++) {
            String cell = cells.get(column);
            if (header.names().get(column).isEmpty()) {
              continue;
            }
            json.writeFieldName(header.names().get(column));
            double number =
                numeric.get(column) ? Cells.number(cell, decimalCommas.get(column)) : Double.NaN;
            if (cell.isEmpty() || (numeric.get(column) && Cells.isMissingNumber(cell))) {
              json.writeNull();
            } else if (Double.isNaN(number)) {
              json.writeString(cell);
            } else if (number == (int) number) {
              json.writeNumber((int) number);
            } else {
              json.writeNumber(number);
            }
          }
        });
  }
}
