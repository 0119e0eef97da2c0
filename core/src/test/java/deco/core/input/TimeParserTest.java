package deco.core.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.plan.LearnerSettings;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeParserTest {
  private static TimeParser parser(String format, String zone) {
    return new TimeParser(
        format == null
            ? TimeFormat.PLAIN
            : TimeFormat.parse(new Value(LearnerSettings.TIME_FORMAT, format)),
        zone == null ? null : ZoneId.of(zone));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2024-03-05T10:15:30Z | | | 2024-03-05T10:15:30Z",
        "2024-03-05 10:15:30.25+01:00 | | Asia/Tokyo | 2024-03-05T09:15:30.250Z",
        "2024-03-05T10:15:30+01:00[Europe/Paris] | | | 2024-03-05T09:15:30Z",
        "2024-03-05 10:15:30 -0500 | | | 2024-03-05T15:15:30Z",
        "2024-07-05T10:15 | | Europe/Berlin | 2024-07-05T08:15:00Z",
        "2024-03-05T24:00 | | | 2024-03-06T00:00:00Z",
        "2001/01/01 00:47 | | | 2001-01-01T00:47:00Z",
        "1949-3-5 | day-first | | 1949-03-05T00:00:00Z",
        "2024-03 | | | 2024-03-01T00:00:00Z",
        "20240305 | | | 2024-03-05T00:00:00Z",
        "20240305T101530Z | | | 2024-03-05T10:15:30Z",
        "05-02-2010 | day-first | | 2010-02-05T00:00:00Z",
        "05-02-2010 | month-first | | 2010-05-02T00:00:00Z",
        "31.12.99 23:59 | | | 1999-12-31T23:59:00Z",
        "12/31/2020 12:05 AM | | | 2020-12-31T00:05:00Z",
        "Tue, 5 Mar 2024 10:15:30 GMT | | | 2024-03-05T10:15:30Z",
        "March 5, 2024 1:15 pm | day-first | | 2024-03-05T13:15:00Z",
        "June 5, 2024 | | | 2024-06-05T00:00:00Z",
        "05-Mar-24 | month-first | | 2024-03-05T00:00:00Z",
        "1709633730 | | | 2024-03-05T10:15:30Z",
        "1709633730.5 | | | 2024-03-05T10:15:30.500Z",
        "1709633730123 | | | 2024-03-05T10:15:30.123Z",
        "1709633730123456 | | | 2024-03-05T10:15:30.123Z",
        "1709633730123456789 | | | 2024-03-05T10:15:30.123Z",
        "20240305 | epoch-millis | | 1970-01-01T05:37:20.305Z",
        "14102109 | yyMMddHH | | 2014-10-21T09:00:00Z",
        "2019-W02 |  | | 2019-01-07T00:00:00Z",
        "2020W53 |  | | 2020-12-28T00:00:00Z",
        "2019-W01-3 |  | | 2019-01-02T00:00:00Z",
        "KW 2/2019 |  | | 2019-01-07T00:00:00Z",
        "2019-01-07/2019-01-13 |  | | 2019-01-07T00:00:00Z",
        "2024-Q3 |  | | 2024-07-01T00:00:00Z",
        "Q3 2024 |  | | 2024-07-01T00:00:00Z",
        "3Q24 |  | | 2024-07-01T00:00:00Z",
        "2024H2 |  | | 2024-07-01T00:00:00Z",
        "2024M03 |  | | 2024-03-01T00:00:00Z",
        "3/2024 |  | | 2024-03-01T00:00:00Z",
        "March 2024 |  | | 2024-03-01T00:00:00Z",
        "2024 Mar |  | | 2024-03-01T00:00:00Z",
        "202403 | yyyyMM | | 2024-03-01T00:00:00Z",
        "202403.0 | yyyyMM | | 2024-03-01T00:00:00Z",
        "20243 | yyyyQ | | 2024-07-01T00:00:00Z",
        "2024 | yyyy | | 2024-01-01T00:00:00Z",
        "201902 | yyyyww | | 2019-01-07T00:00:00Z",
        "2019-W02 | YYYY-'W'ww | | 2019-01-07T00:00:00Z",
        "2021-W01 | yyyy-'W'ww | | 2021-01-04T00:00:00Z",
        "Mar-24 | MMM-yy | | 2024-03-01T00:00:00Z",
        "Q3/2024 | QQQ/yyyy | | 2024-07-01T00:00:00Z",
        "1032024 | ddMMyyyy | | 2024-03-01T00:00:00Z",
        "19723 | epoch-days | | 2024-01-01T00:00:00Z",
        "45292 | excel | | 2024-01-01T00:00:00Z",
        "45292.041666667 | excel | | 2024-01-01T01:00:00Z",
        "45292,5 | excel | | 2024-01-01T12:00:00Z"
      })
  void readsTimesAsPeopleWriteThem(String text, String format, String zone, Instant expected) {
    assertThat(parser(format, zone).parse(text).toInstant()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "05-02-2010,",
    "2023-02-29,",
    "13/13/2020,",
    "13/01/2020,month-first",
    "noon,",
    "2024-03-05 25:00,",
    "1e99,",
    "1.2.3,",
    "5 Foo 2024,",
    "2019-W53,",
    "2024-Q5,",
    "202413,yyyyMM",
    "241301,yyMMdd"
  })
  void whatIsAmbiguousOrNoTimeIsRefusedWithTheSettingsName(String text, String format) {
    assertThatThrownBy(() -> parser(format, null).parse(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(text, "--time-format");
  }

  @Test
  void hoursAreAsWrittenUnlessAZoneIsGiven() {
    assertThat(CalendarFeatures.of("2024-03-05T23:15+01:00", parser(null, null)))
        .isEqualTo(new CalendarFeatures(23, LocalDate.of(2024, 3, 5)));
    assertThat(CalendarFeatures.of("2024-03-05T23:15+01:00", parser(null, "Asia/Tokyo")))
        .isEqualTo(new CalendarFeatures(7, LocalDate.of(2024, 3, 6)));
    assertThat(CalendarFeatures.of("1:30 PM", parser(null, null)))
        .isEqualTo(new CalendarFeatures(13, null));
  }
}
