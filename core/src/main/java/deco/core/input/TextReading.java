package deco.core.input;

import java.util.Optional;

/** How text is read. Saved models depend on each way, so none may change. */
public enum TextReading {
  /**
   * Text is a category as it is spelt. A category that is spelt like a missing value is missing.
   */
  VERBATIM,

  /**
   * Text may hold a number or a time, and all kinds of space are alike. A category may be spelt
   * like a missing value, as the region NA is.
   */
  INTERPRETED;

  /** Returns the spelling under which a category is known. */
  public String category(String text) {
    return this == VERBATIM ? text : Cells.withPlainSpaces(text);
  }

  public boolean isMissingCategory(String cell) {
    return this == VERBATIM ? Cells.isMissing(cell) : cell.isEmpty();
  }

  /** Returns text among a sample's features as a table's cell, if it is read like one. */
  public Optional<String> quotedCell(String text) {
    return this == VERBATIM ? Optional.empty() : Optional.of(Cells.trim(text));
  }

  /** Returns the column of times that a listed feature comes from, if it comes from one. */
  public Optional<String> timeColumnOf(String feature) {
    return this == VERBATIM ? Optional.empty() : CalendarFeatures.columnOf(feature);
  }
}
