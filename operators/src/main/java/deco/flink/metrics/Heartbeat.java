package deco.flink.metrics;

/**
 * What the metrics operator knows of the job itself. Times are in milliseconds since 1970.
 *
 * @param checkpoint the last completed one of this attempt, or 0
 * @param checkpointTime when that completed, or else when the attempt began
 * @param checkpointGap the time between the last two completions, or 0
 */
public record Heartbeat(
    Phase phase, long time, long checkpoint, long checkpointTime, long checkpointGap) {
  /** How often a running job gives one. */
  public static final long PERIOD_MILLIS = 2_000;

  /** Where the job is in its life. */
  public enum Phase {
    RUNNING,
    STOPPED,
    FINISHED
  }
}
