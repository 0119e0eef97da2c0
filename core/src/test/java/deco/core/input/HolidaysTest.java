package deco.core.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import de.focus_shift.jollyday.core.HolidayManager;
import deco.core.plan.ForecastSettings;
import java.time.LocalDate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class HolidaysTest {
  private static Holidays of(String region) {
    return Holidays.parse(new Value(ForecastSettings.HOLIDAYS, region));
  }

  private static int on(String region, String date) {
    return of(region).on(LocalDate.parse(date).toEpochDay());
  }

  /** Saved state has these numbers, so another release of the library must give the same. */
  @Test
  void aHolidayKeepsItsNumberWhereverItFalls() {
    assertThat(
            Stream.of(
                    "2015-01-01",
                    "2015-04-03",
                    "2016-03-25",
                    "2015-04-06",
                    "2015-04-07",
                    "2015-12-25")
                .map(date -> on("DE", date)))
        .containsExactly(0, 1, 1, 2, -1, 7);
    assertThat(of("DE").count()).isEqualTo(12);
    assertThat(on("DE", "1969-12-25")).isEqualTo(-1);
    assertThat(on("DE", "2100-01-01")).isEqualTo(-1);
  }

  @Test
  void aRegionAddsToItsCountry() {
    assertThat(on("DE", "2015-01-06")).isEqualTo(-1);
    assertThat(on("de-by", "2015-01-06")).isNotNegative();
    assertThat(on("US-CA", "2020-07-03")).isNotNegative().isEqualTo(on("US-CA", "2020-07-04"));
  }

  @Test
  void anUnknownRegionIsRefusedWithExamples() {
    assertThatThrownBy(() -> of("Germany")).hasMessageContainingAll("holidays 'Germany'", "US-CA");
    assertThatThrownBy(() -> of("DE-XX")).hasMessageContainingAll("'XX'", "BW, BY");
  }

  @Test
  @Tag("long")
  void everyCountryLoads() {
    assertThat(HolidayManager.getSupportedCalendarCodes())
        .allSatisfy(code -> assertThat(of(code).count()).isBetween(0, 200));
  }
}
