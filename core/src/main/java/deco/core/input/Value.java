package deco.core.input;

import deco.core.BadInputException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The text of one setting, with parsers for a {@link SettingType}. Their errors name the setting.
 *
 * @param numeral the part of the text that is read as a number
 */
public record Value(Setting<?> setting, String text, String numeral) {
  private static final Pattern AMOUNT = Pattern.compile("(\\d+(?:\\.\\d+)?) ?([a-z]*)");
  private static final Map<String, Long> BYTES =
      Map.of("", 1L, "b", 1L, "kb", 1L << 10, "mb", 1L << 20, "gb", 1L << 30);
  private static final Map<String, Long> MILLIS =
      Map.of(
          "ms",
          1L,
          "s",
          1000L,
          "m",
          60_000L,
          "min",
          60_000L,
          "h",
          3_600_000L,
          "d",
          86_400_000L,
          "w",
          604_800_000L);

  /** A hundred years. Sums of a time and a few durations then never overflow. */
  private static final long LONGEST_MILLIS = 36_525 * 86_400_000L;

  public Value(Setting<?> setting, String text) {
    this(setting, text, text.strip());
  }

  /** Returns the part before the first colon: {@code quantize} of {@code quantize:5}. */
  public String kind() {
    int colon = text.indexOf(':');
    return colon < 0 ? text : text.substring(0, colon);
  }

  /** Returns the part after the first colon, and refuses if there is none. */
  public String argument() {
    int colon = text.indexOf(':');
    if (colon < 0 || colon == text.length() - 1) {
      throw refusal("it needs a value after a colon. " + setting.help());
    }
    return text.substring(colon + 1);
  }

  /** Returns this value with its {@link #argument} as the part to read as a number. */
  public Value parameter() {
    return new Value(setting, text, argument().strip());
  }

  /** Reads a whole number in a range. */
  public long whole(long least, long most) {
    String expected =
        "expected a whole number"
            + (least == Long.MIN_VALUE ? "" : " from " + least)
            + (most == Long.MAX_VALUE ? "" : " to " + most)
            + ".";
    try {
      long number = Long.parseLong(numeral());
      if (number < least || number > most) {
        throw refusal(expected);
      }
      return number;
    } catch (NumberFormatException e) {
      throw refusal(expected);
    }
  }

  /** Reads a count from 1. */
  public int count(int most) {
    return (int) whole(1, most);
  }

  /** Reads a number above 0. */
  public double positive(double most) {
    String expected = "expected a number above 0 and at most " + Texts.number(most) + ".";
    try {
      double number = new BigDecimal(numeral()).doubleValue();
      if (number <= 0 || number > most) {
        throw refusal(expected);
      }
      return number;
    } catch (NumberFormatException e) {
      throw refusal(expected);
    }
  }

  public Path path() {
    if (text.isBlank() || text.equals("-") || text.contains("://") || text.contains("\0")) {
      throw refusal("expected a path. " + setting.help());
    }
    return Path.of(text);
  }

  public boolean isOn() {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "on", "yes" -> true;
      case "false", "off", "no" -> false;
      default -> throw refusal("expected true or false.");
    };
  }

  public long bytes() {
    return amount(BYTES, "a size such as 64MB");
  }

  public Duration duration() {
    return Duration.ofMillis(
        Math.min(LONGEST_MILLIS, amount(MILLIS, "a duration such as 500ms, 1s, 5min, 2h or 7d")));
  }

  /** Reads a duration that may also be zero. */
  public Duration durationOrZero() {
    return numeral.matches("0+ ?(ms|s|m|min|h|d|w)?") ? Duration.ZERO : duration();
  }

  private long amount(Map<String, Long> units, String expected) {
    Matcher match = AMOUNT.matcher(numeral.toLowerCase(Locale.ROOT));
    Long unit = match.matches() ? units.get(match.group(2)) : null;
    long amount = unit == null ? 0 : (long) (Double.parseDouble(match.group(1)) * unit);
    if (amount <= 0) {
      throw refusal("expected " + expected + ".");
    }
    return amount;
  }

  /** Reads distinct names with commas between them. A backslash makes the next character plain. */
  public List<String> names() {
    Set<String> names = new LinkedHashSet<>();
    StringBuilder name = new StringBuilder();
    for (int i = 0; i <= text.length(); i++) {
      if (i < text.length() && text.charAt(i) != ',') {
        i += text.charAt(i) == '\\' && i + 1 < text.length() ? 1 : 0;
        name.append(text.charAt(i));
        continue;
      }
      String whole = name.toString().strip();
      if (whole.isEmpty() && (i < text.length() || names.isEmpty())) {
        throw refusal("a name is empty.");
      }
      if (!whole.isEmpty() && !names.add(whole)) {
        throw refusal(Texts.quote(whole) + " is listed twice.");
      }
      name.setLength(0);
    }
    return List.copyOf(names);
  }

  /** Writes names so that {@link #names} reads them back, and never as one number. */
  public static String join(Collection<String> names) {
    return names.stream()
        .map(name -> name.replace("\\", "\\\\").replace(",", "\\,"))
        .collect(Collectors.joining(",", "", names.size() == 1 ? "," : ""));
  }

  /** Returns the refusal of a value that is none of the setting's choices. */
  public BadInputException unknown() {
    return refusal("there is no such choice. " + setting.help());
  }

  public BadInputException refusal(String why) {
    return new BadInputException(
        "Cannot use " + setting.key() + " " + Texts.quote(text) + ": " + why);
  }
}
