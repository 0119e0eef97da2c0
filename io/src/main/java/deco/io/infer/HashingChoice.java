package deco.io.infer;

import deco.core.input.Limits;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.linear.FeatureSpace;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What {@code auto} hashes, from what a first pass saw of some named columns. */
final class HashingChoice {
  /** With more categories than this in all, rows count as sparse. */
  static final int MOST_LISTED = 1000;

  /** The same beside room for later names, where only the first 256 features are dense. */
  static final int MOST_LISTED_OF_A_SAMPLE = 150;

  /** Fewer numbered features than this are always dense. */
  static final int FEWEST_SPARSE = 256;

  /**
   * Among many categories a few collide at any dimension. More than one in so many is worth a note.
   */
  private static final int USUAL_COLLISIONS = 20;

  private HashingChoice() {}

  /**
   * Adds columns to {@code text}, {@code categories} and {@code ignore}. Once anything is hashed,
   * every category is.
   *
   * @param mostListed how many categories may have positions of their own; -1 to hash any
   */
  static void choose(List<ColumnProfile> columns, long rows, int mostListed, Draft draft) {
    if (!draft.isAutomatic()) {
      return;
    }
    List<String> given = draft.hashedColumns();
    List<String> asked = new ArrayList<>(draft.names(LearnerSettings.FEATURES));
    asked.addAll(draft.crossedColumns());
    List<String> ids = new ArrayList<>();
    List<String> text = new ArrayList<>();
    List<String> phrases = new ArrayList<>();
    List<String> categories = new ArrayList<>();
    boolean hashes = Hashing.isAsked(draft.settings()) || draft.has(LearnerSettings.DIMENSION);
    long listed = 0;
    for (ColumnProfile column : columns) {
      if (given.contains(column.name)) {
        continue;
      }
      if (draft.recipe.followsGuesses()
          && !column.holdsRunningText()
          && column.holdsPhrases(rows)) {
        phrases.add(column.name);
        hashes = true;
      } else if (column.holdsRowIds() && columns.size() > 1 && !asked.contains(column.name)) {
        ids.add(column.name);
        column.isIgnored = true;
      } else if (!column.isNumeric() || column.holdsCodes()) {
        (column.holdsRunningText() ? text : categories).add(column.name);
        listed += column.distinct();
        hashes |= column.holdsRunningText() || column.hasManyValues(rows) || column.holdsCodes();
      }
    }
    add(
        LearnerSettings.IGNORE,
        ids,
        "Left out, since hardly a value comes twice, unless named in --categories: ",
        draft);
    if (hashes || listed > (draft.needs.sharesFeatures() ? 0 : mostListed)) {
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
    draft.add(setting, columns);
  }

  /** Returns whether gossip is sparse, or may be chosen to be. */
  static boolean mayBeSparse(Settings settings) {
    return settings
        .find(LearnerSettings.GOSSIP)
        .map(Hashing.Gossip.SPARSE::equals)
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
      draft.set(LearnerSettings.GOSSIP, isSparse ? Hashing.Gossip.SPARSE : Hashing.Gossip.DENSE);
    }
  }

  /**
   * Notes if the dimension that the user gave is too small for the columns' values, so that no
   * model could tell some apart.
   */
  static void noteCollisions(Map<String, ColumnProfile> columns, Draft draft) {
    if (!draft.has(LearnerSettings.DIMENSION)
        || draft.get(LearnerSettings.DIMENSION) <= draft.names(LearnerSettings.FEATURES).size()) {
      return;
    }
    List<Setting<?>> shape =
        List.of(
            LearnerSettings.DIMENSION,
            LearnerSettings.FEATURES,
            LearnerSettings.LEARNER,
            LearnerSettings.GOSSIP);
    FeatureSpace space = Schema.of(draft.settings().only(shape)).features();
    Set<String> names = new LinkedHashSet<>();
    columns.forEach(
        (name, column) -> {
          if (column.isNumeric() && !draft.hashedColumns().contains(name)) {
            names.add(name);
          } else if (!draft.names(LearnerSettings.TEXT).contains(name)) {
            column.values().forEach(value -> names.add(FeatureSpace.category(name, value)));
          }
        });
    Map<Integer, String> taken = new HashMap<>();
    List<String> pairs = new ArrayList<>();
    for (String name : names) {
      String other = taken.putIfAbsent(space.position(name), name);
      if (other != null) {
        pairs.add(Texts.quote(other) + " and " + Texts.quote(name));
      }
    }
    if (pairs.size() * USUAL_COLLISIONS > names.size()) {
      String more =
          "; %s more of the %s features collide too".formatted(pairs.size() - 1, names.size());
      draft.note(
          "Hashing puts %s in one position, so the model cannot tell them apart%s. Give a larger"
              + " --dimension, or leave it out.",
          pairs.get(0), pairs.size() > 1 ? more : "");
    }
  }
}
