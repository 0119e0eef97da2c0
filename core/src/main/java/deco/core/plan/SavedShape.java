package deco.core.plan;

/**
 * What decides the layout of saved agents and may differ from the job that restores them, which may
 * have added classes.
 *
 * @param outputs how many scores a row had. Two classes have one, unless the loss is softmax.
 * @param tracks whether agents had experts
 */
public record SavedShape(int outputs, boolean tracks) {
  public static SavedShape of(Network network) {
    return new SavedShape(network.loss().outputs(), network.tracks());
  }

  /** Returns whether a network has more classes than this. */
  public boolean growsIn(Network network) {
    return outputs < network.loss().outputs();
  }
}
