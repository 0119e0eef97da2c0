package deco.io.file;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.network.LearnerSettings;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The labels of a file or a topic, as far as {@code auto} needs them to choose the loss. */
public final class LabelStatistics {
  private static final int MOST_KEPT = 12;
  private static final List<Set<Double>> CLASS_NUMBERS =
      List.of(Set.of(0.0, 1.0), Set.of(-1.0, 1.0), Set.of(1.0, 2.0));

  private final Set<String> values =
      new TreeSet<>(String.CASE_INSENSITIVE_ORDER.thenComparing(Comparator.naturalOrder()));
  private long numbers;
  private long texts;

  public void add(String text) {
    String label = text.strip();
    if (label.isEmpty()) {
      return;
    }
    boolean isNumber = Cells.mark(Cells.label(label)) != null;
    numbers += isNumber ? 1 : 0;
    texts += isNumber ? 0 : 1;
    if (values.size() < MOST_KEPT) {
      values.add(label);
    }
  }

  /** Returns whether the labels have had fewer than two values, and so could be of any kind. */
  public boolean isTooFew() {
    return values.size() < 2;
  }

  /** Returns whether the learner leaves it to the labels what the loss or the classes are. */
  public static boolean areNeeded(Settings settings) {
    return settings.get(LearnerSettings.LEARNER).isAutomatic()
        && !settings.has(LearnerSettings.CLASSES);
  }

  /**
   * Returns the settings with the classes and the loss that the labels call for. A given loss
   * stays.
   */
  public Settings choose(Settings settings) {
    boolean classifies =
        !settings.has(LearnerSettings.LOSS) || settings.get(LearnerSettings.LOSS).classifies();
    if (classifies && (texts > numbers || (values.size() == 2 && texts > 1))) {
      if (values.size() != 2) {
        throw new BadInputException(
            "the labels are text with "
                + (values.size() == 1 ? "one value" : "more than two values")
                + ": "
                + Texts.list(values.stream().map(Texts::quote).toList())
                + ". deco learns numbers, or two classes. To learn two of them, or one that would"
                + " count as missing, such as None, give --classes.");
      }
      return settings.with(LearnerSettings.CLASSES, Value.join(values));
    }
    Set<Double> distinct =
        values.stream()
            .map(label -> Cells.number(Cells.label(label), false) + 0.0)
            .filter(number -> !number.isNaN())
            .collect(Collectors.toSet());
    boolean areClasses = values.size() < MOST_KEPT && CLASS_NUMBERS.contains(distinct);
    return areClasses && !settings.has(LearnerSettings.LOSS)
        ? settings.with(LearnerSettings.LOSS, "logistic")
        : settings;
  }

  Settings choose(Settings settings, TextFile file) {
    try {
      return choose(settings);
    } catch (BadInputException e) {
      throw file.refusal(String.valueOf(e.getMessage()));
    }
  }
}
