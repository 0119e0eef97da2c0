package deco.core.engine;

import deco.core.input.Value;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;

/**
 * The setting {@code exclude}.
 *
 * @param ends the first and the last millisecond of each span in turn, in local time
 */
public record TimeSpans(List<Long> ends) implements Serializable {
  public static final TimeSpans NONE = new TimeSpans(List.of());

  public static TimeSpans parse(Value value) {
    List<Long> ends = new ArrayList<>();
    for (String span : value.names()) {
      String[] texts = span.split("\\.\\.", 2);
      long from = local(texts[0], LocalTime.MIN, value);
      long to = local(texts[texts.length - 1], LocalTime.MAX, value);
      if (to < from) {
        throw value.refusal("a span ends before it begins.");
      }
      ends.addAll(List.of(from, to));
    }
    return new TimeSpans(List.copyOf(ends));
  }

  private static long local(String text, LocalTime ofDate, Value value) {
    String iso = text.strip().replace(' ', 'T');
    try {
      LocalDateTime time =
          iso.contains("T") ? LocalDateTime.parse(iso) : LocalDate.parse(iso).atTime(ofDate);
      return time.toInstant(ZoneOffset.UTC).toEpochMilli();
    } catch (DateTimeParseException | ArithmeticException e) {
      throw value.refusal(
          "expected dates, or times without an offset, as in 2024-03-01..2024-03-07,2024-05-02 or"
              + " 2024-03-01T08:00..2024-03-01T12:00.");
    }
  }

  /** Takes a time as {@link SeriesTime#local} gives it. */
  public boolean contains(long localMillis) {
    for (int i = 0; i < ends.size(); i += 2) {
      if (ends.get(i) <= localMillis && localMillis <= ends.get(i + 1)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof TimeSpans spans && ends.equals(spans.ends);
  }

  /** It is saved, so it must be the same in every JVM. That of a record need not be. */
  @Override
  public int hashCode() {
    return ends.hashCode();
  }
}
