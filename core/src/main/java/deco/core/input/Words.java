package deco.core.input;

import java.text.Normalizer;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;

/**
 * Splits running text of any script into its different words. Saved models depend on the result, so
 * it must never change.
 */
public final class Words {
  /**
   * Scripts that put no spaces between words. Each two characters in a row count as a word there.
   */
  private static final Set<Character.UnicodeScript> UNSPACED =
      EnumSet.of(
          Character.UnicodeScript.HAN,
          Character.UnicodeScript.HIRAGANA,
          Character.UnicodeScript.KATAKANA,
          Character.UnicodeScript.THAI,
          Character.UnicodeScript.LAO,
          Character.UnicodeScript.KHMER,
          Character.UnicodeScript.MYANMAR,
          Character.UnicodeScript.TIBETAN);

  private static final int FIRST_UNSPACED = 0x0E00;

  private enum Kind {
    SPACED,
    UNSPACED,
    SYMBOL,
    OTHER
  }

  private Words() {}

  /**
   * Returns the runs of letters and digits in lower case, and each sign of a currency and each
   * pictograph.
   */
  public static Set<String> of(String text) {
    int[] points =
        Normalizer.normalize(text, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .codePoints()
            .toArray();
    Set<String> words = new LinkedHashSet<>();
    int start = 0;
    while (start < points.length) {
      Kind kind = kind(points[start]);
      int end = start + 1;
      while (end < points.length
          && kind.compareTo(Kind.SYMBOL) < 0
          && (kind(points[end]) == kind || isMark(points[end]))) {
        end++;
      }
      int length = kind == Kind.UNSPACED ? Math.min(2, end - start) : end - start;
      for (int at = start; kind != Kind.OTHER && at + length <= end; at++) {
        words.add(new String(points, at, length));
      }
      start = end;
    }
    return words;
  }

  /** Returns whether a character is a letter of a script without spaces. */
  public static boolean isUnspaced(int point) {
    return kind(point) == Kind.UNSPACED;
  }

  private static boolean isMark(int point) {
    return Character.getType(point) == Character.NON_SPACING_MARK
        || Character.getType(point) == Character.COMBINING_SPACING_MARK;
  }

  private static Kind kind(int point) {
    if (Character.isLetterOrDigit(point)) {
      return point >= FIRST_UNSPACED
              && (UNSPACED.contains(Character.UnicodeScript.of(point)) || point == 'ー')
          ? Kind.UNSPACED
          : Kind.SPACED;
    }
    return Character.getType(point) == Character.CURRENCY_SYMBOL
            || Character.getType(point) == Character.OTHER_SYMBOL
        ? Kind.SYMBOL
        : Kind.OTHER;
  }
}
