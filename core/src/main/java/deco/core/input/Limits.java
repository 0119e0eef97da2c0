package deco.core.input;

/** The sizes beyond which input is refused at once. */
public final class Limits {
  public static final int AGENTS = 100_000;
  public static final int DIMENSION = 1 << 20;
  public static final int SPARSE_DIMENSION = 1 << 24;

  /** The most coordinates that one agent keeps for one class under sparse gossip. */
  public static final int COORDINATES = 8_000_000;

  public static final int CLASSES = 100;
  public static final int EDGES = 5_000_000;
  public static final int BATCH = 1_000_000;
  public static final int RECORD_BYTES = 16 << 20;
  public static final int NESTING = 32;

  /** The most values in a record that is read as a row. */
  public static final int FIELDS = 200_000;

  public static final int ID_LENGTH = 4096;

  /** The largest feature, label or wager: squares of such numbers still sum to a finite one. */
  public static final double MAGNITUDE = 1e150;

  /** The largest weight of a sample: sums of weighted losses then stay finite. */
  public static final double WEIGHT = 1e100;

  private Limits() {}
}
