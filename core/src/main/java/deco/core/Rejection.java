package deco.core;

import org.jspecify.annotations.Nullable;

/** A record that was refused: its bytes, where they were, and why. */
public final class Rejection implements Input {
  private final String place;
  private final String reason;
  private final byte @Nullable [] bytes;

  /** Describes a refused record. {@code bytes} is null if the record had no value. */
  public Rejection(String place, String reason, byte @Nullable [] bytes) {
    this.place = place;
    this.reason = reason;
    this.bytes = bytes;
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
