package deco.core.paper;

import deco.core.Prefetch;
import deco.core.Sample;

/**
 * One agent's steps of Algorithm 1. A round t is:
 *
 * <ol>
 *   <li>{@link #learn}: predict with the model x, and subtract the subgradient from the state G.
 *   <li>q(t) substeps of gossip, each {@link #send}, {@link #receive} from every neighbour, and
 *       {@link #mix}.
 *   <li>{@link #bet}: make the next round's model from G.
 * </ol>
 *
 * <p>With {@link StepRule.GradientDescent} the same steps are the paper's baseline, DOGD.
 */
public class DecoEf {
  /**
   * Gossip has diverged if a state's norm is this many times what the gradients so far could give.
   */
  private static final double DIVERGED = 8;

  private final StepRule rule;
  private final Loss.Scalar loss;
  private final Graph graph;
  private final int agent;
  private final double outwardWeight;

  /** G, with its tracker Ĝ. */
  protected final SharedVector shared;

  /** The model x. */
  protected final double[] weights;

  public DecoEf(StepRule rule, Loss.Scalar loss, Graph graph, int agent, SharedVector shared) {
    this.rule = rule;
    this.loss = loss;
    this.graph = graph;
    this.agent = agent;
    outwardWeight = graph.outwardWeight(agent);
    this.shared = shared;
    weights = new double[shared.state().length];
  }

  /**
   * Returns the model's score for a sample, and moves the state against the loss's subgradient
   * there.
   *
   * @param share the sample's share of its batch
   */
  public double learn(Sample sample, long round, double share) {
    double scale = Vectors.unitBallScale(sample);
    double score = Vectors.dot(weights, sample) * scale;
    Vectors.add(
        shared.state(),
        -loss.slope(score, sample.label()) * share * rule.step(round) * scale,
        sample);
    return score;
  }

  /** Writes the compressed difference C(G − Ĝ). */
  public void send(BitWriter out, long messageSeed) {
    shared.send(out, messageSeed, outwardWeight);
  }

  /** Takes in the message of the neighbour in a slot. */
  public void receive(int slot, BitReader in, long messageSeed) {
    shared.receive(in, messageSeed, graph.weight(agent, slot));
  }

  /** Moves the state towards the neighbours' trackers. */
  public void mix(double gamma) {
    shared.mix(gamma);
  }

  /** Makes the model of a new round. Returns false if gossip has diverged. */
  public boolean bet(long round) {
    double norm = Vectors.norm(shared.state());
    Vectors.scale(shared.state(), rule.multiplier(round, norm), weights);
    return norm <= DIVERGED * rule.reach(round);
  }

  /** See {@link Prefetch}. */
  public long prefetch() {
    long edge = graph.degree(agent) == 0 ? 0 : Double.doubleToRawLongBits(graph.weight(agent, 0));
    return edge + shared.prefetch() + Prefetch.of(weights);
  }
}
