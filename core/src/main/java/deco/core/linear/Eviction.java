package deco.core.linear;

import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Frees slots of a {@link SparseTable}. As it stands it frees none, and adds nothing to messages.
 */
interface Eviction {
  Eviction NONE = new Eviction() {};

  /** Notes that a slot's sums have changed. */
  default void onUse(int slot) {}

  /** Notes that all slots have come from an earlier job. */
  default void onStart() {}

  /** Resets the slots that are to go. It comes first in a substep. */
  default void choose() {}

  /** Returns whether some neighbour has lost what the agent had sent of a slot. */
  default boolean isLost(int slot) {
    return false;
  }

  /** Writes what must come before the coordinates that are sent, whose slots are the low bits. */
  default void send(BitWriter out, long[] sent, int count) {}

  default void receive(int edge, BitReader in) {}

  /** Frees the chosen slots at the end of a substep, and renumbers those of a list. */
  default void free(SparseSums.Slots touched) {}

  default void write(DataOutput out) throws IOException {}

  default void read(DataInput in) throws IOException {}
}
