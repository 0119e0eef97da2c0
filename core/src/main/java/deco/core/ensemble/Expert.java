package deco.core.ensemble;

import deco.core.Sample;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * One series' private learner. It sees each row with the shared model's scores, gives scores of its
 * own, and sends nothing. The {@link Mixer} weighs it against the other experts.
 */
interface Expert extends ExpertModel {
  /** Learns a row's label, given what was said of the row. */
  void learn(Sample row, Evidence evidence, Opinion opinion, double weight);

  /** Learns from a forecast that one of its snapshots made for a row. */
  default void learnAhead(Sample row, Evidence evidence, Opinion opinion, double weight) {}

  /** Returns how often it has diverged and started afresh since this was last asked. */
  default int takeResets() {
    return 0;
  }

  /**
   * Returns a model that predicts as this expert does now, for fewer than so many steps. By default
   * it abstains, which suits an expert that only knows the next step.
   */
  default ExpertModel snapshot(long steps) {
    return SilentExpert.INSTANCE;
  }

  /** Restores what one of its snapshots exported. */
  default ExpertModel readSnapshot(Part.Reader in) {
    return SilentExpert.INSTANCE;
  }

  void write(DataOutput out) throws IOException;

  /** Restores a new expert from what it wrote under some version of its kind. */
  void read(DataInput in, int version) throws IOException;
}
