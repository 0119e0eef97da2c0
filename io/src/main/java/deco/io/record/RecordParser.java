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
 * <p>{@link RecordScanner} is the fast route. Of what it does not take, {@link SampleReader} parses
 * a plain sample, and {@link RecordDecoder} turns all else into a tree.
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
    if (length <= Limits.RECORD_BYTES
        && (scanner.fill(bytes, offset, length) || fillsAsPlainSample(bytes, offset, length))) {
      return true;
    }
    Map<String, @Nullable Object> fields = decoder.decode(bytes, offset, length);
    if (fields == null || passesOver(fields)) {
      return false;
    }
    if (isRow(fields)) {
      Map<String, Cell> cells = Flattener.flatten(fields);
      rows.fill(cells);
      scanner.remember(cells.keySet(), bytes, offset, length);
    } else {
      samples.fill(fields);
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
  private boolean fillsAsPlainSample(byte[] bytes, int offset, int length) {
    if ((columns.label() != null && !columns.isScoring())
        || columns.isOfRecords()
        || SchemaId.isFramed(bytes, offset, length)) {
      return false;
    }
    try {
      return samples.fill(bytes, offset, length);
    } catch (BadInputException e) {
      if (length == 0 || (columns.label() == null && SampleReader.isPlain(bytes, offset, length))) {
        throw e;
      }
      return false;
    }
  }

  /** A row to score that also looks like a sample is told by its other fields. */
  private boolean isRow(Map<String, @Nullable Object> fields) {
    if (!columns.isScoring()) {
      return columns.label() != null;
    }
    if (columns.label() == null) {
      return !SampleReader.isSample(fields) && !row.schema().features().isOpen();
    }
    return !SampleReader.isSample(fields) || rows.hasFeatures(Flattener.flatten(fields).keySet());
  }

  /** Returns the stand-in for a record that holds no row, by which it is counted. */
  public static Rejection passedOver(String place) {
    return new Rejection(place, "it is a delete or a tombstone", null, null, true);
  }
}
