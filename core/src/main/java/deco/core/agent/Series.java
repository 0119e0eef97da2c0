package deco.core.agent;

import deco.core.Sample;
import deco.core.engine.SeriesLog;
import deco.core.ensemble.Ensemble;
import deco.core.ensemble.Evidence;
import deco.core.metrics.AgentReport;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;

/** What has a past of its own: a store, a meter, or one item in one store. */
final class Series {
  /** Its objects and its copy in Flink's state take about so many times its saved form. */
  private static final double TIMES_SAVED = 2.4;

  /** A model is kept for publishing, and the next one may be on its way. */
  private static final int TIMES_EXPORTED = 2;

  /** Its name and its entries in tables. */
  private static final int OTHER_BYTES = 1400;

  /** Before so many labels, a series has not outgrown what its kind counts for. */
  private static final int FIRST_MEASURED = 8;

  private final Ensemble ensemble;
  private final Evidence scratch;
  private SeriesLog log;
  private double lastLabel;
  private long lastTime = Sample.NO_TIME;

  /** Its table's count of changes when it last learned a label. */
  private long learnedAt;

  private long bytes;

  /** The length of its steps. Its seasons, and so its size, depend on that. */
  private long stepMillis;

  /** Its labels since that changed. */
  private long labelsOnGrid;

  /** The rows that were predicted since its last label. It is not saved. */
  private int unanswered;

  Series(Ensemble ensemble, Evidence scratch, int loggedRows) {
    log = new SeriesLog(loggedRows);
    this.ensemble = ensemble;
    this.scratch = scratch;
  }

  Ensemble ensemble() {
    return ensemble;
  }

  /** Returns room for its evidence, which it shares with the thread's other series. */
  Evidence scratch() {
    return scratch;
  }

  /** Returns what its last forecast rested on. */
  ServedPrediction keep(long round, BaselineScores baselines) {
    return new ServedPrediction(round, ensemble.keep(scratch), baselines.copy());
  }

  SeriesLog log() {
    return log;
  }

  double lastLabel() {
    return lastLabel;
  }

  long lastTime() {
    return lastTime;
  }

  long learnedAt() {
    return learnedAt;
  }

  void onSeen(long time, long change) {
    lastTime = time;
    learnedAt = change;
  }

  boolean isLight() {
    return ensemble.spec().isLight();
  }

  /** Returns about how much heap it takes, with its copies in checkpoints and models. */
  long bytes() {
    return bytes;
  }

  /**
   * Counts a label, and returns whether it may have grown enough to be measured again: four times
   * to each doubling of its labels.
   */
  boolean countLabel() {
    long millis = ensemble.time().grid().millis();
    labelsOnGrid = millis == stepMillis ? labelsOnGrid + 1 : 1;
    stepMillis = millis;
    return labelsOnGrid >= FIRST_MEASURED && AgentReport.isMilestone(labelsOnGrid);
  }

  /** Sets its {@link #bytes} by its saved forms, but to no less than {@code least}. */
  void measure(long least) {
    bytes = least;
    long exported = ensemble.export().stream().mapToLong(part -> part.bytes().length).sum();
    countAtLeast(
        (long) (TIMES_SAVED * Binary.toBytes(this::write).length)
            + TIMES_EXPORTED * exported
            + OTHER_BYTES);
  }

  void countAtLeast(long least) {
    bytes = Math.max(bytes, least);
  }

  void setLastLabel(double label) {
    lastLabel = label;
    unanswered = 0;
  }

  /** Counts a row without a label, and returns how many steps ahead it is unless its time tells. */
  int nextUnanswered() {
    unanswered = Math.min(Integer.MAX_VALUE - 1, unanswered) + 1;
    return unanswered;
  }

  void write(DataOutput out) throws IOException {
    out.writeDouble(lastLabel);
    out.writeLong(lastTime);
    out.writeLong(learnedAt);
    out.writeLong(bytes);
    out.writeLong(stepMillis);
    out.writeLong(labelsOnGrid);
    log.write(out);

    ensemble.write(out);
  }

  void read(VersionedInput in) throws IOException {
    if (in.version() >= 3) {
      lastLabel = in.readDouble();
      lastTime = in.readLong();
      learnedAt = in.readLong();
      bytes = in.readLong();
      stepMillis = in.readLong();
      labelsOnGrid = in.readLong();
      log = SeriesLog.read(in);
    }
    ensemble.read(in);
  }
}
