package deco.core.plan;

import deco.core.input.Setting;
import deco.core.input.Texts;
import deco.core.input.Value;
import java.io.Serializable;
import java.util.List;

/** The setting {@code holdout}: so many rows of each series, or so much time. The other is 0. */
public record HoldoutSpan(int rows, long millis) implements Serializable {
  public static final HoldoutSpan NONE = new HoldoutSpan(0, 0);

  public static final Setting<HoldoutSpan> SETTING =
      Setting.of(
          "holdout",
          "N|DURATION",
          HoldoutSpan::parse,
          "Test a forecast of a file's last rows: N of each series, those of the last"
              + " DURATION, or none. By default a span is chosen if the rows are in time order.");

  private static HoldoutSpan parse(Value value) {
    if (List.of("none", "off", "false").contains(value.numeral())) {
      return NONE;
    }
    return value.numeral().matches("-?\\d+")
        ? new HoldoutSpan((int) value.whole(0, Integer.MAX_VALUE), 0)
        : new HoldoutSpan(0, value.durationOrZero().toMillis());
  }

  public boolean isNone() {
    return equals(NONE);
  }

  /** Returns the span as the setting takes it. */
  @Override
  public String toString() {
    return millis == 0 ? Integer.toString(rows) : Texts.duration(millis);
  }
}
