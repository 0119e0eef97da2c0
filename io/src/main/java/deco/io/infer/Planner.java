package deco.io.infer;

import deco.core.Input;
import deco.core.input.Spellings;
import deco.core.input.Texts;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.io.file.Format;
import deco.io.file.JsonLines;
import deco.io.file.Libsvm;
import deco.io.file.TextFile;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Chooses what the user left open, from the profile of a file or a topic: the task, then the
 * features, and for {@code auto} the agents and the rounds.
 */
final class Planner {
  /** Reads the input again, as samples. */
  interface Replay {
    void forEach(Format format, Schema schema, Consumer<Input> consumer);
  }

  /**
   * How the rows are read.
   *
   * @param isSettled whether more rows could change the features only by rows that are refused
   */
  record Layout(Format format, boolean isSettled) {
    static final Layout JSON = new Layout(new JsonLines(), false);
  }

  private Planner() {}

  static Plan plan(DataProfile profile, Draft draft, Replay replay) {
    if (!(profile instanceof DataProfile.NoRows)) {
      TaskChoice.choose(profile, draft);
    }
    Layout layout = chooseFeatures(profile, draft);
    boolean isSettled = layout.isSettled() && draft.notes.isEmpty();
    // Samples in a topic are for the agents and rounds that the settings or their defaults give,
    // unless new agents may come.
    if (draft.isAutomatic()
        && (!(profile instanceof SampleProfile && profile.isSample)
            || RecordFields.of(draft.settings()).columns().takesNewAgents())) {
      if (draft.has(LearnerSettings.AGENTS)) {
        RoundChoice.choose(
            consumer -> replay.forEach(layout.format(), Schema.of(draft.settings()), consumer),
            profile.isSample,
            draft);
      } else {
        chooseAgents(draft);
      }
    }
    if (draft.isAutomatic()) {
      noteSpellings(draft);
    }
    noteOrder(
        profile,
        draft,
        consumer -> replay.forEach(layout.format(), Schema.of(draft.settings()), consumer));
    return new Plan(
        layout.format(),
        draft.settings(),
        profile.rows,
        draft.notes,
        isSettled,
        LabelHints.of(profile.labels, draft));
  }

  private static void noteOrder(DataProfile profile, Draft draft, Consumer<Consumer<Input>> input) {
    if (profile instanceof TableProfile table) {
      TimeColumn times = table.times.get(table.roles.time());
      if (times != null) {
        TimeOrder.note(times, table.header.describe(table.roles.time()), input, draft);
      }
    } else if (profile instanceof SampleProfile samples
        && !samples.isSample
        && samples.timeField != null) {
      TimeOrder.note(
          samples.eventTimes, "the field " + Texts.quote(samples.timeField), input, draft);
    }
  }

  private static Layout chooseFeatures(DataProfile profile, Draft draft) {
    if (profile instanceof TableProfile table) {
      return new TablePlanner(table, draft).plan();
    }
    if (profile instanceof LibsvmProfile libsvm) {
      return planLibsvm(libsvm, draft);
    }
    if (profile instanceof SampleProfile samples) {
      new SamplePlanner(samples, draft).plan();
    } else {
      planWithoutRows(draft);
    }
    return Layout.JSON;
  }

  private static Layout planLibsvm(LibsvmProfile profile, Draft draft) {
    int first = firstIndex(profile, draft);
    boolean isOpen = draft.lacksFeatures();
    if (isOpen) {
      int most = HashingChoice.mostDimension(draft.settings());
      draft.choose(
          LearnerSettings.DIMENSION, Math.max(1, Math.min(most, profile.largest + 1 - first)));
    }
    if (!draft.has(LearnerSettings.DIMENSION)) {
      return new Layout(new Libsvm(first, false), false);
    }
    HashingChoice.byDensity(profile.entries, profile.rows, draft);
    // In sparse rows a larger index is likely to come, and among many features their share decides
    // the gossip.
    int dimension = draft.get(LearnerSettings.DIMENSION);
    return new Layout(
        new Libsvm(first, false),
        dimension < HashingChoice.FEWEST_SPARSE
            && (!isOpen || 2 * profile.entries >= profile.rows * dimension)
            && !(TaskChoice.isOpen(draft.given) && profile.labels.isTooFew()));
  }

