package deco.io.infer;

import deco.core.input.Limits;
import deco.core.input.Settings;
import deco.core.input.Spellings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.paper.Loss;
import deco.core.plan.LearnerSettings;
import java.util.List;
import java.util.Optional;

/** Chooses the classes and the loss that the labels call for. A given loss stays. */
final class TaskChoice {
  private TaskChoice() {}

  /** Returns whether the learner leaves it to the labels what the loss or the classes are. */
  static boolean isOpen(Settings settings) {
    return (settings.get(LearnerSettings.LEARNER).isAutomatic() || isSoftmax(settings))
        && !settings.has(LearnerSettings.CLASSES);
  }

  /** Returns whether the labels are two names, which no learner can take as they are. */
  static boolean needsNames(LabelStatistics labels, Settings settings) {
    return labels.areTwoNames() && !settings.has(LearnerSettings.CLASSES) && mayClassify(settings);
  }

  static boolean mayClassify(Settings settings) {
    return !settings.has(LearnerSettings.LOSS) || settings.get(LearnerSettings.LOSS).classifies();
  }

  static boolean isSoftmax(Settings settings) {
    return settings.get(LearnerSettings.LOSS) instanceof Loss.Softmax;
  }

  static void choose(DataProfile profile, Draft draft) {
    Settings given = draft.given;
    LabelStatistics labels = profile.labels;
    if (!isOpen(given) && !needsNames(labels, given)) {
      return;
    }
    boolean hasLoss = given.has(LearnerSettings.LOSS);
    if (profile.awaitsLabels()) {
      if (!hasLoss) {
        draft.notes.add(
            "The topic does not yet show what its labels are, so they are taken as numbers. For two"
                + " classes, start again with --loss logistic, or with --classes if they have"
                + " names.");
      }
    } else if (isSoftmax(given) || (mayClassify(given) && labels.areText())) {
      chooseClasses(
          labels,
          labels.areText() ? labels.values() : labels.numbered(),
          isSoftmax(given) || !hasLoss ? Limits.CLASSES : 2,
          draft);
    } else if (!hasLoss && draft.followsGuesses() && labels.areMixed()) {
      chooseClasses(labels, labels.values(), Limits.CLASSES, draft);
      draft.notes.add(
          "The labels are "
              + Texts.quoteAll(draft.get(LearnerSettings.CLASSES).names())
              + ", so each is a class. To refuse the rows of some, list the others in --classes;"
              + " for amounts, give --loss absolute.");
    } else if (!hasLoss && labels.areTwoNumberedClasses()) {
      draft.choose(LearnerSettings.LOSS, "logistic");
    } else {
      classesToSuggest(labels, draft)
          .ifPresent(
              classes ->
                  draft.notes.add(
                      "The labels are a few whole numbers, and are taken as amounts. If they stand"
                          + " for classes, give --classes "
                          + classes
                          + "."));
    }
  }

  private static void chooseClasses(
      LabelStatistics labels, List<String> found, int most, Draft draft) {
    if (labels.values().isEmpty()) {
      throw draft.origin.refusal("there are no labels to find the classes in.");
    }
    List<String> classes = bySpelling(labels, found, draft);
    if (classes.size() < 2 || classes.size() > most || labels.values().size() > Limits.CLASSES) {
      throw draft.origin.refusal(
          "the labels "
              + (labels.areText() ? "are text with " : "have ")
              + (classes.size() < 2 ? "one value" : "more than " + most + " values")
              + ": "
              + Texts.quoteAll(labels.values())
              + ". To learn some of them, or one that would count as missing, such as None, give"
              + " --classes.");
    }
    draft.choose(LearnerSettings.CLASSES, Value.join(classes));
  }

  /**
   * Returns the classes. Of spellings that differ only in case or spaces, {@code auto} keeps the
   * commonest, from its second recipe on.
   */
  private static List<String> bySpelling(LabelStatistics labels, List<String> found, Draft draft) {
    List<String> commonest = labels.commonestSpellings();
    boolean merges =
        draft.followsGuesses()
            && found.equals(labels.values())
            && commonest.size() > 1
            && commonest.size() < found.size();
    if (merges) {
      draft.notes.add(
          "The labels "
              + Texts.quoteAll(found.stream().filter(label -> !commonest.contains(label)).toList())
              + " count as other spellings of "
              + Texts.quoteAll(commonest)
              + ". To keep them apart, list them all in --classes.");
    }
    List<String> classes = merges ? commonest : found;
    Spellings spellings = new Spellings("the labels");
    classes.stream()
        .flatMap(name -> spellings.add(name).stream())
        .findFirst()
        .ifPresent(draft.notes::add);
    return classes;
  }

  /** Returns the value for {@code classes}, if labels that were taken as amounts may be those. */
  static Optional<String> classesToSuggest(LabelStatistics labels, Draft draft) {
    return draft.isAutomatic()
            && !draft.has(LearnerSettings.LOSS)
            && !draft.has(LearnerSettings.CLASSES)
            && labels.mayBeNumberedClasses()
        ? Optional.of(Value.join(labels.numbered()))
        : Optional.empty();
  }
}
