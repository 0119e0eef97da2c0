package deco.core.agent;

import deco.core.BadInputException;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.compression.BitReader;
import deco.core.compression.MessageSeed;
import deco.core.gossip.Message;
import deco.core.input.Texts;
import deco.core.learner.Learner;
import deco.core.metrics.AgentReport;
import deco.core.metrics.Observation;
import deco.core.network.Network;
import deco.core.state.RecordFormats;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One agent of Algorithm 1. Samples and neighbours' messages go in; predictions, reports and its
 * own messages come out. Each call of {@link #advance} makes one of these transitions, if it can:
 *
 * <ul>
 *   <li><b>Idle to gossiping</b>, when the round may start: it predicts its batch, moves its state,
 *       and sends the message of the round's first substep.
 *   <li><b>Gossiping to gossiping</b>, when all neighbours' messages of the substep are in: it
 *       mixes them in, in the order of the neighbours, and sends the next.
 *   <li><b>Gossiping to idle</b>, after the last substep: it makes the next round's model. A round
 *       without substeps goes straight here.
 * </ul>
 *
 * <p>A {@code count} round may start when the batch is full, and an {@code arrival} round when
 * there is a sample or a neighbour has started it. Once input has ended, a round of either kind
 * starts with whatever samples are left, or with none, for as long as any agent needs more rounds.
 *
 * <p>An agent cannot end a substep without each neighbour's message for it, so neighbours are never
 * more than one substep apart. Hence two inboxes are enough, messages may come in any order and
 * more than once, and {@link #resend} of the last two replaces any that were lost in a crash.
 */
final class Agent {
  private static final int SAMPLE_OVERHEAD_BYTES = 64;

  private final int number;
  private final Network network;
  private final AgentContext context;
  private final Learner learner;
  private final AgentMetrics metrics;
  private final ArrayDeque<Sample> waiting = new ArrayDeque<>(2);
  private final Inbox inbox;
  private long waitingBytes;

  /** t: the rounds that are over. */
  private long round;

  /** The substeps that are over, in all rounds. */
  private long substep;

  /** The substeps of this round that are not over; 0 while idle. */
  private long substepsLeft;

  private @Nullable Message lastSent;
  private @Nullable Message sentBefore;

  Agent(int number, Network network, AgentContext context) {
    this.number = number;
    this.network = network;
    this.context = context;
    learner = context.learners().apply(number);
    metrics = new AgentMetrics(number, network.loss());
    inbox = new Inbox(network.graph().degree(number));
  }

  /** Queues a labelled sample for its round; predicts one without a label at once. */
  void offer(Sample sample) {
    if (sample.isLabelled()) {
      waiting.add(sample);
      waitingBytes += bytes(sample);
    } else {
      double prediction = network.loss().prediction(learner.model().score(sample));
      context
          .outputs()
          .predictions()
          .accept(
              new Prediction(number, -1, round, sample.id(), prediction, Double.NaN, Double.NaN));
    }
  }

  private static long bytes(Sample sample) {
    return SAMPLE_OVERHEAD_BYTES
        + sample.values().length * (sample.indices() == null ? 8L : 12L)
        + (sample.id() instanceof String id ? 2L * id.length() : 0);
  }

  /** Takes a neighbour's message. One for a substep that is over is a repeat, and is dropped. */
  void accept(Message message) {
    int slot = network.graph().slot(number, message.sender());
    if (slot < 0 || message.substep() > substep + 1) {
      throw new IllegalStateException(
          "Agent "
              + number
              + " in substep "
              + substep
              + " cannot have a message of agent "
              + message.sender()
              + " for substep "
              + message.substep());
    }
    if (message.substep() >= substep) {
      inbox.put(slot, message);
    }
  }

  /**
   * Returns whether {@link #advance} may be called.
   *
   * @param horizon negative until input ends; after that, how many rounds the network needs
   */
  boolean isReady(long horizon) {
    if (substepsLeft > 0) {
      return inbox.isFull(substep);
    }
    if (network.playsOnArrival()) {
      return !waiting.isEmpty() || !inbox.isEmpty(substep) || round < horizon;
    }
    return waiting.size() >= network.batch() || round < horizon;
  }

  void advance() {
    if (substepsLeft == 0) {
      play();
      substepsLeft = network.schedule().substeps(round);
    } else {
      mix();
      substep++;
      substepsLeft--;
    }
    if (substepsLeft > 0) {
      send();
    } else {
      endRound();
    }
  }

  private void play() {
    int count = Math.min(waiting.size(), network.batch());
    if (network.evaluates()) {
      context
          .outputs()
          .reports()
          .accept(
              new Observation(
                  number,
                  round,
                  learner.model().copy(),
                  learner.state(),
                  waiting.stream().limit(count).toList()));
    }
    for (int i = 0; i < count; i++) {
      Sample sample = waiting.remove();
      waitingBytes -= bytes(sample);
      context
          .outputs()
          .predictions()
          .accept(metrics.record(sample, round, learner.learn(sample, round, 1.0 / count)));
    }
  }

  private void send() {
    learner.send(context.writer(), MessageSeed.of(network.seed(), number, substep));
    Message message = new Message(number, substep, context.writer());
    metrics.charge(message.bits());
    sentBefore = lastSent;
    lastSent = message;
    context.outputs().messages().accept(message);
  }

  private void mix() {
    for (int slot = 0; slot < inbox.slots(); slot++) {
      Message message = inbox.take(substep, slot);
      BitReader payload = message.open(context.reader());
      learner.receive(slot, payload, MessageSeed.of(network.seed(), message.sender(), substep));
      payload.expectEnd();
    }
    learner.mix(network.gamma());
  }

  private void endRound() {
    if (!learner.bet(++round)) {
      double offer = network.automaticGamma();
      throw new BadInputException(
          "Gossip diverged in round "
              + round
              + ": gamma "
              + Texts.number(network.gamma())
              + " is too large for this graph and compressor. Start again with --gamma "
              + (offer < network.gamma()
                  ? Texts.number(offer) + ", which is what --gamma auto chooses."
                  : Texts.number(network.gamma() / 2) + "."));
    }
    if (AgentReport.isMilestone(round)) {
      context.outputs().reports().accept(metrics.report(round, true, null));
    }
  }

  /** Sends again whatever a neighbour may lack after a restore. */
  void resend() {
    Stream.of(sentBefore, lastSent).filter(Objects::nonNull).forEach(context.outputs().messages());
  }

  AgentReport report(boolean withModel) {
    return metrics.report(round, false, withModel ? learner.model().copy() : null);
  }

  int number() {
    return number;
  }

  long round() {
    return round;
  }

  int waitingSamples() {
    return waiting.size();
  }

  long waitingBytes() {
    return waitingBytes;
  }

  /** Returns how many rounds will be over once the waiting samples are learned. */
  long roundsNeeded() {
    return round
        + (substepsLeft > 0 ? 1 : 0)
        + (waiting.size() + network.batch() - 1) / network.batch();
  }

  /** Returns whether a neighbour has started a round for which this agent lacks samples. */
  boolean isStarving() {
    return lacksSamples() && !inbox.isEmpty(substep);
  }

  boolean lacksSamples() {
    return substepsLeft == 0 && waiting.size() < network.batch();
  }

  /** Writes all but the inbox, which {@link #resend} fills again. */
  void write(DataOutput out) throws IOException {
    out.writeLong(round);
    out.writeLong(substep);
    out.writeLong(substepsLeft);
    for (Message message : Arrays.asList(sentBefore, lastSent)) {
      out.writeBoolean(message != null);
      if (message != null) {
        message.write(out);
      }
    }
    network.kind().writeTag(out);
    learner.write(out);
    metrics.write(out);
    out.writeInt(waiting.size());
    for (Sample sample : waiting) {
      RecordFormats.writeSample(out, sample);
    }
  }

  void read(VersionedInput in) throws IOException {
    round = in.readLong();
    substep = in.readLong();
    substepsLeft = in.readLong();
    sentBefore = in.readBoolean() ? Message.read(in) : null;
    lastSent = in.readBoolean() ? Message.read(in) : null;
    network.kind().requireTag(in);
    learner.read(in);
    metrics.read(in);
    for (int left = in.readInt(); left > 0; left--) {
      offer(RecordFormats.readSample(in));
    }
  }
}
