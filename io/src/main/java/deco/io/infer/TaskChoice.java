package deco.io.infer;

import deco.core.input.Limits;
import deco.core.input.Settings;
import deco.core.input.Spellings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.paper.Loss;
import deco.core.plan.ExpertChoice;
import deco.core.plan.LearnerSettings;
import java.util.List;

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

  static void choose(Profile profile, Draft draft) {
    Settings given = draft.given;
    LabelStatistics labels = profile.labels;
    if (!isOpen(given) && !needsNames(labels, given)) {
      return;
    }
    boolean hasLoss = given.has(LearnerSettings.LOSS);
    if (profile.awaitsLabels()) {
      if (!hasLoss) {
        draft.note(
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
    } else if (!hasLoss && draft.recipe.followsGuesses() && labels.areMixed()) {
      chooseClasses(labels, labels.values(), Limits.CLASSES, draft);
      draft.note(
          "The labels are %s, so each is a class. To refuse the rows of some, list the others in"
              + " --classes; for amounts, give --loss absolute.",
          Texts.quoteAll(draft.get(LearnerSettings.CLASSES).names()));
    } else if (!hasLoss && labels.areTwoNumberedClasses()) {
      draft.setLogisticLoss();
    } else if (mayBeClasses(labels, draft)) {
      draft.notes.add(offerOfClasses(labels));
    }
  }

  private static String offerOfClasses(LabelStatistics labels) {
    return "The labels are a few whole numbers, and are taken as amounts. If they stand for"
        + " classes, give --classes "
        + Value.join(labels.numbered())
        + ".";
  }

  /** Returns whether the forecaster gets mostly zeros, as from an item that rarely sells. */
  private static boolean isIntermittent(LabelStatistics labels, Draft draft) {
    return ExpertChoice.isForecaster(draft.settings()) && labels.areMostlyZero();
  }

  /** Once the engine is chosen, such labels are known to be counts, and no classes. */
  static void noteZeros(LabelStatistics labels, Draft draft) {
    if (isIntermittent(labels, draft) && draft.get(LearnerSettings.LOSS) instanceof Loss.Absolute) {
      draft.notes.remove(offerOfClasses(labels));
      draft.note(
          "Most labels are zero. A prediction is a median, and so is often zero too. For totals,"
              + " add up each forecast's mean.");
    }
  }

  private static void chooseClasses(
      LabelStatistics labels, List<String> found, int most, Draft draft) {
    if (labels.values().isEmpty()) {
      throw draft.refusal("there are no labels to find the classes in.");
    }
    List<String> classes = bySpelling(labels, found, draft);
    if (classes.size() < 2 || classes.size() > most || labels.values().size() > Limits.CLASSES) {
      throw draft.refusal(
          "the labels %s %s: %s. To learn some of them, or one that would count as missing, such as"
              + " None, give --classes.",
          labels.areText() ? "are text with" : "have",
          classes.size() < 2 ? "one value" : "more than " + most + " values",
          Texts.quoteAll(labels.values()));
    }
    draft.setClasses(classes);
  }

  /**
   * Returns the classes. Of spellings that differ only in case or spaces, {@code auto} keeps the
   * commonest, from its second recipe on.
   */
  private static List<String> bySpelling(LabelStatistics labels, List<String> found, Draft draft) {
    List<String> commonest = labels.commonestSpellings();
    boolean merges =
        draft.recipe.followsGuesses()
            && found.equals(labels.values())
            && commonest.size() > 1
            && commonest.size() < found.size();
    if (merges) {
      draft.note(
          "The labels %s count as other spellings of %s. To keep them apart, list them all in"
              + " --classes.",
          Texts.quoteAll(found.stream().filter(label -> !commonest.contains(label)).toList()),
          Texts.quoteAll(commonest));
    }
    List<String> classes = merges ? commonest : found;
    Spellings spellings = new Spellings("the labels");
    classes.stream()
        .flatMap(name -> spellings.add(name).stream())
        .findFirst()
        .ifPresent(draft.notes::add);
    return classes;
  }

  /** Returns whether labels that were taken as amounts may be classes. */
  private static boolean mayBeClasses(LabelStatistics labels, Draft draft) {
    return draft.isAutomatic()
        && !draft.has(LearnerSettings.LOSS)
        && !draft.has(LearnerSettings.CLASSES)
        && labels.mayBeNumberedClasses()
        && !isIntermittent(labels, draft);
  }

  static LabelHints hints(LabelStatistics labels, Draft draft) {
    String classes = mayBeClasses(labels, draft) ? Value.join(labels.numbered()) : null;
    return new LabelHints(labels.wordFor(1).orElse(null), labels.wordFor(0).orElse(null), classes);
  }
}
