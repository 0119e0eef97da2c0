package deco.core.forecast;

import deco.core.Sample;
import java.util.Arrays;

/**
 * A row as a series keeps it.
 *
 * @param time may be {@link Sample#NO_TIME}
 * @param utcOffset that of the series' clock, in seconds
 * @param values those of the {@link Inputs}
 */
@SuppressWarnings("ArrayRecordComponent") // It is compared by its content.
record KeptRow(long time, int utcOffset, double label, double weight, float[] values) {
  boolean hasTime() {
    return time != Sample.NO_TIME;
  }

  /** Returns its local time. It must have a time. */
  long local() {
    return time + 1000L * utcOffset;
  }

  KeptRow at(long otherTime) {
    return new KeptRow(otherTime, utcOffset, label, weight, values);
  }

  boolean says(KeptRow other) {
    return label == other.label && weight == other.weight && Arrays.equals(values, other.values);
  }
}
