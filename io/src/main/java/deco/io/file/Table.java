package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.features.RowBuilder;
import deco.core.graph.AgentNames;
import deco.core.input.Texts;
import deco.core.loss.ClassNames;
import deco.core.network.RecordFields;
import deco.core.network.Schema;
import java.io.IOException;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows of cells under a header.
 *
 * @param decimalCommas the columns whose decimal mark is a comma
 * @param totalsLine the line of a last row that sums up the others, or 0
 */
record Table(
    Header header,
    List<Table.Feature> features,
    Table.Roles roles,
    BitSet decimalCommas,
    long totalsLine)
    implements Format {
  /** A column that is learned from, under the name that the feature space knows. */
  record Feature(int column, String name, boolean isNumeric) implements Serializable {}

  /** The columns that are not features, each -1 if there is none. */
  record Roles(int label, int agent, int id, int time, int weight) implements Serializable {
    boolean contains(int column) {
      return IntStream.of(label, agent, id, time, weight).anyMatch(role -> role == column);
    }
  }

  @Override
  public Rows open(Lines lines, Schema schema) throws IOException {
    TableRecords records = header.records(lines);
    RowBuilder row = schema.rowBuilder();
    return new Rows() {
      @Override
      public boolean next() throws IOException {
        return records.next(header.names().size());
      }

      @Override
      public Sample sample(int turn) {
        String misfit =
            records.line() == totalsLine
                ? "it is a row of totals"
                : records.misfit(header.names().size());
        if (misfit != null) {
          throw new BadInputException(misfit);
        }
        return schema.require(
            read(
                records.cells(),
                row,
                schema.fields(),
                roles.agent() < 0
                    ? turn
                    : owner(records.cells().get(roles.agent()), schema.agentNames())));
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

  private int owner(String cell, AgentNames agentNames) {
    int found = agentNames.find(cell);
    if (found < 0) {
      throw new BadInputException(
          header.describe(roles.agent()) + " has an " + agentNames.unknown(cell));
    }
    return found;
  }

  private Sample read(List<String> cells, RowBuilder row, RecordFields fields, int owner) {
    row.clear();
    for (Feature feature : features) {
      String cell = cells.get(feature.column());
      if (!feature.isNumeric()) {
        if (!Cells.isMissing(cell)) {
          try {
            row.addCategory(feature.name(), cell);
          } catch (BadInputException e) {
            throw inColumn(feature.column(), e);
          }
        }
      } else if (Cells.isMissing(cell)) {
        row.addMissing(feature.name());
      } else {
        row.addNumber(feature.name(), number(cells, feature.column()));
      }
    }
    Sample sample = row.build(owner, label(cells, fields.classes()), true);
    if (isFilled(cells, roles.time())) {
      try {
        sample = sample.withTime(fields.times().millis(cells.get(roles.time())));
      } catch (BadInputException e) {
        throw inColumn(roles.time(), e);
      }
    }
    sample =
        isFilled(cells, roles.weight()) ? sample.withWeight(number(cells, roles.weight())) : sample;
    return roles.id() < 0 || cells.get(roles.id()).isEmpty()
        ? sample
        : sample.withId(cells.get(roles.id()));
  }

  private static boolean isFilled(List<String> cells, int column) {
    return column >= 0 && !Cells.isMissing(cells.get(column));
  }

  private BadInputException inColumn(int column, BadInputException cause) {
    return new BadInputException(
        "in " + header.describe(column) + ", " + cause.getMessage(), cause);
  }

  private double label(List<String> cells, @Nullable ClassNames classes) {
    if (roles.label() < 0) {
      return Double.NaN;
    }
    String cell = cells.get(roles.label());
    // A class may be spelt like a missing value, as "none" is.
    if (classes != null && (!Cells.isMissing(cell) || classes.contains(cell))) {
      return classes.label(cell);
    }
    return Cells.isMissing(cell) ? Double.NaN : number(cells, roles.label());
  }

  private double number(List<String> cells, int column) {
    double number =
        Cells.number(
            column == roles.label() ? Cells.label(cells.get(column)) : cells.get(column),
            decimalCommas.get(column));
    if (!Double.isFinite(number)) {
      throw new BadInputException(
          header.describe(column)
              + " has "
              + Texts.quote(cells.get(column))
              + ", which is not a finite number");
    }
    return number;
  }
}
