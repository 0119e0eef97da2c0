package deco.core.forecast;

import java.time.LocalDate;

/**
 * What days of the month and fixed dates add to a daily series, as a share of its labels' size. An
 * effect counts as far as it stands out from the noise, and from its own spread over the years.
 */
final class DateEffects {
  private static final int DAYS_OF_MONTH = 32;
  private static final int DATES = 12 * 31;

  // An effect needs a mean of the roots of these, in standard errors. There are more dates to be
  // wrong on.
  private static final double DAY_THRESHOLD = 2;
  private static final double DATE_THRESHOLD = 6;
  private static final double MEMORY = 0.95;

  private final float[] counts = new float[DAYS_OF_MONTH + DATES];
  private final float[] sums = new float[counts.length];
  private final float[] squares = new float[counts.length];
  private double noise;
  private double days;

  double of(LocalDate date) {
    return effect(dayOfMonth(date), DAY_THRESHOLD) + effect(ofYear(date), DATE_THRESHOLD);
  }

  /** A month's last day is one day, whatever its number. */
  private static int dayOfMonth(LocalDate date) {
    return date.getDayOfMonth() == date.lengthOfMonth() ? 0 : date.getDayOfMonth();
  }

  private static int ofYear(LocalDate date) {
    return DAYS_OF_MONTH + 31 * (date.getMonthValue() - 1) + date.getDayOfMonth() - 1;
  }

  private double effect(int slot, double threshold) {
    double count = counts[slot];
    if (count < 1.5 || sums[slot] == 0) {
      return 0;
    }
    double mean = sums[slot] / count;
    double variance = (Math.max(0, squares[slot] - count * mean * mean) + 2 * noise) / (count + 1);
    return mean * Math.max(0, 1 - threshold * variance / (count * mean * mean));
  }

  /** Learns how far a date's label lay from what was usual. */
  void learn(LocalDate date, double deviation) {
    double ofDay = effect(dayOfMonth(date), DAY_THRESHOLD);
    double ofDate = effect(ofYear(date), DATE_THRESHOLD);
    double rest = deviation - ofDay - ofDate;
    days = Math.min(days + 1, 100);
    noise +=
        ((days < 14 || noise == 0 ? rest * rest : Math.min(rest * rest, 16 * noise)) - noise)
            / days;
    add(dayOfMonth(date), deviation - ofDate);
    add(ofYear(date), deviation - ofDay);
  }

  private void add(int slot, double deviation) {
    counts[slot] = (float) (MEMORY * counts[slot] + 1);
    sums[slot] = (float) (MEMORY * sums[slot] + deviation);
    squares[slot] = (float) (MEMORY * squares[slot] + deviation * deviation);
  }

  void sync(Fields fields) {
    fields.sync(counts, sums, squares);
    noise = fields.sync(noise);
    days = fields.sync(days);
  }
}
