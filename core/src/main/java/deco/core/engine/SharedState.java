package deco.core.engine;

import deco.core.Sample;
import deco.core.linear.FeatureMapping;
import deco.core.linear.LearnedState;
import deco.core.linear.Learner;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/**
 * All that an agent's series share, and that gossip keeps close to the network's mean. It has a
 * linear model, which answers for series that are not known, and is what sites pool.
 *
 * <p>A substep is {@link #send}, then {@link #receive} from each neighbour in order, then {@link
 * #mix}. Each takes the age: the rounds that the state rests on, in this job and any before.
 */
public interface SharedState {
  Learner linear();

  /** Moves the sums by a row that has a share in its batch. */
  void learn(Sample row, long age, double share);

  void send(BitWriter out, long messageSeed, long age);

  /** Takes in a message that was sent when rows had so many scores. */
  void receive(int slot, BitReader in, long messageSeed, long age, int outputs);

  void mix(double gamma, long age);

  /** Makes the models of a new round. Returns false if gossip has diverged. */
  boolean bet(long age);

  /** Returns the sums that sites add up beside the linear model's, as this agent has them. */
  default double[] pooled() {
    return new double[0];
  }

  /**
   * Takes the total of {@link #pooled} over the agents of all other sites, in place of the last.
   */
  default void adoptPeers(double[] total, long age) {}

  /** Returns the parts of a saved model that stand beside the linear one. */
  List<Part> export();

  /** Returns the further sums that another job can start from, beside those of the linear model. */
  List<LearnedState> furtherSums();

  /** Returns whatever else another job can start from. */
  byte[] furtherParts();

  /** Makes a new state go on from an earlier job's. */
  void startFrom(LearnedAgent own, LearnedAgent mean, FeatureMapping mapping) throws IOException;

  void write(DataOutput out) throws IOException;

  /** Restores a state that was saved when rows had so many scores. */
  void read(DataInput in, int outputs) throws IOException;
}
