package deco.core.sites;

import deco.core.input.Value;
import java.io.Serializable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The setting {@code exchange-interval}: how often a site publishes.
 *
 * @param millis the time between messages; under {@code rounds}, the longest
 * @param rounds the rounds between messages, or 0
 * @param keepsToBudget whether to wait longer while the messages would pass their share of the
 *     samples' bytes
 */
public record ExchangeInterval(long millis, long rounds, boolean keepsToBudget)
    implements Serializable {
  public static final ExchangeInterval DEFAULT = new ExchangeInterval(10_000, 0, true);

  /**
   * The share of the samples' bytes that the default keeps to. It is a little under 1%, since Kafka
   * adds to each record.
   */
  private static final double SHARE = 0.008;

  /** A site with few samples may still send this many bytes a millisecond. */
  private static final double LEAST_RATE = 0.1;

  private static final long LONGEST_MILLIS = 300_000;

  public static ExchangeInterval parse(Value value) {
    Matcher rounds = Pattern.compile("(-?\\d+) ?(rounds?)?").matcher(value.numeral());
    return rounds.matches()
        ? new ExchangeInterval(
            DEFAULT.millis,
            new Value(value.setting(), value.text(), rounds.group(1)).count(Integer.MAX_VALUE),
            false)
        : new ExchangeInterval(value.duration().toMillis(), 0, false);
  }

  /**
   * Returns about how long a site will be silent after a message of so many bytes, which came so
   * long after the one before.
   */
  long silence(long bytes, long gap) {
    return keepsToBudget
        ? Math.min(LONGEST_MILLIS, Math.max(millis, Math.max(gap, (long) (bytes / LEAST_RATE))))
        : millis;
  }

  /** Returns the longest that a live site may be silent. */
  long longestMillis() {
    return keepsToBudget ? LONGEST_MILLIS : millis;
  }

  /**
   * Returns whether the bytes that were sent in some time leave room for a message like the last,
   * beside the samples of that time.
   */
  boolean allows(long sentBytes, long lastBytes, long sampleBytes, long elapsedMillis) {
    return !keepsToBudget
        || sentBytes + lastBytes <= Math.max(SHARE * sampleBytes, LEAST_RATE * elapsedMillis);
  }
}
