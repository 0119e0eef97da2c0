package deco.core.plan;

import deco.core.input.Limits;
import deco.core.input.SettingType;
import deco.core.input.Value;
import java.io.Serializable;

/**
 * The setting {@code label-delay}: so many of an agent's rows, or so much event time. The other is
 * 0.
 */
public record LabelDelay(int rows, long millis) implements Serializable {
  public static final LabelDelay NONE = new LabelDelay(0, 0);
  static final SettingType<LabelDelay> TYPE =
      SettingType.of(LabelDelay::parse, (delay, text) -> delay.millis == 0 ? delay.rows : text);

  private static LabelDelay parse(Value value) {
    return value.numeral().matches("-?\\d+")
        ? new LabelDelay((int) value.whole(0, Limits.BATCH), 0)
        : new LabelDelay(0, value.durationOrZero().toMillis());
  }

  public boolean isNone() {
    return rows == 0 && millis == 0;
  }
}
