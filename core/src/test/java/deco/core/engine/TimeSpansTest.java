package deco.core.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.input.Value;
import deco.core.plan.ForecastSettings;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeSpansTest {
  private static TimeSpans of(String text) {
    return TimeSpans.parse(new Value(ForecastSettings.EXCLUDE, text));
  }

  @ParameterizedTest
  @CsvSource({
    "2024-02-29T23:59:59.999, false",
    "2024-03-01T00:00:00, true",
    "2024-03-07T23:59:59.999, true",
    "2024-03-08T00:00:00, false",
    "2024-05-02T18:00:00, true",
    "2024-06-01T12:00:00, true",
    "2024-06-01T12:00:01, false"
  })
  void endsAreIncludedAndADateIsItsWholeDay(String time, boolean isIn) {
    TimeSpans spans = of("2024-03-01..2024-03-07, 2024-05-02,2024-06-01T08:00..2024-06-01 12:00");
    assertThat(spans.contains(Instant.parse(time + "Z").toEpochMilli())).isEqualTo(isIn);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2024-03-07..2024-03-01", "2024-03", "2024-03-01..", "2024-03-01T08:00Z"})
  void whatIsNoSpanIsRefused(String text) {
    assertThatThrownBy(() -> of(text)).hasMessageStartingWith("Cannot use exclude");
  }
}
