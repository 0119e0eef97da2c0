package deco.core.sites;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.core.state.Binary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleSupplier;

/** Real agents, publishers and inboxes, with the records carried and the time told by the test. */
abstract class SiteFixture {
  static final String TOPIC = "the topic";

  final Random random = new Random(2);
  final List<String> warnings = new ArrayList<>();
  final List<Transport.Keyed> log = new ArrayList<>();
  long now = 1_000_000;

  final class Site {
    final Network network;
    final Simulator simulator;
    SitePublisher publisher;
    SiteInbox inbox;
    SiteMemory memory;
    int read;
    double slopeOfB = -20;

    Site(String name, String... settings) {
      Map<String, String> given =
          new HashMap<>(Map.of("learner", "adaptive", "agents", "2", "features", "a,b"));
      Arrays.stream(settings).forEach(pair -> given.put(pair.split("=")[0], pair.split("=")[1]));
      network = Network.of(Settings.of(given, LearnerSettings.ALL)).asSite(true);
      simulator = new Simulator(network, RuntimeConfig.DEFAULT, prediction -> {});
      memory = SiteMemory.empty(name);
      restart();
    }

    /** Starts a new epoch, and reads the topic from its start. */
    void restart() {
      publisher =
          new SitePublisher(
              memory.site(),
              network,
              new ExchangeInterval(1000, 0, false),
              random.nextLong(),
              now++);
      inbox = new SiteInbox(publisher, () -> now, warnings::add, () -> {});
      read = 0;
      receive();
      inbox.onCaughtUp(TOPIC);
    }

    void receive() {
      for (; read < log.size(); read++) {
        inbox.onRecord(TOPIC, read, log.get(read).value());
      }
    }

    /** The label is 100 + 10·a − 20·b, unless the slope is changed. */
    Site learn(int rows, DoubleSupplier a, DoubleSupplier b) {
      for (int i = 0; i < rows; i++) {
        double[] row = {a.getAsDouble(), b.getAsDouble()};
        int[] indices = network.dimension() == 2 ? new int[] {0, 1} : new int[] {0, 5000};
        simulator.offer(
            Sample.sparse(
                i % network.size(),
                indices,
                row,
                100 + 10 * row[0] + slopeOfB * row[1] + random.nextGaussian()));
      }
      return this;
    }

    Site learn(int rows) {
      return learn(rows, random::nextGaussian, random::nextGaussian);
    }

    List<Transport.Keyed> message() {
      return publisher.publish(simulator.group().siteSums(), now += 10);
    }

    Site publish() {
      log.addAll(message());
      return this;
    }

    Site hear() {
      receive();
      memory = memory.merge(inbox, simulator.group().siteSums(), publisher.moments());
      Optional.ofNullable(memory.offsets()).ifPresent(simulator.group()::adopt);
      return this;
    }

    double predict(double a, double b) {
      return Fixtures.score(
          network,
          simulator.group().report(0, true, false).model(),
          Sample.sparse(
              0,
              network.dimension() == 2 ? new int[] {0, 1} : new int[] {0, 5000},
              new double[] {a, b},
              Double.NaN));
    }

    SiteSums heardOf(String peer) {
      return memory.peers().get(peer).heard().sums();
    }

    byte[] offsets() {
      return Binary.toBytes(memory.offsets()::write);
    }
  }
}
