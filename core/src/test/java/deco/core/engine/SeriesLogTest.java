package deco.core.engine;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.state.Binary;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SeriesLogTest {
  private static void add(SeriesLog log, int from, int to) {
    for (int row = from; row < to; row++) {
      log.add(row, row, row + 1, row - 1, row + 2);
      log.charge(1, row, 1000, Double.NaN, Double.NaN);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3, 5, 64, 71})
  void aRestoredLogGoesOnAsItWouldHave(int saved) throws IOException {
    SeriesLog whole = new SeriesLog(5);
    add(whole, 0, saved);
    SeriesLog restored =
        SeriesLog.read(new DataInputStream(new ByteArrayInputStream(Binary.toBytes(whole::write))));
    add(whole, saved, saved + 2);
    add(restored, saved, saved + 2);
    assertThat(restored.points())
        .isEqualTo(whole.points())
        .last()
        .extracting(SeriesLog.Point::time)
        .isEqualTo(saved + 1L);
    assertThat(Binary.toBytes(restored::write)).isEqualTo(Binary.toBytes(whole::write));
  }

  @Test
  void theMeansAreOfTheLatestLabels() {
    SeriesLog log = new SeriesLog(5);
    add(log, 0, 200);
    assertThat(log.recentLabels()).isEqualTo(72);
    assertThat(log.mean(SeriesLog.Sum.LEARNER)).isEqualTo((128 + 199) / 2.0);
  }

  private static LoggedSeries series(String name, double loss, double baseline) {
    SeriesLog log = new SeriesLog(1);
    log.add(0, 0, 0, 0, 0);
    // The first row counts for nothing.
    log.charge(1, 1e9, 0, 0, 0);
    log.add(1, 0, 0, 0, 0);
    log.charge(1, loss, 2 * baseline, baseline, Double.NaN);
    return new LoggedSeries(0, name, log);
  }

  @Test
  void theLargestLossesToABaselineComeFirstAndThenTheSmallestGains() {
    Stream<LoggedSeries> all =
        Stream.of(
            series("halved", 1, 2),
            series("zeros", 1e-6, 0),
            series("close", 900, 1000),
            new LoggedSeries(0, "unlabelled", new SeriesLog(1)),
            series("behind", 110, 100),
            series("best", 1, 100));
    assertThat(LoggedSeries.worst(all, 4))
        .extracting(LoggedSeries::name)
        .containsExactly("behind", "zeros", "halved", "best");
  }
}
