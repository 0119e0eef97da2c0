package deco.io.infer;

import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.input.TextReading;
import deco.core.input.Texts;
import deco.core.linear.FeatureSpace;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** What the first pass over a file saw in one column: numbers or text, and which values. */
final class ColumnStatistics {
  private static final int MOST_CATEGORIES = 10_000;
  private static final int FEW_CATEGORIES = 32;

  /** Running text has at least this many spaces in a value, on average. */
  private static final int SPACES_OF_TEXT = 3;

  private static final int LETTERS_A_WORD = 3;
  private static final int FEWEST_IDS = 100;
  private static final double UNIQUE = 0.995;

  // Text among numbers is no mistake if so many cells have it, and more than one in so many. In a
  // column with few values, a few more cells are enough in any share.
  private static final int FEWEST_TEXTS = 3;
  private static final int MISTAKES = 100;
  private static final int FEWEST_CODES = 10;
  private static final int LONGEST_WORD = 100;

  /** A value that comes so many times on average can be learned as a whole. */
  private static final int OFTEN = 10;

  private static final Pattern BASE64 = Pattern.compile("[A-Za-z\\d+/]{2,22}={0,2}");

  private final KeptValues values = new KeptValues();

  /** The first few different texts. */
  private final Set<String> words = new TreeSet<>();

  private boolean hasFractions;
  private boolean lacksValues;
  private boolean isTakenAsText;

  /** Cells that read as missing, and that {@code auto} takes as categories in a column of text. */
  private final Set<String> missingSpellings = new TreeSet<>();

  private final RoundingCheck rounding = new RoundingCheck();

  /** How many values there had been when the last distinct one was kept. */
  private long seenWhenKept;

  private boolean isAllBase64 = true;
  private boolean hasBase64Marks;
  private long numbers;
  private long quotedNumbers;
  private long texts;
  private long spaces;
  private boolean hasLeadingZeros;
  private boolean hasOnlyDigits = true;
  private int width;

  /** Notes a cell that is missing where a number is expected. */
  void countMissing(String value) {
    if (!value.isEmpty() && missingSpellings.size() < FEW_CATEGORIES) {
      missingSpellings.add(value);
    }
  }

  /** Notes that the last value was a number in quotes, and was counted as text. */
  void countQuotedNumber() {
    quotedNumbers++;
  }

  void count(String value, boolean isNumber) {
    if (isNumber) {
      numbers++;
      rounding.look(value);
      hasFractions =
          hasFractions || StringUtils.containsAny(Cells.withoutZeroFraction(value), '.', ',');
    } else {
      texts++;
      countWords(value);
    }
    width = width == 0 ? value.length() : width;
    hasOnlyDigits =
        hasOnlyDigits && value.length() == width && StringUtils.containsOnly(value, "0123456789");
    hasLeadingZeros |= hasOnlyDigits && value.length() > 1 && value.charAt(0) == '0';
    if (values.size() <= MOST_CATEGORIES && (texts > 0 || values.size() < FEW_CATEGORIES)) {
      values.add(value);
      seenWhenKept = numbers + texts;
    } else {
      lacksValues = true;
    }
    isAllBase64 = isAllBase64 && value.length() % 4 == 0 && BASE64.matcher(value).matches();
    hasBase64Marks |= isAllBase64 && StringUtils.containsAny(value, '=', '+', '/');
  }

