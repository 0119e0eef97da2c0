package deco.core.rows;

import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.linear.VectorBuilder;
import deco.core.plan.RowColumns;
import deco.core.plan.Schema;
import deco.core.plan.SeriesNames;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the row at hand says of its agent and its series. It holds until the {@link Row} is cleared.
 */
public final class RowNames {
  private final Schema schema;
  private final SeriesNames names;
  private final RowColumns columns;
  private final String[] cells;

  /** Whether samples of deco's own shape may bring new agents, whose series must be kept apart. */
  private final boolean isSeriesACell;

  private int agent = -1;
  private String agentCell = "";

  /** The whole name of the series, which a sample of deco's own shape may give. */
  private @Nullable String series;

  RowNames(Schema schema) {
    this.schema = schema;
    names = SeriesNames.of(schema);
    columns = names.columns();
    isSeriesACell = columns.takesNewAgents() && columns.agent() == null;
    cells = new String[isSeriesACell ? 1 : columns.series().size()];
    Arrays.fill(cells, "");
  }

  void clear() {
    agent = -1;
    agentCell = "";
    series = null;
    Arrays.fill(cells, "");
  }

  /** Takes an agent's name or number. A schema for scoring takes any. */
  public void setAgent(String name) {
    agentCell = name;
    agent = names.agentOf(name);
  }

  /** Takes an agent's number, or -1 for none. */
  public void setAgent(int number) {
    if (number >= 0 && (columns.isScoring() || columns.takesNewAgents())) {
      setAgent(Integer.toString(number));
    } else {
      agent = number;
    }
  }

  void setAgent(Column column, String cell) {
    try {
      setAgent(cell);
    } catch (BadInputException e) {
      throw new BadInputException(column.place().get() + " has an " + e.getMessage(), e);
    }
  }

  /** Takes a cell, if its column is one of {@code series-column}. */
  void setCell(String column, String cell) {
    int index = columns.series().indexOf(column);
    if (index >= 0) {
      cells[index] = Cells.whole(cell);
    }
  }

  /** Takes the field {@code series} of a sample of deco's own shape. */
  public void setSeries(String name) {
    if (isSeriesACell) {
      cells[0] = name;
    } else {
      series = name;
    }
  }

  /** Gives a sample that names a series, but no agent, the agent that the series hashes to. */
  public void hashSeriesToAgent() {
    String name = isSeriesACell ? cells[0] : series;
    if (agent < 0 && name != null && !name.isEmpty()) {
      setAgent(names.agents().name(names.agents().hostOf(name)));
    }
  }

  /** Returns whether the row's own cells choose its agent. */
  public boolean choosesAgent() {
    return agent >= 0 || (!columns.startsNamesWithAgent() && hasCells());
  }

  private boolean hasCells() {
    for (String cell : cells) {
      if (!cell.isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /** Returns the agent as it was written; empty if the row names none. */
  public String agent() {
    return agentCell;
  }

  /** Returns the cells of {@code series-column}, which are empty where the row has none. */
  public List<String> cells() {
    return List.of(cells);
  }

  /** Returns the whole name of the series, if the row gave that. */
  public @Nullable String series() {
    return series;
  }

  SeriesNames.Place place(boolean isLabelOnly) {
    if (isLabelOnly && columns.takesNewAgents() && agent >= 0) {
      // An agent may keep several names, whose ids need not differ.
      return new SeriesNames.Place(
          agent, SeriesNames.join(List.of(names.spelling(agent, agent()))));
    }
    if (series != null || (cells.length == 0 && !columns.takesNewAgents())) {
      return new SeriesNames.Place(agent, series);
    }
    return names.place(agent, agent(), cells());
  }

  /** Gives the names to the crosses that have their columns for factors. */
  void addToCrosses(VectorBuilder features) {
    if (!schema.fields().forecasts() || schema.features().hashed().crosses().isEmpty()) {
      return;
    }
    String column = columns.agent();
    if (column != null && !agent().isEmpty()) {
      features.addFactor(column, Cells.whole(agent()));
    }
    for (int i = 0; i < columns.series().size(); i++) {
      if (!cells[i].isEmpty()) {
        features.addFactor(columns.series().get(i), cells[i]);
      }
    }
  }
}
