package deco.flink.loop;

import deco.core.agent.AgentGroup;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Decides which of one subtask's agents have enough samples waiting. It sends that {@link Demand}
 * to the other subtasks when it changes, and publishes the union of all demands to the local source
 * reader.
 *
 * <p>An agent is <i>full</i> when its waiting samples take its share of about an eighth of {@code
 * buffer-limit}. It is <i>starved</i> when a round waits for its samples. A reader pauses each
 * partition that has carried samples for a full agent, unless it has also carried some for a
 * starved one. If an agent stays starved for three seconds, all partitions are read up to the
 * limit, in case one holds its samples.
 *
 * <p>Under time rounds no agent is starved. When no more rounds can be played, a reader goes on
 * with each partition whose watermark holds the next window back, even for full agents. Samples
 * that are under way cannot be held back, so partitions that ran ahead may have filled the buffer.
 * The others then still give up to 1,000 samples for each round, as far as twice the limit. Each
 * reader makes its own watermark, so that a paused partition does not count as silent.
 */
final class AdmissionController {
  private static final long AMPLE_BYTES = 16 << 10;
  private static final int AGENTS_CHECKED_PER_CALL = 16;

  private final int batch;
  private final long window;
  private final long bufferLimit;
  private final AgentGroup group;
  private final Subtask task;
  private final Outbox outbox;
  private final Demand[] demands;

  /** An agent is full above this many bytes of samples, and until it is down to half. */
  private final long share;

  private final BitSet full = new BitSet();
  private int fullCount;
  private int callsSinceCheck;
  private BitSet starved = new BitSet();
  private boolean readsAllSplits;

  AdmissionController(Subtask task, AgentGroup group, Outbox outbox) {
    LoopConfig config = task.config();
    batch = config.network().batch();
    window = config.network().time().window();
    bufferLimit = config.runtime().bufferLimit();
    this.group = group;
    this.task = task;
    this.outbox = outbox;
    demands = new Demand[task.parallelism()];
    Arrays.fill(demands, Demand.NONE);
    // An eighth of the limit keeps the agents busy. The rest is for samples that come out of step.
    long each = bufferLimit / Math.max(1, group.numbers().count());
    share = Math.max(each / 8, Math.min(AMPLE_BYTES, each / 2));
  }

  private boolean hasOver(int agent, long bytes) {
    return group.waitingBytes(agent) > bytes && group.waitingSamples(agent) >= 2 * batch;
  }

  /** Notes that an agent was given a sample. */
  void onSample(int agent) {
    if (!full.get(agent) && hasOver(agent, share)) {
      full.set(agent);
      fullCount++;
      announce();
    } else if (isExhausted() && !demands[task.index()].exhausted()) {
      announce();
    }
  }

  /** Notes that agents have played. With many full agents, only some calls look at them. */
  void onProgress() {
    if (fullCount > 0
        && ++callsSinceCheck * AGENTS_CHECKED_PER_CALL >= fullCount
        && (release() || readBefore() != demands[task.index()].readBefore())) {
      announce();
    }
  }

  /** Takes the {@link StallDetector}'s latest finding. */
  void onStallCheck(BitSet nowStarved, boolean nowReadsAllSplits) {
    starved = nowStarved;
    readsAllSplits = nowReadsAllSplits;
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
    return group.waitingBytes() > bufferLimit;
  }

  /**
   * Under time rounds, samples of open windows cannot be learned until the slowest split has moved
   * on. So once the agents have played all the rounds that they can, the splits that hold the next
   * one back must be read, though never beyond twice the limit.
   */
  private long readBefore() {
    if (fullCount == 0) {
      return Long.MAX_VALUE;
    }
    if (window == 0 || group.hasScheduledRounds() || group.waitingBytes() / 2 > bufferLimit) {
      return Long.MIN_VALUE;
    }
    long next = group.schedule().firstUnscheduled();
    return next == Long.MIN_VALUE ? Long.MIN_VALUE + 1 : (next + 1) * window - 1;
  }

  private void announce() {
    Demand own =
        new Demand((BitSet) full.clone(), starved, readsAllSplits, isExhausted(), readBefore());
    if (!own.equals(demands[task.index()])) {
      update(task.index(), own);
      outbox.tellOthers(key -> new Packet.Wants(key, task.index(), own));
    }
  }

  void update(int from, Demand demand) {
    demands[from] = demand;
    task.channel().publish(Arrays.stream(demands).reduce(Demand.NONE, Demand::plus));
  }
}
