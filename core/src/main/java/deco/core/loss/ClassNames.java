package deco.core.loss;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.settings.SettingType;
import deco.core.settings.Value;
import java.io.Serializable;
import java.util.List;

/**
 * The setting {@code classes}: the names of two classes. The positive one is label 1, and the other
 * 0.
 */
public record ClassNames(String negative, String positive) implements Serializable {
  public static final SettingType<ClassNames> TYPE =
      SettingType.of(
          ClassNames::parse, (classes, text) -> List.of(classes.negative, classes.positive));

  private static ClassNames parse(Value value) {
    List<String> names = value.names();
    if (names.size() != 2) {
      throw value.refusal("expected two names, the positive class last.");
    }
    return new ClassNames(names.get(0), names.get(1));
  }

  /** Returns the label for a class's name, and refuses any other text. */
  public double label(String text) {
    // Tools that keep whole numbers as floats write class 2 as 2.0.
    for (String name : List.of(text.strip(), text.strip().replaceFirst("(?<=\\d)\\.0+$", ""))) {
      if (contains(name)) {
        return name.equals(positive) ? 1 : 0;
      }
    }
    throw new BadInputException(
        "the label is "
            + Texts.quote(text)
            + ", but the classes are "
            + Texts.quote(negative)
            + " and "
            + Texts.quote(positive));
  }

  public boolean contains(String name) {
    return name.equals(positive) || name.equals(negative);
  }

  public String name(double label) {
    return label == 1 ? positive : negative;
  }
}
