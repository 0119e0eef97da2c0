package deco.io.record;

import com.fasterxml.jackson.core.JsonParser;
import deco.core.BadInputException;
import deco.core.Rejection;
import deco.core.plan.RowColumns;
import deco.core.rows.Cell;
import deco.core.rows.FieldReader;
import deco.core.rows.Flattener;
import deco.core.rows.Row;
import deco.io.json.JsonBytes;
import deco.io.json.SampleParser;
import java.io.IOException;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fills a row from a Kafka value or a line. With the setting {@code label} its fields are columns,
 * and otherwise it is deco's own sample. A record to score may be either. For one thread.
 */
public final class RecordParser {
  private final Row row;
  private final RowColumns columns;
  private final RecordDecoder decoder;
  private final SampleParser samples;
  private final FieldReader rows;
  private final FlatRecords flatRecords;
  private final Consumer<String> warnings;
  private boolean hasMetBookkeeping;

  public RecordParser(Row row, RecordDecoder decoder, Consumer<String> warnings) {
    this.row = row;
    this.decoder = decoder;
    this.warnings = warnings;
    columns = row.schema().fields().columns();
    samples = new SampleParser(row);
    rows = new FieldReader(row, warnings);
    flatRecords = new FlatRecords(row, rows, decoder);
  }

  /**
   * Fills the row from some bytes. Returns false for a record that holds none, such as a delete.
   */
  public boolean fill(byte[] bytes, int offset, int length) {
    boolean takesOnlyRows = columns.label() != null && !columns.isScoring();
    if (!takesOnlyRows && !columns.isOfRecords() && fillsAsItStands(bytes, offset, length)) {
      return true;
    }
    if (flatRecords.fill(bytes, offset, length)) {
      return true;
    }
    Map<String, @Nullable Object> fields = decoder.fields(bytes, offset, length);
    if (fields == null || passesOver(fields)) {
      return false;
    }
    if (takesOnlyRows || (columns.isScoring() && isRow(fields))) {
      Map<String, Cell> cells = Flattener.flatten(fields);
      rows.fill(cells);
      flatRecords.remember(cells.keySet(), bytes, offset, length);
      return true;
    }
    try (JsonParser tokens = JsonTrees.tokens(RecordDecoder.withFlatFeatures(fields))) {
      samples.fill(tokens);
      return true;
    } catch (IOException e) {
      throw JsonBytes.refusal(e);
    }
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

  /** Reads a plain sample without a tree. Returns false if the record may be something else. */
  private boolean fillsAsItStands(byte[] bytes, int offset, int length) {
    if (SchemaId.isFramed(bytes, offset, length) || Envelopes.starts(bytes, offset, length)) {
      return false;
    }
    try {
      samples.fill(bytes, offset, length);
      return true;
    } catch (BadInputException e) {
      // Nearly all samples are plain, so only one that fails is searched for unions and columns.
      if (length == 0 || (columns.label() == null && PlainSamples.isPlain(bytes, offset, length))) {
        throw e;
      }
      return false;
    }
  }

  /**
   * A row may have a field that is named like one of a sample's. It is then told by its other
   * fields.
   */
  private boolean isRow(Map<String, @Nullable Object> fields) {
    if (columns.label() == null) {
      return !RecordDecoder.isSample(fields) && !row.schema().features().isOpen();
    }
    return !RecordDecoder.isSample(fields) || rows.hasFeatures(Flattener.flatten(fields).keySet());
  }

  /** Returns the stand-in for a record that holds no row, by which it is counted. */
  public static Rejection passedOver(String place) {
    return new Rejection(place, "it is a delete or a tombstone", null, null, true);
  }
}
