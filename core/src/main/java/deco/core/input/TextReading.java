package deco.core.input;

import java.util.Optional;

/** How text is read. Saved models depend on each way, so none may change. */
public enum TextReading {
  /**
   * Text is a category as it is spelt. A category that is spelt like a missing value is missing.
   */
  VERBATIM {
    @Override
    public String category(String text) {
      return text;
    }

    @Override
    public boolean isMissingCategory(String cell) {
      return Cells.isMissing(cell);
    }

    @Override
    public Optional<String> quotedCell(String text) {
      return Optional.empty();
    }

    @Override
    public Optional<String> timeColumnOf(String feature) {
      return Optional.empty();
    }
  },

  /**
   * Text may hold a number or a time, and all kinds of space are alike. A category may be spelt
   * like a missing value, as the region NA is.
   */
  INTERPRETED {
    @Override
    public String category(String text) {
      return Cells.withPlainSpaces(text);
    }

    @Override
    public boolean isMissingCategory(String cell) {
      return cell.isEmpty();
    }

    @Override
    public Optional<String> quotedCell(String text) {
      return Optional.of(Cells.trim(text));
    }

    @Override
    public Optional<String> timeColumnOf(String feature) {
      return CalendarFeatures.columnOf(feature);
    }
  };

  /** Returns the spelling under which a category is known. */
  public abstract String category(String text);

  public abstract boolean isMissingCategory(String cell);

  /** Returns text among a sample's features as a table's cell, if it is read like one. */
  public abstract Optional<String> quotedCell(String text);

  /** Returns the column of times that a listed feature comes from, if it comes from one. */
  public abstract Optional<String> timeColumnOf(String feature);
}
