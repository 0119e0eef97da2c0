package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import deco.core.Prediction;
import deco.core.Sample;
import deco.core.metrics.Report;
import deco.core.metrics.Report.Observation;
import deco.core.paper.Message;
import deco.core.plan.Network;
import deco.core.plan.SavedShape;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Drives real agents, each alone in a group, through a seeded order of events. Messages overtake
 * each other and come twice. Checkpoints are aligned as Flink's are: each agent takes its snapshot
 * at a moment of its own, and first takes no message that was sent after the sender's. A crash
 * loses all messages, and rolls the agents, their input and their output back to the last
 * checkpoint.
 */
final class Scheduler {
  /** The output that has not been rolled back. Filled when the run ends. */
  final List<Prediction> predictions = new ArrayList<>();

  final List<Report> reports = new ArrayList<>();

  /** The crashes that undid at least one prediction. */
  int rollbacks;

  private record Delivery(int receiver, Message message, boolean followsBarrier) {}

  private record Output(int agent, long sequence, Object value) {}

  private record Snapshot(
      byte[] state, int samplesRead, long lastSubstep, long sequence, SavedShape shape) {}

  private Network network;
  private Network grown;
  private final Random random;
  private final AgentGroup[] agents;
  private final long[] lastSubstep;
  private final int[] samplesRead;
  private final List<Delivery> underWay = new ArrayList<>();
  private final List<Output> outputs = new ArrayList<>();
  private long sequence;
  private Snapshot[] completed;
  private Snapshot[] pending;

  Scheduler(Network network, long seed) {
    this.network = network;
    grown = network;
    random = new Random(seed);
    agents = IntStream.range(0, network.size()).mapToObj(this::newAgent).toArray(AgentGroup[]::new);
    lastSubstep = new long[agents.length];
    samplesRead = new int[agents.length];
    pending = new Snapshot[agents.length];
  }

  /**
   * Makes the job crash before the first label of a class that it lacks, and resume with more
   * classes.
   */
  void growTo(Network withMoreClasses) {
    grown = withMoreClasses;
  }

  private AgentGroup newAgent(int number) {
    Consumer<Object> output = value -> outputs.add(new Output(number, sequence++, value));
    return new AgentGroup(
        network,
        number,
        number + 1,
        new Outputs(detailed -> output.accept(detailed.prediction()), output::accept, this::send),
        new WindowSchedule(number, network.size()));
  }

  private void send(Message message) {
    int sender = message.sender();
    lastSubstep[sender] = Math.max(lastSubstep[sender], message.substep());
    for (int slot = 0; slot < network.graph().degree(sender); slot++) {
      int receiver = network.graph().neighbour(sender, slot);
      assertThat(lastSubstep[sender] - lastSubstep[receiver])
          .as("neighbours stay within a substep")
          .isBetween(-1L, 1L);
      underWay.add(new Delivery(receiver, message, pending[sender] != null));
    }
  }

  void run(List<Sample> samples) throws IOException {
    Map<Integer, List<Sample>> inputs =
        samples.stream().collect(Collectors.groupingBy(Sample::agent));
    for (int agent = 0; agent < agents.length; agent++) {
      snapshot(agent);
    }
    while (Arrays.stream(samplesRead).sum() < samples.size()) {
      int agent = random.nextInt(agents.length);
      if (network != grown
          && samplesRead[agent] < inputs.get(agent).size()
          && network.schema().fields().classes().names().size()
              <= inputs.get(agent).get(samplesRead[agent]).label()) {
        network = grown;
        crash();
      }
      if (samplesRead[agent] < inputs.get(agent).size()) {
        agents[agent].offer(inputs.get(agent).get(samplesRead[agent]++));
      }
      for (int events = random.nextInt(12); events > 0; events--) {
        step();
      }
      if (random.nextInt(rollbacks == 0 ? 3 : 25) == 0) {
        crash();
      } else if (random.nextInt(3) == 0 && (rollbacks > 0 || outputs.isEmpty())) {
        snapshot(random.nextInt(agents.length));
      }
    }
    IntStream.range(0, agents.length)
        .filter(agent -> pending[agent] == null)
        .boxed()
        .toList()
        .forEach(this::snapshot);
    long rounds = Arrays.stream(agents).mapToLong(AgentGroup::roundsNeeded).max().orElseThrow();
    Arrays.stream(agents).forEach(agent -> agent.endInput(rounds));
    while (!underWay.isEmpty() || Arrays.stream(agents).anyMatch(AgentGroup::hasWork)) {
      step();
    }
    assertThat(agents).as("no agent is stuck").allMatch(AgentGroup::isDone);
    for (Output output : outputs) {
      if (output.value() instanceof Prediction prediction) {
        predictions.add(prediction);
      } else {
        reports.add((Report) output.value());
      }
    }
  }

  private void step() {
    if (underWay.isEmpty() || random.nextBoolean()) {
      agents[random.nextInt(agents.length)].run(1 + random.nextInt(3));
      return;
    }
    int index = random.nextInt(underWay.size());
    Delivery delivery = underWay.get(index);
    if (delivery.followsBarrier() && pending[delivery.receiver()] == null) {
      return;
    }
    if (random.nextInt(5) > 0) {
      underWay.remove(index);
    }
    agents[delivery.receiver()].deliver(
        random.nextBoolean() ? delivery.message() : asReceived(delivery.message()));
  }

  /** A message from another machine has only its bits. */
  private static Message asReceived(Message message) {
    return assertDoesNotThrow(
        () -> Message.read(VersionedInput.current(Binary.toBytes(message::write))));
  }

  private void snapshot(int agent) {
    assertThat(agents[agent].waitingSamples()).isEqualTo(agents[agent].waitingSamples(agent));
    if (pending[agent] == null) {
      byte[] state =
          assertDoesNotThrow(() -> Binary.toBytes(out -> agents[agent].save(agent, out)));
      pending[agent] =
          new Snapshot(
              state, samplesRead[agent], lastSubstep[agent], sequence, SavedShape.of(network));
    }
    if (Arrays.stream(pending).allMatch(Objects::nonNull)) {
      completed = pending;
      pending = new Snapshot[agents.length];
      underWay.replaceAll(delivery -> new Delivery(delivery.receiver(), delivery.message(), false));
    }
  }

  private void crash() throws IOException {
    Predicate<Output> isUndone =
        output -> output.sequence() >= completed[output.agent()].sequence();
    rollbacks +=
        outputs.stream().filter(isUndone).anyMatch(output -> output.value() instanceof Prediction)
            ? 1
            : 0;
    outputs.removeIf(isUndone);
    underWay.clear();
    pending = new Snapshot[agents.length];
    for (int number = 0; number < agents.length; number++) {
      agents[number] = newAgent(number);
      VersionedInput in = VersionedInput.current(completed[number].state());
      agents[number].restore(number, in, in, completed[number].shape());
      samplesRead[number] = completed[number].samplesRead();
      lastSubstep[number] = completed[number].lastSubstep();
    }
    Arrays.stream(agents).forEach(AgentGroup::resend);
  }

  /** Returns the state of each agent at the start of each round. */
  Map<Long, List<double[]>> states() {
    Map<Long, List<double[]>> states = new TreeMap<>();
    for (Report report : reports) {
      if (report instanceof Observation seen) {
        states.computeIfAbsent(seen.round(), round -> new ArrayList<>()).add(seen.state());
      }
    }
    return states;
  }
}
