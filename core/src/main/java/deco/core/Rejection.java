package deco.core;

import org.jspecify.annotations.Nullable;

/** A record that was refused: its bytes, where they were, and why. */
public final class Rejection implements Input {
  private final String place;
  private final String reason;
  private final byte @Nullable [] bytes;

  private final @Nullable String decoded;
  private final boolean isPassedOver;

  /** Describes a refused record. {@code bytes} is null if the record had no value. */
  public Rejection(String place, String reason, byte @Nullable [] bytes) {
    this(place, reason, bytes, null, false);
  }

  /** Describes a record that gave no sample. See {@link #decoded} and {@link #isPassedOver}. */
  public Rejection(
      String place,
      String reason,
      byte @Nullable [] bytes,
      @Nullable String decoded,
      boolean isPassedOver) {
    this.place = place;
    this.reason = reason;
    this.bytes = bytes;
    this.decoded = decoded;
    this.isPassedOver = isPassedOver;
  }

  /** Returns a binary record's content as JSON, or null if it is text or cannot be decoded. */
  public @Nullable String decoded() {
    return decoded;
  }

  /** Returns whether the record is sound but holds no row, as a delete does. It is only counted. */
  public boolean isPassedOver() {
    return isPassedOver;
  }

  /** Returns where the record was, such as a file and line. */
  public String place() {
    return place;
  }

  /** Returns why the record was refused. */
  public String reason() {
    return reason;
  }

  /** Returns the record as it came, or null if it had no value. */
  public byte @Nullable [] bytes() {
    return bytes;
  }

  @Override
  public String toString() {
    return place + ": " + reason;
  }
}
