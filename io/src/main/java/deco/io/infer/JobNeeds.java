package deco.io.infer;

/**
 * What a job needs of a plan, beyond what its settings say.
 *
 * @param leastAgents how many agents to take for a file that names none
 * @param sharesFeatures whether other jobs, with other rows, must find the same features
 * @param keepsEnsemble whether the forecaster must not be chosen, though it may suit the rows
 * @param sortsByTime whether a file's rows are learned oldest first, whatever their order
 */
public record JobNeeds(
    int leastAgents, boolean sharesFeatures, boolean keepsEnsemble, boolean sortsByTime) {
  public static final JobNeeds NONE = new JobNeeds(1, false, false, false);

  public JobNeeds withEnsemble() {
    return new JobNeeds(leastAgents, sharesFeatures, true, sortsByTime);
  }

  public JobNeeds withRowsByTime() {
    return new JobNeeds(leastAgents, sharesFeatures, keepsEnsemble, true);
  }
}
