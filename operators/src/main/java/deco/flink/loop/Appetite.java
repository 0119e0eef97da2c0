package deco.flink.loop;

import deco.core.agent.Cohort;
import deco.core.network.Network;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Works out one subtask's {@link Demand}, tells the others when it changes, and publishes the sum
 * of all to the local reader.
 */
final class Appetite {
  private static final long AMPLE_BYTES = 16 << 10;
  private static final int AGENTS_CHECKED_PER_CALL = 16;

  private final Network network;
  private final Cohort cohort;
  private final Junction junction;
  private final Outbox outbox;
  private final int subtask;
  private final Demand[] demands;

  /** An agent is full above this many bytes of samples, and until it is down to half. */
  private final long share;

  private final BitSet full = new BitSet();
  private int fullCount;
  private int callsSinceCheck;
  private BitSet hungry = new BitSet();
  private boolean desperate;

  Appetite(
      Network network,
      Cohort cohort,
      Junction junction,
      Outbox outbox,
      int subtask,
      int parallelism) {
    this.network = network;
    this.cohort = cohort;
    this.junction = junction;
    this.outbox = outbox;
    this.subtask = subtask;
    demands = new Demand[parallelism];
    Arrays.fill(demands, Demand.NONE);
    // An eighth of the limit keeps the agents busy. The rest is for samples that come out of step.
    long each = network.bufferLimit() / Math.max(1, cohort.numbers().count());
    share = Math.max(each / 8, Math.min(AMPLE_BYTES, each / 2));
  }

  private boolean hasOver(int agent, long bytes) {
    return cohort.waitingBytes(agent) > bytes
        && cohort.waitingSamples(agent) >= 2 * network.batch();
  }

  /** Notes that an agent was given a sample. */
  void fed(int agent) {
    if (!full.get(agent) && hasOver(agent, share)) {
      full.set(agent);
      fullCount++;
      announce();
    } else if (isExhausted() && !demands[subtask].exhausted()) {
      announce();
    }
  }

  /** Notes that agents have played. With many full agents, only some calls look at them. */
  void played() {
    if (fullCount > 0 && ++callsSinceCheck * AGENTS_CHECKED_PER_CALL >= fullCount && release()) {
      announce();
    }
  }

  /** Takes the regular news of which agents hold up the rounds. */
  void stalled(BitSet nowHungry, boolean nowDesperate) {
    hungry = nowHungry;
    desperate = nowDesperate;
    release();
    announce();
  }

  private boolean release() {
    int before = fullCount;
    callsSinceCheck = 0;
    for (int agent = full.nextSetBit(0); agent >= 0; agent = full.nextSetBit(agent + 1)) {
      if (!hasOver(agent, share / 2)) {
        full.clear(agent);
        fullCount--;
      }
    }
    return fullCount < before;
  }

  boolean isExhausted() {
    return cohort.waitingBytes() > network.bufferLimit();
  }

  private void announce() {
    Demand own = new Demand((BitSet) full.clone(), hungry, desperate, isExhausted());
    if (!own.equals(demands[subtask])) {
      hear(subtask, own);
      outbox.tellOthers(key -> new Packet.Wants(key, subtask, own));
    }
  }

  void hear(int from, Demand demand) {
    demands[from] = demand;
    junction.publish(Arrays.stream(demands).reduce(Demand.NONE, Demand::plus));
  }
}
