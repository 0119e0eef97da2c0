package deco.flink.metrics;

/** Something that the user of a running job should hear of. */
public sealed interface JobEvent {
  /** A problem that the job goes on after. */
  record Warning(String text) implements JobEvent {}

  /**
   * The totals so far.
   *
   * @param recentLoss the mean loss since the previous update of the same kind
   * @param isMilestone whether all agents were at this round; otherwise the update is by the clock
   */
  record ProgressUpdate(
      long round, long samples, long rejected, double recentLoss, boolean isMilestone)
      implements JobEvent {}
}
