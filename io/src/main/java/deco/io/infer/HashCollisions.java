package deco.io.infer;

import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.linear.FeatureSpace;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds categories that hashing has put in one position, so that no model can tell them apart. */
final class HashCollisions {
  /**
   * Among many categories a few collide at any dimension. More than one in so many is worth a note.
   */
  private static final int USUAL = 20;

  private HashCollisions() {}

  /** Adds a note if the dimension that the user gave is too small for the columns' values. */
  static void note(Map<String, ColumnStatistics> columns, Draft draft) {
    Settings settings = draft.settings();
    if (!settings.has(LearnerSettings.DIMENSION)
        || settings.get(LearnerSettings.DIMENSION) <= Schema.featureNames(settings).size()) {
      return;
    }
    FeatureSpace space =
        Schema.of(
                settings.only(
                    List.of(
                        LearnerSettings.DIMENSION,
                        LearnerSettings.FEATURES,
                        LearnerSettings.LEARNER,
                        LearnerSettings.GOSSIP)))
            .features();
    List<String> words = draft.names(LearnerSettings.TEXT);
    List<String> names =
        columns.entrySet().stream()
            .filter(column -> !words.contains(column.getKey()))
            .flatMap(
                column ->
                    column.getValue().isNumeric()
                            && !Hashing.columns(settings).contains(column.getKey())
                        ? Stream.of(column.getKey())
                        : column.getValue().values().stream()
                            .map(value -> FeatureSpace.category(column.getKey(), value)))
            .distinct()
            .toList();
    Map<Integer, String> taken = new HashMap<>();
    List<String> pairs = new ArrayList<>();
    for (String name : names) {
      String other = taken.putIfAbsent(space.position(name), name);
      if (other != null) {
        pairs.add(Texts.quote(other) + " and " + Texts.quote(name));
      }
    }
    if (pairs.size() * USUAL > names.size()) {
      draft.notes.add(
          "Hashing puts "
              + pairs.get(0)
              + " in one position, so the model cannot tell them apart"
              + (pairs.size() > 1
                  ? "; "
                      + (pairs.size() - 1)
                      + " more of the "
                      + names.size()
                      + " features collide too"
                  : "")
              + ". Give a larger --dimension, or leave it out.");
    }
  }
}
