package deco.flink.loop;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Prediction;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.agent.Cohort;
import deco.core.agent.Outputs;
import deco.core.metrics.Report;
import deco.core.network.Network;
import java.util.BitSet;
import java.util.function.Consumer;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.execution.SuppressRestartsException;

/**
 * Drives one subtask's agents from samples, packets and a clock.
 *
 * <p>When its samples end, a subtask tells all others how many rounds it needs. Once it has heard
 * from all and played the most rounds that any needs, it lets its head finish; the operator
 * finishes when all heads have.
 */
final class Subtask {
  private static final int MOST_STEPS_PER_FLUSH = 64;

  /** After this long, other records and checkpoint barriers get their turn. */
  private static final long TURN_NANOS = 5_000_000;

  private static final int FLUSHES_PER_LOOK = 8;

  private final Network network;
  private final Supply supply;
  private final Junction junction;
  private final int index;
  private final int parallelism;

  private final Outbox outbox;
  private final Cohort cohort;
  private final Appetite appetite;
  private final StallWatch watch;
  private final Bulletin bulletin;

  /**
   * Messages leave after this many steps: enough for each agent with a neighbour elsewhere to mix
   * and to send. Those go first, so their messages travel while the others work.
   */
  private final int stepsPerFlush;

  private final BitSet ended = new BitSet();
  private long roundsNeeded;
  private boolean awaitsResume;

  Subtask(
      Network network,
      Placement placement,
      Supply supply,
      Junction junction,
      RuntimeContext context,
      Consumer<Prediction> predictions,
      Consumer<Report> reports) {
    this.network = network;
    this.supply = supply;
    this.junction = junction;
    index = context.getTaskInfo().getIndexOfThisSubtask();
    parallelism = context.getTaskInfo().getNumberOfParallelSubtasks();

    outbox = new Outbox(junction, network.graph(), placement, index, parallelism);
    cohort =
        new Cohort(
            network,
            placement.firstAgent(index, parallelism),
            placement.firstAgent(index + 1, parallelism),
            new Outputs(predictions, reports, outbox::add));
    long bordering = cohort.numbers().filter(outbox::hasNeighbourElsewhere).count();
    stepsPerFlush =
        (int)
            (bordering == 0 ? MOST_STEPS_PER_FLUSH : Math.min(MOST_STEPS_PER_FLUSH, 2 * bordering));
    appetite = new Appetite(network, cohort, junction, outbox, index, parallelism);
    MetricGroup metrics = context.getMetricGroup().addGroup("deco");
    watch = new StallWatch(network, cohort, supply, metrics);
    metrics.gauge("stalledAgent", watch::stalledAgent);
    bulletin = new Bulletin(network, cohort, outbox, reports, metrics);
  }

  Cohort cohort() {
    return cohort;
  }

  void start() {
    cohort.resend();
    cohort.numbers().forEach(appetite::fed);
    outbox.flush();
    resumeLater();
  }

  void take(Input input) {
    if (!(input instanceof Sample sample)) {
      bulletin.refuse((Rejection) input);
      return;
    }
    String problem = network.schema().problem(sample);
    if (problem != null) {
      bulletin.refuse(
          new Rejection("the stream of samples", problem, sample.toString().getBytes(UTF_8)));
      return;
    }
    cohort.offer(sample);
    if (network.playsOnArrival()) {
      // Samples that arrived together should share a round, so those behind this one go first.
      resumeLater();
    } else if (!awaitsResume) {
      work();
    }
    appetite.fed(sample.agent());
    if (supply == Supply.UNCONTROLLED && appetite.isExhausted()) {
      int[] missing = cohort.starving();
      throw new SuppressRestartsException(
          new BadInputException(
              missing.length > 0
                  ? Cohort.stalled(network, missing)
                  : "Samples come faster than the agents learn, and have reached the buffer-limit."
                      + " Give the learner a Source, which it can hold back, or raise batch."));
    }
  }

  void receive(Packet packet) {
    if (packet instanceof Packet.Gossip gossip) {
      gossip.messages().forEach(cohort::deliver);
    } else if (packet instanceof Packet.Wants wants) {
      appetite.hear(wants.subtask(), wants.demand());
    } else if (packet instanceof Packet.Ended end) {
      noteEnd(end.subtask(), end.rounds());
    } else {
      awaitsResume = false;
    }
    if (!awaitsResume) {
      work();
    }
  }

  void endSamples() {
    long rounds = cohort.roundsNeeded();
    outbox.tellOthers(key -> new Packet.Ended(key, index, rounds));
    noteEnd(index, rounds);
    work();
  }

  private void noteEnd(int subtask, long rounds) {
    ended.set(subtask);
    roundsNeeded = Math.max(roundsNeeded, rounds);
    if (ended.get(index)) {
      cohort.endInput(roundsNeeded);
    }
  }

  private void work() {
    if (cohort.hasWork()) {
      try {
        playForATurn();
      } catch (BadInputException e) {
        throw new SuppressRestartsException(e);
      }
      appetite.played();
      bulletin.changed();
    }
    if (ended.get(index) && ended.cardinality() == parallelism && cohort.isDone()) {
      junction.end();
    }
  }

  private void playForATurn() {
    long deadline = 0;
    for (int flushes = 1; cohort.hasWork(); flushes++) {
      cohort.run(stepsPerFlush);
      outbox.flush();
      // Most turns are over before the clock is worth reading.
      if (flushes == FLUSHES_PER_LOOK) {
        deadline = System.nanoTime() + TURN_NANOS;
      } else if (flushes % FLUSHES_PER_LOOK == 0 && System.nanoTime() - deadline > 0) {
        break;
      }
    }
    resumeLater();
  }

  /** Goes on by way of the loop, not of the mailbox, so that work stops when the sources do. */
  private void resumeLater() {
    if (!awaitsResume && cohort.hasWork()) {
      awaitsResume = true;
      outbox.resumeLater();
    }
  }

  /** Does what is due by the clock, and returns whether something will be due without any input. */
  boolean tick(long now) {
    try {
      boolean starving = watch.look(now, appetite, junction.demand());
      return bulletin.publishIfDue(now) || starving;
    } catch (BadInputException e) {
      throw new SuppressRestartsException(e);
    }
  }

  void finish() {
    if (cohort.waitingBytes() > 0) {
      throw new IllegalStateException(
          "The job was drained while samples were waiting for their rounds. Stop it without"
              + " --drain.");
    }
    publish();
  }

  /** Reports the totals and the models as they are now. */
  void publish() {
    bulletin.publish(true);
  }
}
