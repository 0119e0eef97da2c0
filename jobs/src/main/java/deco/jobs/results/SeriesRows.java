package deco.jobs.results;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.SeriesLog;
import deco.core.model.Horizon;
import deco.core.model.ScoredRow;
import deco.core.model.Scorer;
import deco.core.model.SeriesForecast;
import deco.core.plan.SeriesNames;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A series' rows for a page, as columns. Those past the last label are the forecast.
 *
 * @param first the number of the first row
 * @param localTime the milliseconds since 1970 on the series' own clock
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record SeriesRows(
    long first,
    @Nullable String timeZone,
    List<Long> localTime,
    List<@Nullable Double> label,
    List<@Nullable Double> prediction,
    List<@Nullable Double> lower,
    List<@Nullable Double> upper) {
  private static final int USUAL_STEPS = 14;

  /** The usual spread of the predictions gets at least so many levels. Further digits are noise. */
  private static final double LEVELS = 200;

  /** A smaller spread than this share of the predictions' size counts as this. */
  private static final double LEAST_SPREAD = 1e-3;

  private record Point(long time, double prediction, double lower, double upper) {
    /** A series' first prediction is a guess, and would flatten the chart. */
    static Point of(SeriesLog.Point row) {
      return row.number() == 1
          ? new Point(row.time(), Double.NaN, Double.NaN, Double.NaN)
          : new Point(row.time(), row.prediction(), row.lower(), row.upper());
    }

    static Point of(ScoredRow row) {
      Forecast forecast = row.forecast();
      return new Point(
          row.sample().time(), forecast.prediction(), forecast.lower(), forecast.upper());
    }
  }

  /**
   * Makes at most so many labelled rows of a series, and as many forecast ones.
   *
   * @param ahead the job's, if it has one
   * @param zone if null, each series has the offset of its last label
   */
  record Maker(
      @Nullable Scorer scorer, @Nullable Horizon ahead, @Nullable ZoneId zone, int mostRows) {
    SeriesRows of(SeriesNames.Place place, List<SeriesLog.Point> log) {
      List<SeriesLog.Point> past = log.subList(Math.max(0, log.size() - mostRows), log.size());
      List<Point> rows = new ArrayList<>(past.stream().map(Point::of).toList());
      ZoneId clock = ZoneOffset.UTC;
      try {
        Horizon horizon = requireNonNullElse(ahead, new Horizon(USUAL_STEPS, 0));
        SeriesForecast next =
            scorer == null ? null : scorer.forecastAhead(place, horizon).orElse(null);
        if (next != null && next.hasBegun()) {
          String last = next.lastLabelTime();
          clock = last == null ? clock : OffsetDateTime.parse(last).getOffset();
          rows.addAll(next.rows().limit(mostRows).map(Point::of).toList());
        }
      } catch (BadInputException e) {
        // A step's time lies beyond those that rows may have. The page does without a forecast.
      }
      return columns(past, rows, requireNonNullElse(zone, clock));
    }
  }

  private static SeriesRows columns(List<SeriesLog.Point> past, List<Point> rows, ZoneId zone) {
    if (!past.isEmpty() && past.stream().allMatch(row -> row.time() != Sample.NO_TIME)) {
      rows.removeIf(row -> row.time == Sample.NO_TIME);
    }
    boolean hasTimes = rows.stream().allMatch(row -> row.time != Sample.NO_TIME);
    int decimals = decimals(rows);
    Function<ToDoubleFunction<Point>, List<@Nullable Double>> column =
        value -> rows.stream().map(row -> rounded(value.applyAsDouble(row), decimals)).toList();
    boolean hasIntervals = rows.stream().anyMatch(row -> !Double.isNaN(row.lower));
    return new SeriesRows(
        past.isEmpty() ? 1 : past.get(0).number(),
        zone.equals(ZoneOffset.UTC) ? "UTC" : zone.getId().replaceFirst("^(?=[+-])", "UTC"),
        hasTimes ? rows.stream().map(row -> local(row.time, zone)).toList() : List.of(),
        past.stream().map(row -> written(row.label())).toList(),
        column.apply(Point::prediction),
        hasIntervals ? column.apply(Point::lower) : List.of(),
        hasIntervals ? column.apply(Point::upper) : List.of());
  }

  static long local(long millis, ZoneId zone) {
    return millis
        + 1000L * zone.getRules().getOffset(Instant.ofEpochMilli(millis)).getTotalSeconds();
  }

  /** Goes by the middle half of the predictions, so that a wild one costs the others no digits. */
  private static int decimals(List<Point> rows) {
    double[] sorted =
        rows.stream().mapToDouble(Point::prediction).filter(Double::isFinite).sorted().toArray();
    if (sorted.length == 0) {
      return 0;
    }
    double high = sorted[3 * sorted.length / 4];
    double spread = Math.max(high - sorted[sorted.length / 4], Math.abs(high) * LEAST_SPREAD);
    return Math.max(0, (int) Math.ceil(Math.log10(LEVELS / (spread > 0 ? spread : 1))));
  }

  private static @Nullable Double rounded(double value, int decimals) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN).doubleValue()
        : null;
  }

  /** Returns 1.1 for the float 1.1, and not 1.100000023. */
  private static @Nullable Double written(float label) {
    return Float.isFinite(label) ? Double.valueOf(Float.toString(label)) : null;
  }
}
