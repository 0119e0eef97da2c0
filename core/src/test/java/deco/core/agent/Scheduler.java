package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Prediction;
import deco.core.Sample;
import deco.core.binary.Binary;
import deco.core.gossip.Message;
import deco.core.metrics.Observation;
import deco.core.metrics.Report;
import deco.core.network.Network;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Drives real agents, each alone in a cohort, through a seeded order of events. Messages overtake
 * each other, come twice, and are lost in crashes that restore all agents from their saved form.
 */
final class Scheduler {
  final List<Prediction> predictions = new ArrayList<>();
  final List<Report> reports = new ArrayList<>();
  int crashes;

  private record Delivery(int receiver, Message message) {}

  private final Network network;
  private final Random random;
  private final Cohort[] agents;
  private final long[] lastSubstep;
  private final List<Delivery> underWay = new ArrayList<>();

  Scheduler(Network network, long seed) {
    this.network = network;
    random = new Random(seed);
    agents = IntStream.range(0, network.size()).mapToObj(this::newAgent).toArray(Cohort[]::new);
    lastSubstep = new long[agents.length];
  }

  private Cohort newAgent(int number) {
    return new Cohort(
        network, number, number + 1, new Outputs(predictions::add, reports::add, this::send));
  }

  private void send(Message message) {
    int sender = message.sender();
    lastSubstep[sender] = Math.max(lastSubstep[sender], message.substep());
    for (int slot = 0; slot < network.graph().degree(sender); slot++) {
      int receiver = network.graph().neighbour(sender, slot);
      assertThat(lastSubstep[sender] - lastSubstep[receiver])
          .as("neighbours stay within a substep")
          .isBetween(-1L, 1L);
      underWay.add(new Delivery(receiver, message));
    }
  }

  void run(List<Sample> samples) throws IOException {
    for (Sample sample : samples) {
      agents[sample.agent()].offer(sample);
      for (int events = random.nextInt(12); events > 0; events--) {
        step();
      }
      if (random.nextInt(25) == 0) {
        crash();
      }
    }
    long rounds = Arrays.stream(agents).mapToLong(Cohort::roundsNeeded).max().orElseThrow();
    Arrays.stream(agents).forEach(agent -> agent.endInput(rounds));
    while (!underWay.isEmpty() || Arrays.stream(agents).anyMatch(Cohort::hasWork)) {
      step();
    }
    assertThat(agents).as("no agent is stuck").allMatch(Cohort::isDone);
  }

  private void step() {
    if (underWay.isEmpty() || random.nextBoolean()) {
      agents[random.nextInt(agents.length)].run(1 + random.nextInt(3));
      return;
    }
    int index = random.nextInt(underWay.size());
    Delivery delivery = random.nextInt(5) == 0 ? underWay.get(index) : underWay.remove(index);
    agents[delivery.receiver()].deliver(delivery.message());
  }

  private void crash() throws IOException {
    crashes++;
    underWay.clear();
    for (int number : IntStream.range(0, agents.length).toArray()) {
      byte[] saved = Binary.toBytes(out -> agents[number].save(number, out));
      agents[number] = newAgent(number);
      agents[number].restore(number, Binary.from(saved));
    }
    Arrays.stream(agents).forEach(Cohort::resend);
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