  /** Each few characters of a script without spaces count as a word. */
  private void countWords(String text) {
    int ideographs = 0;
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      spaces += letter == ' ' ? 1 : 0;
      ideographs += letter > 127 && Character.isIdeographic(letter) ? 1 : 0;
    }
    spaces += ideographs / LETTERS_A_WORD;
    if (words.size() <= FEW_CATEGORIES) {
      words.add(StringUtils.left(text, LONGEST_WORD));
    }
  }

  /** Returns how many cells are not missing. */
  long filled() {
    return numbers + texts;
  }

  /** Returns whether most cells are numbers, and too many are text for those to be mistakes. */
  boolean isMixed() {
    return isNumeric()
        && texts >= FEWEST_TEXTS
        && (texts * MISTAKES > filled() || (texts >= FEWEST_CODES && hasFewValues()));
  }

  private boolean hasFewValues() {
    return !lacksValues && values.size() <= FEW_CATEGORIES;
  }

  /** Returns whether the numbers of a mixed column look like codes, and not like amounts. */
  boolean mixesCodes() {
    return !hasFractions && (hasFewValues() || !hasFewWords());
  }

  private boolean hasFewWords() {
    return words.size() <= FEW_CATEGORIES;
  }

  /** Makes a mixed column one of text. */
  void takeAsText() {
    isTakenAsText = true;
  }

  /** Returns the first few different texts, in order. */
  List<String> words() {
    return List.copyOf(words);
  }

  /** Returns a feature for each text among the numbers, or one for all if they are many. */
  List<String> wordFeatures(String name, TextReading reading) {
    return hasFewWords() && words.stream().allMatch(word -> word.length() < LONGEST_WORD)
        ? words.stream()
            .map(word -> FeatureSpace.category(name, reading.category(word)))
            .distinct()
            .toList()
        : List.of(FeatureSpace.category(name, ""));
  }

  /** Returns whether the values are too rare to learn from, and are made of words that are not. */
  boolean holdsPhrases(long rows) {
    return !isNumeric()
        && hasManyValues(rows)
        && seenWhenKept < (long) OFTEN * values.size()
        && Phrases.shareWords(values());
  }

  /** Returns the values seen, as far as they are kept, in order. */
  List<String> values() {
    return values.sorted();
  }

  /** Returns how the older learners misread the column, which {@code auto} reads rightly. */
  List<String> misreadings(String name) {
    List<String> found = new ArrayList<>();
    String column = "The column " + Texts.quote(name);
    if (2 * quotedNumbers > texts + numbers && !holdsCodes()) {
      found.add(
          column
              + " has numbers in quotes, and each is taken as a category. --learner auto reads them"
              + " as numbers.");
    }
    if (isNumeric() && holdsCodes()) {
      found.add(
          column
              + " has digits with leading zeros, and is taken as an amount. If they are codes, give"
              + " --learner auto, or name it in --categories.");
    }
    if (isMixed()) {
      found.add(
          column
              + " has numbers and also "
              + Texts.quoteAll(words)
              + ", whose rows are refused. If all are codes, give --learner auto, or name it in"
              + " --categories.");
    }
    if (isNumeric() && rounding.changedLate()) {
      found.add(
          column
              + " is at first constant but for rounding, so this learner may be slow to find its"
              + " scale. --learner auto is not.");
    }
    if (!isNumeric()) {
      Set<String> plain = new HashSet<>();
      values().stream()
          .filter(value -> !plain.add(Cells.withPlainSpaces(value)))
          .findFirst()
          .ifPresent(
              value ->
                  found.add(
                      column
                          + " has "
                          + Texts.quote(Cells.withPlainSpaces(value))
                          + " with different kinds of space, and each spelling is a category."
                          + " --learner auto makes them one."));
      missingSpellings.stream()
          .filter(value -> value.matches("\\p{L}+") && Cells.isMissing(value))
          .findFirst()
          .ifPresent(
              value ->
                  found.add(
                      column
                          + " has "
                          + Texts.quote(value)
                          + ", which is taken as missing. If it is a category, give --learner"
                          + " auto."));
    }
    return found;
  }

  /** Returns whether the column has had numbers that differ by more than rounding. */
  boolean hasVaried() {
    return rounding.isDone();
  }

  boolean isEmpty() {
    return numbers + texts == 0;
  }

  /** Text among mostly numbers is a mistake, and its row is refused. */
  boolean isNumeric() {
    return numbers >= texts && !isTakenAsText;
  }

  /** Returns whether the values are digits of one width with leading zeros, as postal codes are. */
  boolean holdsCodes() {
    return hasOnlyDigits && hasLeadingZeros;
  }

  int distinct() {
    return values.size();
  }

  /** Returns whether most values are too rare to give each a position of its own. */
  boolean hasManyValues(long rows) {
    return lacksTooMany()
        || values.size() > MOST_CATEGORIES
        || values.size() > Math.max(FEW_CATEGORIES, rows / 10);
  }

  private boolean lacksTooMany() {
    return !values.hasAll() || (isTakenAsText && lacksValues);
  }

  /**
   * Returns whether hardly any value comes twice, as with ids of rows. A model could only learn
   * those by heart.
   */
  boolean holdsRowIds() {
    return !isNumeric()
        && !holdsRunningText()
        && spaces < texts / 2
        && values.size() >= FEWEST_IDS
        && values.size() >= UNIQUE * seenWhenKept;
  }

  /** Returns whether the values look like the bytes of decimals. */
  boolean holdsBase64() {
    return isAllBase64 && hasBase64Marks && values.size() > 2;
  }

  boolean holdsRunningText() {
    return !isNumeric()
        && spaces >= SPACES_OF_TEXT * texts
        && values.size() > Math.min(FEW_CATEGORIES, texts / 2);
  }

  String distinctInWords() {
    return values.size() > MOST_CATEGORIES
        ? "over " + MOST_CATEGORIES
        : Integer.toString(values.size());
  }

  /** Returns a feature for each value. */
  List<String> categories(String name, TextReading reading) {
    if (values.size() > MOST_CATEGORIES || !values.hasAll()) {
      throw new BadInputException(
          "The feature "
              + Texts.quote(name)
              + " has "
              + distinctInWords()
              + " different values. Set --dimension, so that they are hashed, or leave it out with"
              + " --ignore.");
    }
    return Stream.concat(
            values().stream(),
            missingSpellings.stream().filter(value -> !reading.isMissingCategory(value)))
        .map(value -> FeatureSpace.category(name, reading.category(value)))
        .sorted()
        .distinct()
        .toList();
  }
}