  /** Chooses, and returns, the index of a LIBSVM file's first feature. */
  static int firstIndex(LibsvmProfile profile, Draft draft) {
    long zeroLine = profile.zeroLine;
    int first = draft.given.find(FileSettings.FIRST_INDEX).orElse(zeroLine > 0 ? 0 : 1);
    if (first == 1 && zeroLine > 0) {
      throw draft.origin.refusal(
          "line "
              + zeroLine
              + " has an index 0, but features are counted from 1. If the whole file counts from"
              + " 0, give --first-index 0.");
    }
    if (first == 0 && !draft.has(FileSettings.FIRST_INDEX)) {
      draft.notes.add("Features are counted from 0, since line " + zeroLine + " has an index 0.");
    }
    draft.choose(FileSettings.FIRST_INDEX, first);
    return first;
  }

  private static void planWithoutRows(Draft draft) {
    if (!SeriesChoice.takeNewAgents(draft)
        && draft.has(RowSettings.AGENT_COLUMN)
        && !draft.has(LearnerSettings.AGENTS)) {
      throw draft.origin.refusal("it has no rows to find the agents in. List them with --agents.");
    }
    if (draft.lacksFeatures() && !draft.isAutomatic()) {
      throw draft.origin.refusal(
          "it has no rows to find the columns in. List them with --features, or use --learner"
              + " auto.");
    }
    boolean isOpen = !draft.has(LearnerSettings.FEATURES);
    draft.choose(RowSettings.LABEL, draft.get(RowSettings.LABEL));
    if (!draft.has(LearnerSettings.OTHER_COLUMNS)) {
      draft.choose(
          LearnerSettings.OTHER_COLUMNS,
          isOpen ? RowSettings.OtherColumns.LEARN : RowSettings.OtherColumns.IGNORE);
    }
    draft.notes.add(
        "There are no rows yet, so "
            + (isOpen ? "fields are hashed as they come, and " : "")
            + "labels are taken as numbers unless --loss or --classes says otherwise. A job"
            + " that starts on a topic with rows in it chooses better.");
  }

  private static void chooseAgents(Draft draft) {
    int agents = draft.sites.leastAgents();
    draft.choose(LearnerSettings.AGENTS, agents);
    String choice = "The rows name no agents, so one agent learns from all of them";
    if (draft.origin instanceof TextFile) {
      choice =
          "The file names no agents, so "
              + (agents == 1
                  ? "one agent learns from all rows"
                  : "its rows go to " + agents + " agents in turn");
    }
    if (RecordFields.of(draft.settings()).columns().takesNewAgents()) {
      draft.notes.add(
          "No row names an agent yet, so each name that comes is a series of "
              + (agents == 1 ? "one agent" : "one of " + agents + " agents")
              + ". To spread many names over several cores, give --agents N.");
    } else if (!draft.names(RowSettings.SERIES_COLUMN).isEmpty()) {
      draft.notes.add(
          (agents == 1 ? "One agent keeps" : agents + " agents share")
              + " all series. See --agents.");
    } else {
      draft.notes.add(choice + ". See --agent-column and --agents.");
    }
  }

  /** Notes listed categories of one column that are spelt nearly alike. */
  private static void noteSpellings(Draft draft) {
    Map<String, Spellings> columns = new HashMap<>();
    for (String feature : Schema.featureNames(draft.settings())) {
      String[] parts = feature.split("=", 2);
      if (parts.length == 2) {
        columns
            .computeIfAbsent(parts[0], column -> new Spellings("the column " + Texts.quote(column)))
            .add(parts[1])
            .ifPresent(draft.notes::add);
      }
    }
  }
}
