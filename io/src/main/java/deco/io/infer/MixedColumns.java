package deco.io.infer;

import deco.core.input.Texts;
import deco.core.plan.LearnerSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Chooses how to read columns of mostly numbers in which text is too common to be a mistake, so
 * that its rows are not refused.
 */
final class MixedColumns {
  private MixedColumns() {}

  /**
   * Makes text of the columns of codes. Returns, for each other mixed column, the features that its
   * text gives.
   */
  static Map<String, List<String>> choose(Map<String, ColumnStatistics> columns, Draft draft) {
    Map<String, List<String>> features = new HashMap<>();
    if (!draft.followsGuesses() || draft.given.has(LearnerSettings.FEATURES)) {
      return features;
    }
    List<String> hashed = draft.hashedColumns();
    columns.forEach(
        (name, column) -> {
          if (!column.isMixed() || hashed.contains(name)) {
            return;
          }
          String finding =
              "The column "
                  + Texts.quote(name)
                  + " has numbers and also "
                  + Texts.quoteAll(column.words());
          if (column.mixesCodes()) {
            column.takeAsText();
            draft.notes.add(
                finding
                    + ", so all are categories. If it holds amounts, list the columns in"
                    + " --features; rows with text are then refused.");
          } else {
            features.put(name, column.wordFeatures(name, draft.textReading()));
            draft.notes.add(
                finding
                    + ". Such text is a category, and its number is missing. If all are codes, name"
                    + " it in --categories.");
          }
        });
    return features;
  }
}
