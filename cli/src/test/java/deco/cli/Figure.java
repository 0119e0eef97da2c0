package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;

/** A number as the manual prints it. It stands for all that round to it. */
record Figure(String place, BigDecimal printed) {
  static Figure of(String place, String text) {
    BigDecimal number = new BigDecimal(text.replace('−', '-').replaceAll("[,%]", ""));
    return new Figure(place, text.endsWith("%") ? number.movePointLeft(2) : number);
  }

  double value() {
    return printed.doubleValue();
  }

  private double rounding() {
    return printed.ulp().doubleValue() / 2;
  }

  double least() {
    return value() - rounding();
  }

  double most() {
    return value() + rounding();
  }

  /**
   * Fails if the measure is worse than printed, and also if it is better: the manual must follow.
   */
  void holds(double measured) {
    assertThat(measured).as("%s is %s", place, printed).isBetween(least(), most());
  }

  /** The same for a ratio to a rival's figure, which is itself known only as it is printed. */
  void holds(double measured, Figure rival) {
    assertThat(measured / rival.value())
        .as("%s is %s", place, printed)
        .isBetween(least() * rival.least() / rival.value(), most() * rival.most() / rival.value());
  }
}
