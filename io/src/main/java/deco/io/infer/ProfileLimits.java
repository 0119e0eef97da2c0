package deco.io.infer;

import deco.core.input.Limits;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import deco.io.file.Origin;
import java.util.Optional;

/**
 * Ends a first pass as soon as it has met more classes or agents than the job could have.
 *
 * @param ofTexts whether labels that are text must be few
 * @param ofNumbers whether all labels must be, since they are classes
 * @param ofNames whether each name of an agent would become an agent
 * @param ofNumbered whether each number of an agent would
 */
record ProfileLimits(boolean ofTexts, boolean ofNumbers, boolean ofNames, boolean ofNumbered) {
  static final ProfileLimits NONE = new ProfileLimits(false, false, false, false);

  static ProfileLimits ofRows(Settings settings) {
    return of(settings, !settings.has(LearnerSettings.CLASSES));
  }

  /** A sample whose label cannot be a class is refused by itself. */
  static ProfileLimits ofSamples(Settings settings) {
    return of(settings, TaskChoice.isOpen(settings) && TaskChoice.mayClassify(settings));
  }

  private static ProfileLimits of(Settings settings, boolean ofTexts) {
    boolean findsAgents = !settings.has(LearnerSettings.AGENTS);
    boolean sharesNames =
        RecordFields.of(settings).forecasts()
            && !settings
                .find(RowSettings.OTHER_AGENTS)
                .equals(Optional.of(RowSettings.OtherAgents.REFUSE));
    return new ProfileLimits(
        ofTexts,
        ofTexts && TaskChoice.isSoftmax(settings),
        findsAgents && !sharesNames,
        findsAgents && settings.get(LearnerSettings.LEARNER).isAutomatic());
  }

  /** {@code hint} ends the refusal. */
  void checkLabels(LabelStatistics labels, String hint, Origin origin, long line) {
    if (labels.areTooManyForClasses() && (ofNumbers || (ofTexts && labels.areNearlyAllText()))) {
      throw origin.refusal(
          "by "
              + origin.unit()
              + " "
              + line
              + ", the labels "
              + (labels.areText() ? "are text with" : "have")
              + " more than "
              + Limits.CLASSES
              + " values: "
              + Texts.quoteAll(labels.values())
              + ". To learn some of them, give --classes. Amounts must be numbers."
              + hint);
    }
  }

  void checkAgents(int agents, boolean areNames, Origin origin, long line) {
    if (agents > Limits.AGENTS && (areNames ? ofNames : ofNumbered)) {
      throw origin.refusal(
          "by "
              + origin.unit()
              + " "
              + line
              + " the rows name too many agents: the most agents allowed are "
              + Limits.AGENTS
              + ". With --learner auto, a few agents can share any number of names.");
    }
  }
}
