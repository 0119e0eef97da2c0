package deco.flink.loop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.DetailedPrediction;
import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.agent.AgentGroup;
import deco.core.agent.LabelJoin;
import deco.core.agent.Outputs;
import deco.core.agent.SeriesArchive;
import deco.core.agent.WindowSchedule;
import deco.core.plan.ExpertChoice;
import deco.core.plan.Network;
import deco.core.plan.RoundMode;
import java.io.IOException;
import java.util.BitSet;
import java.util.function.Consumer;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.jspecify.annotations.Nullable;

/**
 * Drives one subtask's agents from samples, packets and timer ticks.
 *
 * <p>When its samples end, a subtask tells all others how many rounds it needs. Once it has heard
 * from all, and has played the largest of those numbers, it ends its loop head. The operator
 * finishes when every head has ended.
 */
final class AgentDriver {
  private static final int MOST_STEPS_PER_FLUSH = 64;

  /** After this long, other records and checkpoint barriers get their turn. */
  private static final long TURN_NANOS = 5_000_000;

  private static final int FLUSHES_PER_CLOCK_READ = 8;
  private static final int TIMERS_PER_TURN = 1024;

  private final Network network;
  private final boolean keepsFutureRows;
  private final LoopConfig config;
  private final FeedbackChannel channel;
  private final int index;
  private final int parallelism;

  private final Outbox outbox;
  private final AgentGroup group;
  private final AdmissionController admission;
  private final StallDetector stallDetector;
  private final MetricsPublisher publisher;

  /**
   * The outbox is flushed after this many steps: two for each agent with a neighbour in another
   * subtask. Those agents tend to run first, so their messages travel while the other agents work.
   */
  private final int stepsPerFlush;

  private final BitSet ended = new BitSet();
  private long roundsNeeded;
  private boolean awaitsResume;

  private final OperatorClock clock = new OperatorClock();
  private final @Nullable KeyedWaitingStore waiting;
  private final @Nullable LabelJoin join;
  private int timersInTurn;
  private final @Nullable SiteDriver site;

  /** {@code waiting} is null without {@code label-wait}. */
  AgentDriver(
      Subtask task, @Nullable KeyedWaitingStore waiting, Consumer<DetailedPrediction> predictions) {
    config = task.config();
    network = config.network();
    keepsFutureRows = ExpertChoice.isForecaster(network.settings());
    channel = task.channel();
    index = task.index();
    parallelism = task.parallelism();
    this.waiting = waiting;
    AgentKeyAssigner keyAssigner = config.keyAssigner();
    outbox = new Outbox(task);
    group =
        new AgentGroup(
            network,
            keyAssigner.firstAgent(index, parallelism),
            keyAssigner.firstAgent(index + 1, parallelism),
            new Outputs(predictions, task.reports(), outbox::add),
            new WindowSchedule(index, parallelism));
    int bordering = (int) group.numbers().filter(outbox::hasNeighbourElsewhere).count();
    stepsPerFlush =
        bordering == 0 ? MOST_STEPS_PER_FLUSH : Math.min(MOST_STEPS_PER_FLUSH, 2 * bordering);
    admission = new AdmissionController(task, group, outbox);
    stallDetector = new StallDetector(task, group);
    publisher = new MetricsPublisher(task, group, outbox);
    join = waiting == null ? null : new LabelJoin(network, group, waiting, publisher::refuse);
    boolean isSite = config.transfer().site() != null;
    site = isSite ? new SiteDriver(task, group, outbox, publisher::changed) : null;
  }

  void restore(AgentStore store) throws Exception {
    store.restore(group, clock);
  }

  void save(AgentStore store) throws Exception {
    store.save(group, clock, site == null ? null : site.memory());
    publisher.onCheckpoint();
  }

  void start(DirectChannel direct, AgentStore store) {
    outbox.announce(direct);
    group.resend();
    closeWindows();
    group.numbers().forEach(admission::onSample);
    outbox.flush();
    resumeLater();
    if (site != null) {
      site.start(store.network(), requireNonNull(store.memory()));
    }
  }

  void take(Input input) {
    if (!(input instanceof Sample sample)) {
      publisher.refuse((Rejection) input);
      return;
    }
    String problem = network.schema().problem(sample);
    if (problem != null) {
      publisher.refuse(
          new Rejection("the stream of samples", problem, sample.toString().getBytes(UTF_8)));
      return;
    }
    if (join == null) {
      group.offer(sample);
    } else {
      join.offer(sample, clock.reached());
    }
    if (sample.isLabelled()) {
      publisher.labelled();
    }
    if (sample.isLabelled() ? network.predictor().forecasts() : keepsFutureRows) {
      // A model that forecasts knows a label before its round, and the forecaster its future rows.
      publisher.changed();
    } else {
      publisher.counted();
    }
    if (network.roundKind() == RoundMode.Kind.ARRIVAL) {
      // Samples that arrived together should share a round, so the round starts after those that
      // are already queued.
      resumeLater();
    } else if (!awaitsResume) {
      work();
    }
    admission.onSample(sample.agent());
    if (config.inputMode() == InputMode.UNCONTROLLED && admission.isExhausted()) {
      int[] missing = group.starving();
      throw new SuppressRestartsException(
          new BadInputException(
              missing.length > 0
                  ? AgentGroup.stalled(network, config.runtime(), missing)
                  : network.roundKind() == RoundMode.Kind.TIME && !group.hasScheduledRounds()
                      ? AgentGroup.windowsTooLarge(config.runtime())
                      : "Samples come faster than the agents learn, and have reached the"
                          + " buffer-limit. Give the learner a Source, which it can hold back, or"
                          + " raise batch."));
    }
  }

