package deco.core.model;

import com.grack.nanojson.JsonObject;
import deco.core.BadInputException;
import deco.core.engine.PredictorSpec;
import deco.core.input.Texts;
import deco.core.state.Part;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Base64;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** How an agent's private parts stand in its entry of {@code model.json}. */
final class PartFields {
  /** The format version from which parts of any kind can be written. */
  static final int FIRST_VERSION = 3;

  /** The only part of earlier versions. */
  private static final String CORRECTION = "correction";

  private static final String PARTS = "parts";
  private static final String SERIES = "series";

  private PartFields() {}

  static Map<String, Object> write(List<Part> parts, int formatVersion) {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (Part part : parts) {
      fields.put(part.name(), formatVersion < FIRST_VERSION ? asCorrection(part) : asText(part));
    }
    return formatVersion < FIRST_VERSION ? fields : Map.of(PARTS, fields);
  }

  /** The series may be very many, so each one's text is made only as it is written. */
  static Map<String, Object> writeSeries(SortedMap<String, List<Part>> series) {
    Map<String, Object> fields =
        new AbstractMap<>() {
          @Override
          public Set<Map.Entry<String, Object>> entrySet() {
            return new AbstractSet<>() {
              @Override
              public Iterator<Map.Entry<String, Object>> iterator() {
                return series.entrySet().stream()
                    .map(
                        one ->
                            Map.<String, Object>entry(
                                one.getKey(), write(one.getValue(), FIRST_VERSION)))
                    .iterator();
              }

              @Override
              public int size() {
                return series.size();
              }
            };
          }
        };
    return series.isEmpty() ? Map.of() : Map.of(SERIES, fields);
  }

  static SortedMap<String, List<Part>> readSeries(@Nullable Object entry, PredictorSpec spec) {
    SortedMap<String, List<Part>> series = new TreeMap<>();
    if (entry instanceof JsonObject fields && fields.has(SERIES)) {
      ModelFile.field(entry, SERIES, JsonObject.class)
          .forEach((name, one) -> series.put(name, read(one, spec, FIRST_VERSION)));
    }
    return series;
  }

  private static double[] asCorrection(Part part) {
    Part.Reader numbers = part.open(1);
    return new double[] {numbers.number(), numbers.number()};
  }

  private static Map<String, Object> asText(Part part) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("version", part.version());
    fields.put("crc32", checksum(part.bytes()));
    fields.put("base64", Base64.getEncoder().encodeToString(part.bytes()));
    return fields;
  }

  private static long checksum(byte[] bytes) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes);
    return checksum.getValue();
  }

  static List<Part> read(@Nullable Object entry, PredictorSpec spec, int formatVersion) {
    if (formatVersion < FIRST_VERSION) {
      return spec.tracks()
          ? List.of(Part.of(CORRECTION, 1, out -> out.add(ModelFile.numbers(entry, CORRECTION, 2))))
          : List.of();
    }
    return ModelFile.field(entry, PARTS, JsonObject.class).entrySet().stream()
        .map(part -> fromText(part.getKey(), part.getValue()))
        .toList();
  }

  private static Part fromText(String name, @Nullable Object fields) {
    String damaged = "the part " + Texts.quote(name) + " is damaged.";
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(ModelFile.field(fields, "base64", String.class));
    } catch (IllegalArgumentException e) {
      throw new BadInputException(damaged, e);
    }
    if (checksum(bytes) != ModelFile.field(fields, "crc32", Number.class).longValue()) {
      throw new BadInputException(damaged);
    }
    return new Part(name, ModelFile.field(fields, "version", Integer.class), bytes);
  }
}
