package deco.core.input;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Puts users' text and numbers into messages. */
public final class Texts {
  private static final int LONGEST_QUOTE = 200;
  private static final int LONGEST_LIST = 10;
  private static final int MOST_TYPOS = 2;

  private Texts() {}

  /** Quotes text, cut short and with nothing in it that a terminal or a log would act on. */
  public static String quote(Object text) {
    String whole = text.toString();
    return "'"
        + plain(whole.length() > LONGEST_QUOTE ? whole.substring(0, LONGEST_QUOTE) + "..." : whole)
        + "'";
  }

  /**
   * Writes control and formatting characters as escapes. The two joiners stay where they are part
   * of the spelling, as in Persian and in emoji.
   */
  public static String plain(String text) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int type = Character.getType(c);
      boolean isSpelling = (c == 0x200C || c == 0x200D) && i > 0 && text.charAt(i - 1) > 0xFF;
      if (type == Character.CONTROL
          || (type == Character.FORMAT && !isSpelling)
          || type == Character.LINE_SEPARATOR
          || type == Character.PARAGRAPH_SEPARATOR) {
        out.append(String.format("\\u%04x", (int) c));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }

  /** Returns a failure's message as {@link #plain} text. */
  public static String reason(Throwable failure) {
    return plain(String.valueOf(failure.getMessage()));
  }

  /** Lists the first few items, and counts the rest. */
  public static String list(List<String> items) {
    int rest = items.size() - LONGEST_LIST;
    return rest <= 0
        ? String.join(", ", items)
        : String.join(", ", items.subList(0, LONGEST_LIST)) + " and " + rest + " more";
  }

  /** Lists the first few of a user's texts, each in quotes. */
  public static String quoteAll(Collection<String> texts) {
    return list(texts.stream().map(Texts::quote).toList());
  }

  /** Writes a number to six digits, for a person. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    double size = Math.abs(value);
    BigDecimal rounded =
        new BigDecimal(size >= 1e6 && size < 1e10 ? Math.rint(value) : value)
            .round(new MathContext(size >= 1e6 && size < 1e10 ? 0 : 6))
            .stripTrailingZeros();
    return size == 0 || (size >= 1e-5 && size < 1e10)
        ? rounded.toPlainString()
        : rounded.toString().replace("E+", "e").replace('E', 'e');
  }

  /** Writes a count with commas between the thousands. */
  public static String count(double value) {
    return value < 1e15 ? String.format(Locale.ROOT, "%,.0f", value) : number(value);
  }

  public static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** Writes a duration in the largest unit that divides it, as a setting would have it. */
  public static String duration(long millis) {
    long[] sizes = {86_400_000, 3_600_000, 60_000, 1000};
    List<String> units = List.of("d", "h", "min", "s");
    for (int i = 0; i < sizes.length; i++) {
      if (millis % sizes[i] == 0) {
        return millis / sizes[i] + units.get(i);
      }
    }
    return millis + "ms";
  }

  /** Returns the choice that was likely meant by text that is misspelt or cut short. */
  public static Optional<String> nearest(String text, Collection<String> choices) {
    return choices.stream()
        .filter(
            choice ->
                distance(text, choice) <= MOST_TYPOS
                    || (text.length() > MOST_TYPOS && choice.startsWith(text)))
        .min(Comparator.comparingInt(choice -> distance(text, choice)));
  }

  /** Returns the choices, with those that are most like some text first. */
  public static List<String> byLikeness(String text, Collection<String> choices) {
    return choices.stream()
        .sorted(Comparator.comparingInt(choice -> distance(text, choice)))
        .toList();
  }

  /** Returns how many characters must be added, dropped or changed to make one text the other. */
  public static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < b.length(); j++) {
        int changed = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(changed, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[b.length()];
  }

  /**
   * Returns the FNV-1a hash of text, with its bits mixed. Saved state depends on it, so it must
   * never change.
   */
  public static long hash(String text) {
    long hash = 0xCBF29CE484222325L;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x100000001B3L;
    }
    hash = (hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L;
    return hash ^ (hash >>> 32);
  }

  /** Returns which of so many buckets some text hashes to. */
  public static int bucket(String text, int buckets) {
    return (int) Long.remainderUnsigned(hash(text), buckets);
  }
}
