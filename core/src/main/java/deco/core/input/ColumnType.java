package deco.core.input;

/** Which features the cells of a column give. */
public enum ColumnType {
  /** One feature, whose value is the cell's. */
  NUMBER,

  /** A feature for each different text. */
  CATEGORY,

  /** The {@link CalendarFeatures}. */
  TIME,

  /** A hashed feature for each different value, even if that is a number, as an id is. */
  CODE,

  /** A hashed feature for each word. */
  WORDS,

  /** None. */
  IGNORED,

  /** The schema does not name the column, so each cell shows whether it is a number. */
  UNLISTED;

  /** Returns whether a cell is read as text even if it holds a number. */
  public boolean isText() {
    return this == CATEGORY || this == CODE || this == WORDS || this == TIME;
  }

  /** Returns whether the schema names the column as one to learn from. */
  public boolean isLearned() {
    return this == NUMBER || isText();
  }
}
