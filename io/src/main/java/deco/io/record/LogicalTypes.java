package deco.io.record;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.rows.Cell;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Turns decimals, dates and times, as Avro, Kafka Connect and Debezium encode them, into what a
 * table would have.
 */
final class LogicalTypes {
  /** About 150 digits. */
  private static final int LONGEST_DECIMAL = 64;

  private static final String CONNECT = "org.apache.kafka.connect.data.";
  private static final String DEBEZIUM = "io.debezium.time.";

  /**
   * How PostgreSQL's driver, and so Debezium, writes the timestamps infinity and -infinity, in any
   * unit.
   */
  static final Set<String> INFINITIES = Set.of("9223372036825200000", "-9223372036832400000");

  /** About 200,000 years. Other stand-ins for infinity lie beyond, and no real time does. */
  private static final long MOST_DAYS = 73_000_000;

  private LogicalTypes() {}

  static Cell decimal(byte[] unscaled, int scale) {
    if (unscaled.length == 0 || unscaled.length > LONGEST_DECIMAL) {
      throw new BadInputException(
          "a decimal has "
              + unscaled.length
              + " bytes, and must have from 1 to "
              + LONGEST_DECIMAL);
    }
    return new Cell(new BigDecimal(new BigInteger(unscaled), scale).toString(), true);
  }

  /**
   * Returns a whole number as the time that its type makes it, or else as it is. An infinite time
   * is missing.
   */
  static @Nullable Object whole(long value, @Nullable String type) {
    try {
      return switch (type == null ? "" : type) {
        case "date", CONNECT + "Date", DEBEZIUM + "Date" ->
            isInfinite(value, ChronoUnit.DAYS) ? null : LocalDate.ofEpochDay(value).toString();
        case "time-millis", CONNECT + "Time", DEBEZIUM + "Time" -> clock(value, ChronoUnit.MILLIS);
        case "time-micros", DEBEZIUM + "MicroTime" -> clock(value, ChronoUnit.MICROS);
        case DEBEZIUM + "NanoTime" -> clock(value, ChronoUnit.NANOS);
        case "timestamp-millis", CONNECT + "Timestamp" -> instant(value, ChronoUnit.MILLIS);
        case "timestamp-micros" -> instant(value, ChronoUnit.MICROS);
        case "timestamp-nanos" -> instant(value, ChronoUnit.NANOS);
        case "local-timestamp-millis", DEBEZIUM + "Timestamp" -> local(value, ChronoUnit.MILLIS);
        case "local-timestamp-micros", DEBEZIUM + "MicroTimestamp" ->
            local(value, ChronoUnit.MICROS);
        case "local-timestamp-nanos", DEBEZIUM + "NanoTimestamp" -> local(value, ChronoUnit.NANOS);
        default -> new Cell(value, true);
      };
    } catch (DateTimeException | ArithmeticException e) {
      throw new BadInputException(
          value + " is out of range for the type " + Texts.quote(String.valueOf(type)), e);
    }
  }

  private static String clock(long value, ChronoUnit unit) {
    return LocalTime.MIDNIGHT.plus(value, unit).toString();
  }

  private static boolean isInfinite(long value, ChronoUnit unit) {
    double size = Math.abs((double) value);
    return size > 9.2233e18
        || size * unit.getDuration().toNanos() > (double) MOST_DAYS * TimeUnit.DAYS.toNanos(1);
  }

  private static @Nullable String instant(long value, ChronoUnit unit) {
    return isInfinite(value, unit) ? null : Instant.EPOCH.plus(value, unit).toString();
  }

  private static @Nullable String local(long value, ChronoUnit unit) {
    String text = instant(value, unit);
    return text == null ? null : text.replace("Z", "");
  }

  /** Returns text as it is, unless its type makes it an infinite time, which is missing. */
  static @Nullable String text(String value, @Nullable String type) {
    return type != null && type.startsWith(DEBEZIUM) && value.endsWith("infinity") ? null : value;
  }

  /** Returns a value of Kafka Connect's JSON with the types that its schema names applied. */
  static @Nullable Object apply(@Nullable Object connectSchema, @Nullable Object value) {
    Map<String, @Nullable Object> schema = JsonTrees.asObject(connectSchema);
    if (schema == null || value == null) {
      return value;
    }
    String name = String.valueOf(schema.get("name"));
    Map<String, @Nullable Object> fields = JsonTrees.asObject(value);
    if (name.equals(CONNECT + "Decimal") && value instanceof String text) {
      Map<String, @Nullable Object> parameters = JsonTrees.asObject(schema.get("parameters"));
      return decimal(text, parameters == null ? null : parameters.get("scale"));
    }
    if (name.equals("io.debezium.data.VariableScaleDecimal")
        && fields != null
        && fields.get("value") instanceof String text) {
      return decimal(text, fields.get("scale"));
    }
    Long number = schema.containsKey("name") ? JsonTrees.whole(value) : null;
    if (number != null) {
      return whole(number, name);
    }
    if (value instanceof String text) {
      return text(text, name);
    }
    if (value instanceof List<?> items) {
      return items.stream().map(item -> apply(schema.get("items"), item)).toList();
    }
    if (fields != null && schema.get("fields") instanceof List<?> declared) {
      for (Object field : declared) {
        if (field instanceof Map<?, ?> one
            && one.get("field") instanceof String key
            && fields.get(key) != null) {
          fields.put(key, apply(field, fields.get(key)));
        }
      }
    }
    return value;
  }

  private static Cell decimal(String base64, @Nullable Object scale) {
    byte[] unscaled;
    int places;
    try {
      unscaled = Base64.getDecoder().decode(base64);
      places = Integer.parseInt(scale instanceof Cell cell ? cell.text() : String.valueOf(scale));
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "the decimal " + Texts.quote(base64) + " is not Base64, or its schema has no scale", e);
    }
    return decimal(unscaled, places);
  }
}
