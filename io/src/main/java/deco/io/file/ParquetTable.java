package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import blue.strategic.parquet.Hydrator;
import blue.strategic.parquet.HydratorSupplier;
import blue.strategic.parquet.ParquetReader;
import deco.core.input.Texts;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.JulianFields;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.apache.commons.csv.CSVFormat;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** A Parquet file as the text of a CSV table, so that all rules for tables hold for it. */
final class ParquetTable extends InputStream {
  static final String MAGIC = "PAR1";

  /** The other codecs need Hadoop. */
  private static final Set<CompressionCodecName> CODECS =
      EnumSet.of(
          CompressionCodecName.UNCOMPRESSED,
          CompressionCodecName.SNAPPY,
          CompressionCodecName.ZSTD);

  private final List<PrimitiveType> columns = new ArrayList<>();
  private final ParquetReader<List<String>, List<String>> rows;
  private InputStream line = InputStream.nullInputStream();

  ParquetTable(File file) throws IOException {
    try {
      ParquetMetadata footer = ParquetReader.readMetadata(file);
      requireCodecs(footer);
      for (Type field : footer.getFileMetaData().getSchema().getFields()) {
        addColumn(field);
      }
      List<String> names = columns.stream().map(Type::getName).toList();
      rows = ParquetReader.spliterator(file, HydratorSupplier.constantly(new RowCells()), names);
      setLine(names);
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }

  private static void requireCodecs(ParquetMetadata footer) throws IOException {
    for (BlockMetaData block : footer.getBlocks()) {
      for (ColumnChunkMetaData chunk : block.getColumns()) {
        if (!CODECS.contains(chunk.getCodec())) {
          throw new IOException(
              "it is Parquet with "
                  + chunk.getCodec()
                  + " compression. Save it with Snappy or Zstandard");
        }
      }
    }
  }

  private void addColumn(Type field) throws IOException {
    if (!field.isPrimitive() || field.isRepetition(Type.Repetition.REPEATED)) {
      throw new IOException(
          "its column "
              + Texts.quote(field.getName())
              + " holds lists or nested values. Flatten it, or leave it out");
    }
    // pandas saves the numbers of its rows under such a name.
    if (!field.getName().startsWith("__index_level_") || field.getLogicalTypeAnnotation() != null) {
      columns.add(field.asPrimitiveType());
    }
  }

  private static IOException damaged(RuntimeException cause) {
    return new IOException("it starts as Parquet, but is damaged or cut short", cause);
  }

  private void setLine(List<String> cells) {
    line =
        new ByteArrayInputStream(
            (CSVFormat.RFC4180.format(cells.toArray()) + "\n").getBytes(UTF_8));
  }

  private boolean hasMore() throws IOException {
    try {
      return line.available() > 0 || rows.tryAdvance(this::setLine);
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }

  @Override
  public int read() throws IOException {
    return hasMore() ? line.read() : -1;
  }

  @Override
  public int read(byte[] target, int from, int length) throws IOException {
    return hasMore() ? line.read(target, from, length) : -1;
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }

  /** The library gives dates, times and small decimals as their numbers, and all else as text. */
  private static String cell(PrimitiveType type, @Nullable Object value) {
    if (value instanceof Integer number) {
      return type.stringifier().stringify(number.intValue());
    }
    if (value instanceof Long number) {
      return type.stringifier().stringify(number.longValue());
    }
    if (value instanceof String hex
        && type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.INT96) {
      // Spark's timestamp: the nanoseconds within a Julian day.
      ByteBuffer bytes =
          ByteBuffer.wrap(HexFormat.of().parseHex(hex.substring(2))).order(ByteOrder.LITTLE_ENDIAN);
      LocalDate day = LocalDate.EPOCH.with(JulianFields.JULIAN_DAY, bytes.getInt(Long.BYTES));
      return day.atStartOfDay().plusNanos(bytes.getLong(0)).toInstant(ZoneOffset.UTC).toString();
    }
    return value == null ? "" : value.toString();
  }

  private final class RowCells implements Hydrator<List<String>, List<String>> {
    @Override
    public List<String> start() {
      return new ArrayList<>();
    }

    @Override
    public List<String> add(List<String> cells, String name, @Nullable Object value) {
      cells.add(cell(columns.get(cells.size()), value));
      return cells;
    }

    @Override
    public List<String> finish(List<String> cells) {
      return cells;
    }
  }
}
