package deco.core.plan;

import deco.core.input.SettingType;
import deco.core.input.Value;
import java.io.Serializable;

/**
 * When a round starts: the setting {@code rounds}.
 *
 * @param windowMillis the length of a window of event time, or 0 for the other kinds
 */
public record RoundMode(Kind kind, long windowMillis) implements Serializable {
  /** What starts a round. */
  public enum Kind {
    /** Every agent has a full batch. */
    COUNT,
    /** Any agent has a sample. */
    ARRIVAL,
    /** The watermark has passed a window that has a sample. */
    TIME
  }

  static RoundMode parse(Value value) {
    if (value.kind().equals("time")) {
      return new RoundMode(Kind.TIME, value.parameter().duration().toMillis());
    }
    return new RoundMode(SettingType.choice(Kind.class).parse(value), 0);
  }

  public boolean isByTime() {
    return kind == Kind.TIME;
  }
}
