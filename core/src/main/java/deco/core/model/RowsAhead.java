package deco.core.model;

import deco.core.Sample;
import deco.core.plan.SeriesNames;
import deco.core.rows.Columns;
import deco.core.rows.Row;
import java.time.OffsetDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes rows of which only the calendar and the series' names are known. For one thread. */
final class RowsAhead {
  private final SeriesNames names;
  private final Row row;

  /** Takes the names of the schema that was learned, and the columns of that for scoring. */
  RowsAhead(SeriesNames names, Columns columns) {
    this.names = names;
    row = new Row(columns);
  }

  Sample of(int agent, @Nullable String series, @Nullable OffsetDateTime time) {
    boolean readsTime = row.schema().fields().timeField() != null;
    row.clearToUnknown(time != null && readsTime ? time.toString() : null);
    List<String> naming = names.columns().naming();
    List<String> cells = names.cells(agent, series);
    for (int cell = 0; cell < Math.min(naming.size(), cells.size()); cell++) {
      row.set(row.columns().ofField(naming.get(cell)), cells.get(cell), false);
    }
    return row.toSample();
  }
}
