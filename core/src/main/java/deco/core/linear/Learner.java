package deco.core.linear;

import deco.core.Prefetch;
import deco.core.Sample;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** One agent's learning algorithm: its state, its model, and the content of its messages. */
public interface Learner {
  /** Returns the model of the current round. Later rounds may change it in place. */
  LinearModel model();

  /** Does what {@link LinearModel#score} of the model does, without making the model. */
  default void score(Sample sample, double[] scores) {
    model().score(sample, scores);
  }

  /** Returns a copy of the state that {@link LearnerFactory#bet} takes. */
  double[] state();

  /**
   * Writes the scores that the model gives a sample, and moves the state against its subgradient.
   *
   * @param share the sample's share of its batch
   */
  void learn(Sample sample, long round, double share, double[] scores);

  /** Writes this substep's message. */
  void send(BitWriter out, long messageSeed);

  /** Takes in the message of the neighbour in a slot. */
  void receive(int slot, BitReader in, long messageSeed);

  /** Takes in a message that was sent before classes were added, when rows had so many scores. */
  default void receive(int slot, BitReader in, long messageSeed, int outputs) {
    receive(slot, in, messageSeed);
  }

  /** Ends a substep, once all its messages are in. */
  void mix(double gamma);

  /**
   * Makes a substep of a learner that has no neighbours. It may use the writer, whose content is
   * dropped.
   */
  default void mixAlone(BitWriter unsent) {
    send(unsent, 0);
    mix(1);
  }

  /** Makes the model of a new round. Returns false if gossip has diverged. */
  boolean bet(long round);

  /** Returns what a learner of another job can start from. It shares this learner's arrays. */
  LearnedState learned();

  /**
   * Makes a new learner go on from an earlier job's.
   *
   * @param mean that of the earlier network. All agents take it as their tracker, so that no large
   *     first message is needed.
   * @param round how many rounds the earlier job played
   */
  void startFrom(LearnedState own, LearnedState mean, FeatureMapping mapping, long round);

  void write(DataOutput out) throws IOException;

  void read(DataInput in) throws IOException;

  /** Restores a learner whose rows had so many scores. Those of added classes start afresh. */
  default void read(DataInput in, int outputs) throws IOException {
    read(in);
  }

  /** See {@link Prefetch}. */
  default long prefetch() {
    return 0;
  }
}
