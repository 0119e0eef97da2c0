package deco.core.learner;

import deco.core.compression.Compressor;
import deco.core.gossip.Link;
import deco.core.graph.Graph;
import deco.core.loss.Loss;
import deco.core.model.StandardRow;
import java.util.function.IntFunction;

/**
 * The learner for raw data. It runs under the paper's protocol, but the paper's theorem does not
 * cover it. {@link SharedFrame} brings rows to standard units, and {@link Bets} makes the weights.
 */
public record AdaptiveRule(double endowment) implements Rule {
  private static final int EARLY_ROUNDS = 32;
  private static final int ROUNDS_BETWEEN_FRAMES = 8;

  /** Frames settle as 1/t, so after the first rounds they are gossiped only now and then. */
  static boolean sharesFrame(long round) {
    return round < EARLY_ROUNDS || round % ROUNDS_BETWEEN_FRAMES == 0;
  }

  @Override
  public IntFunction<Learner> learners(
      Graph graph, Compressor compressor, Loss loss, int dimension) {
    Link columns = new Link(compressor, dimension + 1);
    Link gains = new Link(compressor, Bets.GAINS);
    StandardRow row = new StandardRow();
    return agent ->
        new AdaptiveLearner(
            loss,
            graph,
            agent,
            new Bets(endowment, loss.classifies(), columns, gains),
            new SharedFrame(graph, agent, columns),
            row);
  }

  /** The state that the evaluator sees is the weights, so disagreement is from their mean. */
  @Override
  public void bet(long round, double[] state, double[] weights) {
    System.arraycopy(state, 0, weights, 0, weights.length);
  }

  @Override
  public long messageBits(Compressor compressor, int dimension, long round) {
    long column = compressor.bits(dimension + 1);
    return 3 * column
        + compressor.bits(Bets.GAINS)
        + (sharesFrame(round) ? Integer.SIZE + 2 * column : 0);
  }
}
