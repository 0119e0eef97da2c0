package deco.io.infer;

import deco.core.input.Limits;
import deco.core.input.Texts;
import deco.io.file.Origin;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What a first pass saw in a file or a topic. It holds facts; the {@link Planner} chooses. */
abstract sealed class Profile permits TableProfile, SampleProfile, LibsvmProfile, Profile.NoRows {

  final Origin origin;

  /** Whether these were only the first rows, so that later ones may be different. */
  final boolean isSample;

  final LabelStatistics labels = new LabelStatistics();

  /** The agents that the rows name. */
  final Set<String> agents = new TreeSet<>();

  /** The rows' times, if those are read. */
  @Nullable TimeColumn eventTimes;

  /** About how many rows there are. */
  long rows;

  private final Caps caps;

  /**
   * What ends a pass as soon as it has met more classes or agents than the job could have.
   *
   * @param ofTexts whether labels that are text must be few
   * @param ofNumbers whether all labels must be, since they are classes
   * @param ofNames whether each name of an agent would become an agent
   * @param ofNumbered whether each number of an agent would
   */
  record Caps(boolean ofTexts, boolean ofNumbers, boolean ofNames, boolean ofNumbered) {
    static final Caps NONE = new Caps(false, false, false, false);
  }

  /** Records that are to be read as rows, of which there are none yet. */
  static final class NoRows extends Profile {
    NoRows(Records records) {
      super(records.origin(), records.isSample(), Caps.NONE);
    }
  }

  Profile(Origin origin, boolean isSample, Caps caps) {
    this.origin = origin;
    this.isSample = isSample;
    this.caps = caps;
  }

  /** Returns whether only later rows can show whether the labels are amounts or classes. */
  boolean awaitsLabels() {
    return isSample && labels.isTooFew();
  }

  /** Refuses labels that would be too many classes. {@code hint} ends the refusal. */
  final void requireFewClasses(long line, String hint) {
    if (labels.areTooManyForClasses()
        && (caps.ofNumbers() || (caps.ofTexts() && labels.areNearlyAllText()))) {
      String are = labels.areText() ? "are text with" : "have";
      throw origin.refusal(
          "by %s %s, the labels %s more than %s values: %s."
                  .formatted(
                      origin.unit(), line, are, Limits.CLASSES, Texts.quoteAll(labels.values()))
              + " To learn some of them, give --classes. Amounts must be numbers."
              + hint);
    }
  }

  /** Refuses too many names or numbers of agents, if each would become an agent. */
  final void requireFewAgents(long line, boolean areNames) {
    if (agents.size() > Limits.AGENTS && (areNames ? caps.ofNames() : caps.ofNumbered())) {
      throw origin.refusal(
          "by %s %s the rows name too many agents: the most agents allowed are %s."
                  .formatted(origin.unit(), line, Limits.AGENTS)
              + " With --learner auto, a few agents can share any number of names.");
    }
  }
}
