package deco.jobs.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.BadInputException;
import deco.io.json.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * Carries a model that is too large for one Kafka record in several: it is compressed with gzip and
 * cut into parts, each under a key of its own.
 *
 * <p>A whole model may be followed by numbered changes, which travel in the same way. Each has only
 * the series that differ from the model before it.
 *
 * <p>A record has {@code format}, {@code version}, {@code part}, {@code parts}, and its piece as
 * {@code gzip} in Base64. That of a change also has {@code change} and {@code records_before}.
 */
public final class ModelParts {
  private static final int VERSION = 1;

  /** Changes of this version may leave out parts of an agent that are as before. */
  private static final int CHANGES_VERSION = 2;

  private static final String PART = "deco-model-part";
  private static final String CHANGES = "deco-model-changes";

  /** In Base64, this still fits in a record of 1 MB. */
  private static final int LARGEST_PART = 700_000;

  /** Room for a part's other fields. */
  private static final int FIELD_BYTES = 160;

  /**
   * A document whose parts have all come.
   *
   * @param change 0 for a whole model, and from 1 on for the changes that follow it
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Document(int change, boolean isCompressed, byte[] content) {
    public byte[] bytes() throws IOException {
      if (!isCompressed) {
        return content;
      }
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(content))) {
        return in.readAllBytes();
      }
    }
  }

  /** Writes a document. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private ByteArrayOutputStream gathered = new ByteArrayOutputStream();
  private int expected;
  private int change;

  /**
   * Hands over the records for a document, and returns how many they were.
   *
   * @param recordBytes the most bytes of each record
   * @param change its {@link Document#change}
   * @param before how many records have gone out from the last whole model's first on. Only changes
   *     use it.
   * @param onProgress is run now and then before the first record is ready
   */
  public static int split(
      Content document,
      int recordBytes,
      int change,
      int before,
      Runnable onProgress,
      Consumer<byte[]> records) {
    ArrayDeque<byte[]> packed = new ArrayDeque<>();
    int size = Math.max(1, Math.min(LARGEST_PART, (recordBytes - FIELD_BYTES) / 4 * 3));
    Pieces pieces =
        new Pieces(
            size,
            piece -> {
              packed.add(piece);
              onProgress.run();
            });
    try (GZIPOutputStream gzip = new QuickGzip(pieces)) {
      document.writeTo(gzip);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    packed.add(pieces.last());
    int parts = packed.size();
    for (int part = 0; part < parts; part++) {
      ObjectNode record =
          Json.object()
              .put("format", change == 0 ? PART : CHANGES)
              .put("part", part)
              .put("parts", parts)
              .put("version", change == 0 ? VERSION : CHANGES_VERSION);
      if (change > 0) {
        record.put("change", change).put("records_before", before);
      }
      records.accept(Json.line(record.put("gzip", packed.remove())));
    }
    return parts;
  }

  /** Most of a model is numbers in Base64, which a longer search hardly shrinks. */
  private static final class QuickGzip extends GZIPOutputStream {
    QuickGzip(OutputStream out) throws IOException {
      super(out, 1 << 16);
      def.setLevel(Deflater.BEST_SPEED);
    }
  }

  private static boolean isPart(byte[] record) {
    String start = new String(record, 0, Math.min(record.length, 64), UTF_8);
    return Stream.of(PART, CHANGES)
        .anyMatch(format -> start.startsWith("{\"format\":\"" + format + "\",\"part\":"));
  }

  /** Returns what sets a record's key apart from those of the other parts and changes. */
  public static String keySuffix(byte[] record) {
    if (!isPart(record)) {
      return "";
    }
    JsonNode part = Json.parse(record);
    return (part.has("change") ? "-change-" + part.path("change").asInt() : "")
        + "-"
        + part.path("part").asInt();
  }

  /** Given a topic's last record, returns how many of its last records hold the newest model. */
  public static int count(byte[] record) {
    if (!isPart(record)) {
      return 1;
    }
    JsonNode part = Json.parse(record);
    int parts = part.path("parts").asInt();
    int soFar = part.path("records_before").asInt() + part.path("part").asInt() + 1;
    // Without transactions, a whole model may still be on its way. The one before it, with its
    // changes, is about twice as long.
    return part.has("change") || soFar == parts ? soFar : soFar + 3 * parts;
  }

  /** Takes the topic's next record, and returns the document that it is or that it completes. */
  public Optional<Document> add(byte[] record) throws IOException {
    if (!isPart(record)) {
      return Optional.of(new Document(0, false, record));
    }
    JsonNode part = Json.parse(record);
    int version = part.path("version").asInt();
    if (version < VERSION
        || version > (part.has("change") ? CHANGES_VERSION : VERSION)
        || !part.path("gzip").isTextual()) {
      throw new BadInputException(
          "A part of the model is damaged, or from a later release than this.");
    }
    int number = part.path("part").asInt();
    if (number != expected || part.path("change").asInt() != change) {
      gathered.reset();
      expected = 0;
      change = part.path("change").asInt();
    }
    if (number == expected) {
      gathered.write(part.path("gzip").binaryValue());
      expected++;
    }
    if (expected == 0 || expected < part.path("parts").asInt()) {
      return Optional.empty();
    }
    Document document = new Document(change, true, gathered.toByteArray());
    gathered = new ByteArrayOutputStream();
    expected = 0;
    return Optional.of(document);
  }
}
