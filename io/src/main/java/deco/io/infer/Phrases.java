package deco.io.infer;

import deco.core.input.Words;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/** Tells short texts, in any script, from names and codes. */
final class Phrases {
  // So many values are looked at, and so many characters of each.
  private static final int VALUES = 2000;
  private static final int START = 500;

  /** A word of phrases comes in at least so many of them, on average. */
  private static final double SHARED = 2;

  private Phrases() {}

  /**
   * Returns whether most of some different values have several words, and other values have those
   * too.
   */
  static boolean shareWords(List<String> values) {
    Set<String> vocabulary = new HashSet<>();
    int step = values.size() / VALUES + 1;
    long words = 0;
    int balance = 0;
    for (int i = 0; i < values.size(); i += step) {
      String value = StringUtils.left(values.get(i), START);
      Set<String> own = Words.of(value);
      balance +=
          own.size() > 1 && hasGaps(value) && value.codePoints().anyMatch(Character::isLetter)
              ? 1
              : -1;
      words += own.size();
      vocabulary.addAll(own);
    }
    return balance > 0 && words >= SHARED * vocabulary.size();
  }

  /** Dashes and points join the parts of a code, so they do not count. */
  private static boolean hasGaps(String value) {
    return value
        .codePoints()
        .anyMatch(
            point ->
                Character.isSpaceChar(point)
                    || "\t\n,;|".indexOf(point) >= 0
                    || Words.isUnspaced(point));
  }
}