  void receive(Packet packet) {
    if (packet instanceof Packet.OfSite ofSite) {
      requireNonNull(site).receive(ofSite);
      return;
    }
    if (packet instanceof Packet.Gossip gossip) {
      gossip.messages().forEach(group::deliver);
    } else if (packet instanceof Packet.Opened opened) {
      outbox.accept(opened);
    } else if (packet instanceof Packet.Wants wants) {
      admission.update(wants.subtask(), wants.demand());
    } else if (packet instanceof Packet.Closed closed) {
      group.accept(closed.closing());
      admission.onProgress();
    } else if (packet instanceof Packet.Ended end) {
      noteEnd(end.subtask(), end.rounds());
    } else {
      awaitsResume = false;
    }
    if (!awaitsResume) {
      work();
    }
  }

  /** Takes gossip, and leaves the work that it allows until the operator reads its input again. */
  void receiveForLater(Packet.Gossip gossip) {
    gossip.messages().forEach(group::deliver);
    resumeLater();
  }

  void onWatermark(long watermark) {
    clock.onWatermark(watermark);
    if (!awaitsResume) {
      work();
    }
  }

  void onIdleness(boolean isIdle, long now) {
    clock.onIdleness(isIdle, now);
  }

  void endSamples() {
    clock.end();
    work();
  }

  /**
   * Fires the timers that are due, and closes the windows that they have passed. An expired record
   * may become a sample, so timers fire a turn at a time, and pause while the buffer is full.
   */
  private void advanceTime() {
    if (waiting == null) {
      clock.reach(clock.target());
    } else {
      timersInTurn = 0;
      clock.reach(
          waiting.fire(
              clock.target(),
              this::expire,
              () -> ++timersInTurn >= TIMERS_PER_TURN || admission.isExhausted()));
    }
    closeWindows();
    if (clock.reached() == Long.MAX_VALUE) {
      long rounds = group.roundsNeeded();
      outbox.tellOthers(key -> new Packet.Ended(key, index, rounds));
      noteEnd(index, rounds);
    }
  }

  private void expire(int agent, String id, long time) {
    requireNonNull(join).expire(agent, id, time, clock.hasEnded());
    admission.onSample(agent);
    publisher.counted();
  }

  private void closeWindows() {
    group
        .closeWindows(clock.reached())
        .ifPresent(
            closing -> {
              outbox.tellOthers(key -> new Packet.Closed(key, closing));
              group.accept(closing);
              admission.onProgress();
            });
  }

  /**
   * Returns the watermark for the predictions, or {@link Sample#NO_TIME}. Only time rounds give
   * one.
   */
  long outputWatermark() {
    if (network.roundKind() != RoundMode.Kind.TIME) {
      return Sample.NO_TIME;
    }
    long window = group.schedule().firstUnplayed(group.roundsPlayed());
    return window == Long.MIN_VALUE
        ? Sample.NO_TIME
        : window * network.time().window() - network.time().labelWait() - 1;
  }

  private void noteEnd(int subtask, long rounds) {
    ended.set(subtask);
    roundsNeeded = Math.max(roundsNeeded, rounds);
    if (ended.get(index)) {
      group.endInput(roundsNeeded);
    }
  }

  private void work() {
    if (clock.isBehind()) {
      advanceTime();
    }
    if (group.hasWork()) {
      try {
        playForATurn();
      } catch (BadInputException e) {
        throw new SuppressRestartsException(e);
      }
      admission.onProgress();
      publisher.played();
      if (site != null) {
        site.advance();
      }
    }
    resumeLater();
    if (ended.get(index) && ended.cardinality() == parallelism && group.isDone()) {
      if (site != null) {
        site.end();
      }
      channel.end();
    }
  }

  private void playForATurn() {
    long deadline = 0;
    for (int flushes = 1; group.hasWork(); flushes++) {
      group.run(stepsPerFlush);
      outbox.flush();
      // Most turns are over before the clock is worth reading.
      if (flushes == FLUSHES_PER_CLOCK_READ) {
        deadline = System.nanoTime() + TURN_NANOS;
      } else if (flushes % FLUSHES_PER_CLOCK_READ == 0 && System.nanoTime() - deadline > 0) {
        break;
      }
    }
  }

  /**
   * Schedules the remaining work by a packet to this subtask. Unlike a mailbox action, that stops
   * when the job's sources stop.
   */
  private void resumeLater() {
    if (!awaitsResume && (group.hasWork() || (clock.isBehind() && !admission.isExhausted()))) {
      awaitsResume = true;
      outbox.resumeLater();
    }
  }

  /** Does what is due by the clock, and returns whether something will be due without any input. */
  boolean tick(long now) {
    try {
      boolean isTimeMoving = clock.tick(now);
      if (clock.isBehind() && !awaitsResume) {
        awaitsResume = true;
        outbox.resumeLater();
      }
      boolean isStalled = stallDetector.check(now, admission, channel.demand());
      boolean isExchanging = site != null && site.tick(now);
      return publisher.publishIfDue(now, stallDetector.stall())
          || isExchanging
          || isStalled
          || isTimeMoving
          || clock.isBehind();
    } catch (BadInputException e) {
      throw new SuppressRestartsException(e);
    }
  }

  void finish() throws InterruptedException, IOException {
    if (group.waitingBytes() > 0) {
      throw new IllegalStateException(
          "The job was drained while samples were waiting for their rounds. Stop it without"
              + " --drain.");
    }
    if (site != null) {
      site.finish();
    }
    publish();
    SeriesArchive archive = config.transfer().archive();
    if (archive != null) {
      archive.save(group);
    }
  }

  /** Reports the totals and the models as they are now. */
  void publish() {
    publisher.publishAll();
  }

  void close() {
    if (site != null) {
      site.close();
    }
  }
}
