package deco.core.input;

import deco.core.BadInputException;
import java.io.Serializable;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The setting {@code classes}. A class's label is its place in the list, from 0, so of two classes
 * the last is the positive one.
 *
 * @param takesSpellings whether a label may differ from its class in case or spaces
 */
public record ClassNames(List<String> names, boolean takesSpellings) implements Serializable {
  public static final SettingType<ClassNames> TYPE =
      SettingType.of(ClassNames::parse, (classes, text) -> classes.names);

  private static final Pattern ZERO_FRACTION = Pattern.compile("(?<=\\d)\\.0+$");

  public ClassNames(List<String> names) {
    this(names, false);
  }

  private static ClassNames parse(Value value) {
    List<String> names =
        value.text().matches("\\d{1,3}") ? numbered(Integer.parseInt(value.text())) : value.names();
    if (names.size() < 2 || names.size() > Limits.CLASSES) {
      throw value.refusal(
          "expected from 2 to "
              + Limits.CLASSES
              + " names, or how many numbered classes there are. Of two, the positive class is"
              + " last.");
    }
    return new ClassNames(List.copyOf(names));
  }

  /** Returns the names of so many classes that have only numbers. */
  public static List<String> numbered(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  /** Returns the label for a class's name, and refuses any other text. */
  public double label(String text) {
    int label = names.indexOf(text.strip());
    // Tools that keep whole numbers as floats write class 2 as 2.0.
    label =
        label >= 0
            ? label
            : names.indexOf(
                ZERO_FRACTION
                    .matcher(Normalizer.normalize(text.strip(), Normalizer.Form.NFC))
                    .replaceFirst(""));
    label = label < 0 && takesSpellings ? speltAlike(text) : label;
    if (label < 0) {
      throw new BadInputException(
          "the label is "
              + Texts.quote(text)
              + ", but the classes are "
              + this
              + ". To add a class, list it last in --classes, and resume or use --start-from");
    }
    return label;
  }

  /** Returns the only class that is spelt like the text, or -1. */
  private int speltAlike(String text) {
    String folded = Spellings.fold(text);
    int[] alike =
        IntStream.range(0, names.size())
            .filter(label -> Spellings.fold(names.get(label)).equals(folded))
            .toArray();
    return alike.length == 1 ? alike[0] : -1;
  }

  /**
   * Returns whether these are some earlier classes, and then more. Earlier labels keep their
   * meaning.
   */
  public boolean addsTo(ClassNames earlier) {
    return names.size() > earlier.names.size()
        && names.subList(0, earlier.names.size()).equals(earlier.names);
  }

  /** Says how a job that had these classes can get the wanted ones. */
  public String howToGrowTo(ClassNames wanted) {
    List<String> all = Stream.concat(names.stream(), wanted.names.stream()).distinct().toList();
    return "A job keeps its classes in their order, and new ones come last: --classes "
        + Texts.quote(Value.join(all));
  }

  public boolean contains(String name) {
    return names.contains(name);
  }

  public String name(double label) {
    return names.get(names.size() == 2 && label != 1 ? 0 : (int) label);
  }

  /** Returns each class's name with its value, in order. */
  public Map<String, Double> byName(List<Double> values) {
    Map<String, Double> named = new LinkedHashMap<>();
    names.forEach(name -> named.put(name, values.get(named.size())));
    return named;
  }

  @Override
  public String toString() {
    return names.size() == 2
        ? Texts.quote(names.get(0)) + " and " + Texts.quote(names.get(1))
        : Texts.quoteAll(names);
  }
}
