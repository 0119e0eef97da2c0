package deco.core.plan;

import deco.core.input.SettingType;
import deco.core.input.Value;
import java.math.BigDecimal;

/**
 * The setting {@code gamma}.
 *
 * @param value the step size if the method is {@code FIXED}
 */
public record GammaChoice(Method method, double value) {
  /** How the step size is found. */
  public enum Method {
    AUTO,
    THEORY,
    FIXED
  }

  static final SettingType<GammaChoice> TYPE =
      SettingType.of(
          GammaChoice::parse,
          (choice, text) -> choice.method == Method.FIXED ? new BigDecimal(text.strip()) : text);

  private static GammaChoice parse(Value value) {
    return switch (value.text()) {
      case "auto" -> new GammaChoice(Method.AUTO, 0);
      case "theory" -> new GammaChoice(Method.THEORY, 0);
      default -> new GammaChoice(Method.FIXED, value.positive(1));
    };
  }
}
