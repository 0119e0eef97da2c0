package deco.jobs.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.BadInputException;
import deco.io.json.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * Carries a model that is too large for one Kafka record in several: it is compressed with gzip and
 * cut into parts, each under a key of its own.
 */
public final class ModelParts {
  private static final int VERSION = 1;
  private static final String START = "{\"format\":\"deco-model-part\",\"part\":";

  /** In Base64, this still fits in a record of 1 MB. */
  private static final int PART_BYTES = 700_000;

  private final ByteArrayOutputStream gathered = new ByteArrayOutputStream();
  private int expected;

  /** Returns the records for a model. */
  public static List<byte[]> split(byte[] model) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip = new GZIPOutputStream(bytes)) {
      gzip.write(model);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    byte[] packed = bytes.toByteArray();
    int parts = (packed.length + PART_BYTES - 1) / PART_BYTES;
    return IntStream.range(0, parts)
        .mapToObj(
            part ->
                Json.line(
                    Json.object()
                        .put("format", "deco-model-part")
                        .put("part", part)
                        .put("parts", parts)
                        .put("version", VERSION)
                        .put(
                            "gzip",
                            Arrays.copyOfRange(
                                packed,
                                part * PART_BYTES,
                                Math.min(packed.length, (part + 1) * PART_BYTES)))))
        .toList();
  }

  private static boolean isPart(byte[] record) {
    return record.length > START.length()
        && new String(record, 0, START.length(), UTF_8).equals(START);
  }

  /** Returns what sets a record's key apart from those of the model's other parts. */
  public static String keySuffix(byte[] record) {
    return isPart(record) ? "-" + Json.parse(record).path("part").asInt() : "";
  }

  /** Returns how many records the model has that this one belongs to. */
  public static int count(byte[] record) {
    return isPart(record) ? Json.parse(record).path("parts").asInt() : 1;
  }

  /** Takes the topic's next record, and returns the model that it is or that it completes. */
  public Optional<byte[]> add(byte[] record) throws IOException {
    if (!isPart(record)) {
      return Optional.of(record);
    }
    JsonNode part = Json.parse(record);
    if (part.path("version").asInt() != VERSION || !part.path("gzip").isTextual()) {
      throw new BadInputException(
          "A part of the model is damaged, or from a later release than this.");
    }
    int number = part.path("part").asInt();
    if (number != expected) {
      gathered.reset();
      expected = 0;
    }
    if (number == expected) {
      gathered.write(part.path("gzip").binaryValue());
      expected++;
    }
    if (expected == 0 || expected < part.path("parts").asInt()) {
      return Optional.empty();
    }
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(gathered.toByteArray()))) {
      return Optional.of(in.readAllBytes());
    }
  }
}
