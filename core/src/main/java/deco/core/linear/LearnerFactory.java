package deco.core.linear;

import deco.core.paper.Compressor;
import deco.core.paper.Graph;
import java.io.Serializable;
import java.util.function.IntFunction;

/**
 * Makes the learners of one algorithm. All algorithms run under the same protocol of rounds and
 * substeps.
 */
public interface LearnerFactory extends Serializable {
  /**
   * Returns a function from an agent to its learner. The learners share scratch space, so use them
   * on one thread.
   */
  IntFunction<Learner> learners(
      Graph graph, Compressor compressor, Task task, int dimension, HeapBudget budget);

  /** Writes the weights that a state gives in a round. */
  void bet(long round, double[] state, double[] weights);

  /**
   * Returns the length of a message in a round, without sparse features and without what is sent
   * only when a column is new.
   */
  long messageBits(Compressor compressor, int dimension, long round);

  /** Returns whether there is gossip in a round. Rounds count on from those of an earlier job. */
  default boolean gossipsIn(long round) {
    return true;
  }
}
