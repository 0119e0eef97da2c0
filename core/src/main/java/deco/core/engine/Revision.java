package deco.core.engine;

/** What a labelled row is to a series that may have had a row of the same time. */
public enum Revision {
  /** It is a new sample. */
  NONE,

  /** The series has this very row already. */
  REPEAT,

  /** It has replaced the series' row of its time. */
  CORRECTION,

  /** It is older than the rows that the series keeps, and changes nothing. */
  TOO_OLD,

  /** It lies in a span that is excluded, and is not learned. */
  EXCLUDED
}
