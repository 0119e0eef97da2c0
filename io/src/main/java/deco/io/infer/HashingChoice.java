package deco.io.infer;

import deco.core.input.Limits;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.GossipKind;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What {@code auto} hashes, from what a first pass saw of some named columns. */
final class HashingChoice {
  /** With more categories than this in all, rows count as sparse. */
  static final int MOST_LISTED = 1000;

  /** The same beside room for later names, where only the first 256 features are dense. */
  static final int MOST_LISTED_OF_A_SAMPLE = 150;

  /** Fewer numbered features than this are always dense. */
  static final int FEWEST_SPARSE = 256;

  private HashingChoice() {}

  /**
   * Adds columns to {@code text}, {@code categories} and {@code ignore}. Once anything is hashed,
   * every category is.
   *
   * @param mostListed how many categories may have positions of their own; -1 to hash any
   */
  static void choose(
      Map<String, ColumnStatistics> columns, long rows, int mostListed, Draft draft) {
    if (!draft.isAutomatic()) {
      return;
    }
    List<String> given = draft.hashedColumns();
    List<String> asked =
        Stream.concat(
                draft.names(LearnerSettings.FEATURES).stream(), draft.crossedColumns().stream())
            .toList();
    List<String> ids = new ArrayList<>();
    List<String> text = new ArrayList<>();
    List<String> phrases = new ArrayList<>();
    List<String> categories = new ArrayList<>();
    boolean hashes = Hashing.isAsked(draft.settings()) || draft.has(LearnerSettings.DIMENSION);
    long listed = 0;
    for (Map.Entry<String, ColumnStatistics> entry : columns.entrySet()) {
      ColumnStatistics column = entry.getValue();
      if (given.contains(entry.getKey())) {
        continue;
      }
      if (draft.followsGuesses() && !column.holdsRunningText() && column.holdsPhrases(rows)) {
        phrases.add(entry.getKey());
        hashes = true;
      } else if (column.holdsRowIds() && columns.size() > 1 && !asked.contains(entry.getKey())) {
        ids.add(entry.getKey());
      } else if (!column.isNumeric() || column.holdsCodes()) {
        (column.holdsRunningText() ? text : categories).add(entry.getKey());
        listed += column.distinct();
        hashes |= column.holdsRunningText() || column.hasManyValues(rows) || column.holdsCodes();
      }
    }
    add(
        LearnerSettings.IGNORE,
        ids,
        "Left out, since hardly a value comes twice, unless named in --categories: ",
        draft);
    if (hashes || listed > (draft.sites.sharesFeatures() ? 0 : mostListed)) {
      add(LearnerSettings.TEXT, text, "Split into words: ", draft);
      add(LearnerSettings.TEXT, phrases, "Split into words, unless named in --categories: ", draft);
      add(LearnerSettings.CATEGORIES, categories, "Hashed as categories: ", draft);
    }
  }

  private static void add(
      Setting<List<String>> setting, List<String> columns, String note, Draft draft) {
    if (!columns.isEmpty()) {
      draft.notes.add(note + Texts.quoteAll(columns) + ".");
    }
    draft.addNames(setting, columns);
  }

  /** Returns whether gossip is sparse, or may be chosen to be. */
  static boolean mayBeSparse(Settings settings) {
    return settings
        .find(LearnerSettings.GOSSIP)
        .map(GossipKind.SPARSE::equals)
        .orElse(settings.get(LearnerSettings.LEARNER).isAutomatic());
  }

  static int mostDimension(Settings settings) {
    return mayBeSparse(settings) ? Limits.SPARSE_DIMENSION : Limits.DIMENSION;
  }

  /**
   * Chooses the kind of gossip for numbered features, of which so many rows had so many entries.
   */
  static void byDensity(long entries, long rows, Draft draft) {
    int dimension = draft.get(LearnerSettings.DIMENSION);
    if (draft.isAutomatic() && !draft.has(LearnerSettings.GOSSIP)) {
      boolean isSparse = dimension >= FEWEST_SPARSE && 16 * entries <= rows * dimension;
      draft.choose(LearnerSettings.GOSSIP, isSparse ? GossipKind.SPARSE : GossipKind.DENSE);
    }
  }
}
