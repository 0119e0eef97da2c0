package deco.io.record;

import deco.core.BadInputException;
import deco.core.Rejection;
import deco.core.input.Limits;
import deco.core.plan.RowColumns;
import deco.core.rows.Cell;
import deco.core.rows.FieldReader;
import deco.core.rows.Flattener;
import deco.core.rows.Row;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fills a row from a Kafka value or a line. With the setting {@code label} its fields are columns,
 * and otherwise it is deco's own sample. A record to score may be either. For one thread.
 *
 * <p>{@link RecordScanner} is the fast route. What it does not take, {@link RecordDecoder} turns
 * into a tree. Both routes end in the same readers of rows and of samples.
 */
public final class RecordParser {
  private final Row row;
  private final RowColumns columns;
  private final RecordDecoder decoder;
  private final SampleReader samples;
  private final FieldReader rows;
  private final RecordScanner scanner;
  private final Consumer<String> warnings;
  private boolean hasMetBookkeeping;

  public RecordParser(Row row, RecordDecoder decoder, Consumer<String> warnings) {
    this.row = row;
    this.decoder = decoder;
    this.warnings = warnings;
    columns = row.schema().fields().columns();
    samples = new SampleReader(row);
    rows = new FieldReader(row, warnings);
    scanner = new RecordScanner(row, rows, samples, decoder);
  }

  /**
   * Fills the row from some bytes. Returns false for a record that holds none, such as a delete.
   */
  public boolean fill(byte[] bytes, int offset, int length) {
    if (length <= Limits.RECORD_BYTES && scanner.fill(bytes, offset, length)) {
      return true;
    }
    if (columns.isScoring()
        && columns.label() != null
        && !columns.isOfRecords()
        && fitsAsSample(bytes, offset, length)) {
      return true;
    }
    DecodedRecord record = decoder.decode(bytes, offset, length, columns.label() == null);
    if (record == null || passesOver(record.fields())) {
      return false;
    }
    if (isRow(record)) {
      Map<String, Cell> cells = Flattener.flatten(record.fields());
      rows.fill(cells);
      scanner.remember(cells.keySet(), bytes, offset, length);
    } else {
      samples.fill(record.asSample());
    }
    return true;
  }

  /** A record with nothing but the time column looks like a heartbeat, and asks for a forecast. */
  private boolean passesOver(Map<String, @Nullable Object> fields) {
    if (columns.isScoring()
        || !Envelopes.isBookkeeping(fields)
        || (fields.size() == 1 && fields.containsKey(row.schema().fields().timeField()))) {
      return false;
    }
    if (!hasMetBookkeeping) {
      hasMetBookkeeping = true;
      warnings.accept(
          "The input has Debezium's heartbeats, transaction records or schema changes. They hold no"
              + " row, and are counted as passed_over.");
    }
    return true;
  }

  /**
   * A model of a table scores samples too. But a row may have a field that is named like one of a
   * sample's, such as the list of a flat's features, which only shows when it does not fit.
   */
  private boolean fitsAsSample(byte[] bytes, int offset, int length) {
    try {
      DecodedRecord record = decoder.decode(bytes, offset, length, true);
      if (record == null || !record.isPlainSample()) {
        return false;
      }
      samples.fill(record.asSample());
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  /** A row to score that also looks like a sample is told by its other fields. */
  private boolean isRow(DecodedRecord record) {
    if (!columns.isScoring()) {
      return columns.label() != null;
    }
    if (columns.label() == null) {
      return !record.isSample() && !row.schema().features().isOpen();
    }
    return !record.isSample() || rows.hasFeatures(Flattener.flatten(record.fields()).keySet());
  }

  /** Returns the stand-in for a record that holds no row, by which it is counted. */
  public static Rejection passedOver(String place) {
    return new Rejection(place, "it is a delete or a tombstone", null, null, true);
  }
}
