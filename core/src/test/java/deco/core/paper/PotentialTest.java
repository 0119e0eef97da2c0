package deco.core.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.Fixtures;
import deco.core.input.Limits;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PotentialTest {
  @Test
  void wagersMatchSixtyDigitArithmetic() {
    List<String[]> rows = Fixtures.referenceTable("wagers.tsv").toList();
    assertThat(rows).hasSize(52);
    for (String[] row : rows) {
      long t = Long.parseLong(row[1]);
      Potential potential = Potential.valueOf(row[0].toUpperCase(Locale.ROOT));
      double r = Double.parseDouble(row[2]);
      double expected = Double.parseDouble(row[3]);
      var tolerance = within(t < 1e9 ? 1e-9 : 1e-6);
      assertThat(Math.log(potential.fraction(t + 1, r)) + potential.logValue(t, r))
          .as(String.join(" ", row))
          .isCloseTo(expected, tolerance);
      assertThat(Math.log(potential.multiplier(t, r, 1) * r))
          .as(String.join(" ", row))
          .isCloseTo(Math.min(expected, Math.log(Limits.MAGNITUDE)), tolerance);
    }
  }

  @Property(seed = "1", tries = 5000)
  void wealthKeepsUpWithThePotential(
      @ForAll Potential potential,
      @ForAll @IntRange(min = 1, max = 2000) int t,
      @ForAll @DoubleRange(min = -1, max = 1) double place,
      @ForAll @DoubleRange(min = -1, max = 1) double coin) {
    double x = place * (t - 1);
    double wealth = Math.log1p(coin * potential.fraction(t, x)) + potential.logValue(t - 1, x);
    assertThat(wealth)
        .as("Definition 2c")
        .isGreaterThanOrEqualTo(potential.logValue(t, x + coin) - 1e-10);
  }

  @ParameterizedTest
  @EnumSource
  void theFractionIsThatOfDefinitionTwo(Potential potential) {
    assertThat(potential.logValue(0, 0)).isCloseTo(0, within(1e-14));
    for (double x : new double[] {0, 0.3, 4, -7.5}) {
      double up = Math.exp(potential.logValue(9, x + 1));
      double down = Math.exp(potential.logValue(9, x - 1));
      assertThat(potential.fraction(9, x)).isCloseTo((up - down) / (up + down), within(1e-12));
    }
  }

  @ParameterizedTest
  @EnumSource
  void wagersAreClippedAndSaturate(Potential potential) {
    assertThat(potential.multiplier(5, 50, 1) * 50)
        .isCloseTo(potential.multiplier(5, 5, 1) * 5, within(1e-12));
    assertThat(potential.multiplier(1_000_000, 1e6, 1e12) * 1e6)
        .isCloseTo(Limits.MAGNITUDE, withinPercentage(1e-9));
    assertThat(potential.multiplier(7, 0, 1)).isZero();
    assertThat(potential.multiplier(7, Double.MIN_VALUE, 1)).isFinite();
  }
}
