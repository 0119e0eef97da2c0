package deco.core.engine;

import deco.core.Sample;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gathers rows into the steps of an {@link Aggregation}. Steps follow the local clock, and weeks
 * begin on Monday.
 *
 * @param zone if null, each row's own offset
 */
public record Steps(Aggregation aggregation, @Nullable ZoneId zone, int dimension) {
  /** A longer gap is more likely a wrong date than a run of zeros, and is left as it is. */
  private static final int MOST_ZEROS = 400;

  private static final long WEEK = Duration.ofDays(7).toMillis();
  private static final long FIRST_MONDAY = Duration.ofDays(4).toMillis();

  /** One series' step, by its local start. */
  public record Key(int agent, @Nullable String series, long start) {}

  private record Owner(int agent, @Nullable String series) {
    Owner(Sample row) {
      this(row.agent(), row.series());
    }
  }

  private long localStart(Sample row) {
    long local = SeriesTime.start(zone).local(row);
    long origin = aggregation.step() % WEEK == 0 ? FIRST_MONDAY : 0;
    return local - Math.floorMod(local - origin, aggregation.step());
  }

  private Sample movedTo(long local, Sample row) {
    ZonedDateTime time =
        LocalDateTime.ofInstant(Instant.ofEpochMilli(local), ZoneOffset.UTC)
            .atZone(zone == null ? ZoneOffset.ofTotalSeconds(row.utcOffset()) : zone);
    return row.withTime(time.toInstant().toEpochMilli())
        .withUtcOffset(time.getOffset().getTotalSeconds());
  }

  /** Returns a row at the start of its step. */
  public Sample atStart(Sample row) {
    return row.hasTime() ? movedTo(localStart(row), row) : row;
  }

  private Sample atNext(Sample row) {
    return movedTo(localStart(row) + aggregation.step(), row);
  }

  /** Returns the last millisecond of a row's step. */
  public long end(Sample row) {
    return atNext(row).time() - 1;
  }

  /** Adds a row to its step among these, and returns the step. */
  public Sample add(Sample row, Map<Key, Sample> steps) {
    double[] values = row.values();
    int[] indices = row.indices();
    if (indices != null) {
      values = new double[dimension];
      for (int i = 0; i < indices.length; i++) {
        values[indices[i]] = row.values()[i];
      }
    }
    return steps.merge(
        new Key(row.agent(), row.series(), localStart(row)),
        Aggregation.like(atStart(row), null, values, row.label()).withWeight(row.weight()),
        aggregation::merge);
  }

  /**
   * Returns steps in order of time. Under {@code sum}, a 0 of the weight 0 stands for each that a
   * series lacks.
   *
   * @param before for each series that has had steps before these, a row with the last one's time
   * @param until the time by which the last steps have ended
   */
  public List<Sample> complete(Collection<Sample> steps, Collection<Sample> before, long until) {
    List<Sample> all = new ArrayList<>(steps);
    all.sort(Comparator.comparingLong(Sample::time));
    if (aggregation.isSum()) {
      Map<Owner, Sample> last = new LinkedHashMap<>();
      before.forEach(row -> last.put(new Owner(row), row));
      for (Sample step : List.copyOf(all)) {
        Sample earlier = last.getOrDefault(new Owner(step), step);
        addZeros(earlier, end(step), localStart(step), all);
        last.put(new Owner(step), step.time() > earlier.time() ? step : earlier);
      }
      last.values().forEach(row -> addZeros(row, until, Long.MAX_VALUE, all));
      all.sort(Comparator.comparingLong(Sample::time));
    }
    return all;
  }

  private void addZeros(Sample last, long until, long nextStart, List<Sample> all) {
    if ((until - last.time()) / aggregation.step() > MOST_ZEROS) {
      return;
    }
    for (Sample at = atNext(last);
        end(at) <= until && localStart(at) < nextStart;
        at = atNext(at)) {
      double[] unknown = new double[dimension];
      Arrays.fill(unknown, Double.NaN);
      all.add(Aggregation.like(at, null, unknown, 0).withWeight(0));
    }
  }
}
