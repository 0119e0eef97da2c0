package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.features.RowBuilder;
import deco.core.graph.AgentNames;
import deco.core.input.Texts;
import deco.core.network.Schema;
import java.io.IOException;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;

/**
 * Rows of cells under a header.
 *
 * @param label the column of the labels, or -1; likewise {@code agent} and {@code id}
 * @param decimalCommas the columns whose decimal mark is a comma
 * @param totalsLine the line of a last row that sums up the others, or 0
 */
record Table(
    Header header,
    List<Table.Feature> features,
    int label,
    int agent,
    int id,
    BitSet decimalCommas,
    long totalsLine)
    implements Format {
  /** A column that is learned from, under the name that the feature space knows. */
  record Feature(int column, String name, boolean isNumeric) implements Serializable {}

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
                agent < 0 ? turn : owner(records.cells().get(agent), schema.agentNames())));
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
      throw new BadInputException(header.describe(agent) + " has an " + agentNames.unknown(cell));
    }
    return found;
  }

  private Sample read(List<String> cells, RowBuilder row, int owner) {
    row.clear();
    for (Feature feature : features) {
      String cell = cells.get(feature.column());
      if (!feature.isNumeric()) {
        if (!Cells.isMissing(cell)) {
          row.addCategory(feature.name(), cell);
        }
      } else if (Cells.isMissing(cell)) {
        row.addMissing(feature.name());
      } else {
        row.addNumber(feature.name(), number(cells, feature.column()));
      }
    }
    Sample sample =
        row.build(
            owner,
            label < 0 || Cells.isMissing(cells.get(label)) ? Double.NaN : number(cells, label),
            true);
    return id < 0 || cells.get(id).isEmpty() ? sample : sample.withId(cells.get(id));
  }

  private double number(List<String> cells, int column) {
    double number =
        Cells.number(
            column == label ? Cells.label(cells.get(column)) : cells.get(column),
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
