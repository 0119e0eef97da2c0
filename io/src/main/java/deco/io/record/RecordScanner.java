package deco.io.record;

import deco.core.rows.FieldReader;
import deco.core.rows.FlatRecord;
import deco.core.rows.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The fast route for a record: it reads the two commonest kinds without a tree. One is a plain
 * sample. The other is a flat row. A stream's rows mostly have the same fields in the same order,
 * so a few such orders are remembered from records that took the general route. The result is the
 * same on either route. For one thread.
 */
final class RecordScanner {
  private static final int MOST_ORDERS = 8;

  /** Of the records that no order fits, the first few are tried as new ones, and then few. */
  private static final int FIRST_TRIES = 2 * MOST_ORDERS;

  private static final int BETWEEN_TRIES = 1024;

  /**
   * @param avro the schema, whose fields are those of the record; null for JSON
   */
  @SuppressWarnings("ArrayRecordComponent") // Orders are never compared.
  private record Order(FlatRecord record, byte[][] names, @Nullable Schema avro) {}

  private final Row row;
  private final FieldReader reader;
  private final SampleReader samples;
  private final byte[][] sampleNames;
  private final RecordDecoder decoder;
  private final JsonScanner json = new JsonScanner();

  /** Those that have fitted recently come first. */
  private final List<Order> orders = new ArrayList<>();

  private long misses;

  RecordScanner(Row row, FieldReader reader, SampleReader samples, RecordDecoder decoder) {
    this.row = row;
    this.reader = reader;
    this.samples = samples;
    sampleNames = JsonScanner.names(samples.fields);
    this.decoder = decoder;
  }

  /** Fills the row, or returns false and leaves it as it is. */
  boolean fill(byte[] bytes, int offset, int length) {
    for (int rank = 0; rank < orders.size(); rank++) {
      Order order = orders.get(rank);
      if (fits(order, bytes, offset, length)) {
        if (rank > 0) {
          Collections.swap(orders, rank, rank - 1);
        }
        reader.fill(order.record);
        return true;
      }
    }
    @Nullable Object[] sample =
        row.schema().fields().columns().label() == null
            ? json.of(bytes, offset, length)
                .sample(
                    sampleNames, row.schema().fields().classes() == null ? SampleReader.LABEL : -1)
            : null;
    if (sample != null) {
      samples.fill(sample);
    }
    return sample != null;
  }

  /** Is told the fields that the general route has found in some bytes. */
  void remember(Set<String> fields, byte[] bytes, int offset, int length) {
    if ((++misses > FIRST_TRIES && misses % BETWEEN_TRIES != 0)
        || fields.isEmpty()
        || Envelopes.mayConcern(fields)) {
      return;
    }
    FlatRecord record = new FlatRecord(row, fields);
    Schema avro =
        SchemaId.isFramed(bytes, offset, length)
                && decoder.writer(SchemaId.read(bytes, offset))
                    instanceof WriterSchema.OfAvro writer
            ? writer.schema()
            : null;
    Order order = new Order(record, JsonScanner.names(record.names()), avro);
    if ((avro == null || hasFields(avro, record.names())) && fits(order, bytes, offset, length)) {
      if (orders.size() == MOST_ORDERS) {
        orders.remove(MOST_ORDERS - 1);
      }
      orders.add(order);
    }
  }

  private static boolean hasFields(Schema schema, List<String> names) {
    return schema.getType() == Schema.Type.RECORD
        && schema.getFields().stream().map(Schema.Field::name).toList().equals(names);
  }

  @SuppressWarnings("ReferenceEquality") // Each id has one schema object, and equals is slow.
  private boolean fits(Order order, byte[] bytes, int offset, int length) {
    if (!SchemaId.isFramed(bytes, offset, length)) {
      return json.of(bytes, offset, length).row(order.names, order.record);
    }
    SchemaId id = SchemaId.read(bytes, offset);
    int prefix = id.prefixLength();
    WriterSchema writer = decoder.writer(id);
    if (writer instanceof WriterSchema.OfAvro avro) {
      return avro.schema() == order.avro
          && AvroTrees.scan(avro.schema(), order.record, bytes, offset + prefix, length - prefix);
    }
    return !(writer instanceof WriterSchema.Unusable)
        && json.of(bytes, offset + prefix, length - prefix).row(order.names, order.record);
  }
}
