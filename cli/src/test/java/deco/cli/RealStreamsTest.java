package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code auto} on real streams in their own order, with only the columns named. */
class RealStreamsTest {
  @TempDir Path out;

  private double loss(String file, String flags) throws IOException {
    Cli.ok(
        "simulate --learner auto --overwrite",
        flags,
        "--input",
        Cli.dataSet(file),
        "--output",
        out);
    JsonNode summary = Cli.json(out.resolve("summary.json"));
    assertThat(summary.get("rejected").asInt()).isZero();
    return summary.get("mean_loss").asDouble();
  }

  private void assertAhead(String file, String flags, double toBeat) throws IOException {
    double loss = loss(file, flags);
    assertThat(loss / toBeat).isLessThan(1.02);
    if (flags.contains("--agent-column")) {
      assertThat(loss / loss(file, flags + " --graph none"))
          .as("against each agent alone")
          .isLessThan(1.02);
    }
  }

  /**
   * The last figure is the least loss of the last label and of Vowpal Wabbit, from an independent
   * run.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "streams/walmart_stores.csv.gz | --label Weekly_Sales --agent-column Store --time-column"
            + " Date | 92073",
        "nyc_weather.csv | --label visib --agent-column origin --time-column time_hour --ignore"
            + " year | 0.26969",
        "streams/bike_hourly.csv.gz | --label cnt --ignore instant,dteday | 63.001",
        "streams/elec2_river.csv.gz | --label class --ignore date | 0.29082",
        "streams/noaa_weather.csv.gz | --label target | 0.5093"
      })
  void itKeepsUpWithTheBestRival(String file, String flags, double toBeat) throws IOException {
    assertAhead(file, flags, toBeat);
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "streams/beijing_prsa.csv.gz | --label PM2.5 --agent-column station --time-column time |"
            + " 8.9018",
        "streams/ett_hourly.csv.gz | --label OT --agent-column transformer --time-column date |"
            + " 0.75502",
        "streams/us_flights_2001.csv.gz | --label delay --agent-column origin --time-column date |"
            + " 17.311"
      })
  void soItDoesOnTheLargerStreams(String file, String flags, double toBeat) throws IOException {
    assertAhead(file, flags, toBeat);
  }
}
