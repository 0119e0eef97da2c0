package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.plan.Network;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class WindowScheduleTest {
  private static final int AGENTS = 6;

  private final List<Prediction> predictions = new ArrayList<>();
  private final List<Runnable> underWay = new ArrayList<>();
  private Network network;
  private List<AgentGroup> groups;

  private void regroup(int count) {
    underWay.clear();
    groups =
        IntStream.range(0, count)
            .mapToObj(
                index ->
                    new AgentGroup(
                        network,
                        AGENTS * index / count,
                        AGENTS * (index + 1) / count,
                        new Outputs(
                            detailed -> predictions.add(detailed.prediction()),
                            report -> {},
                            message ->
                                underWay.add(
                                    () -> groups.forEach(group -> group.deliver(message)))),
                        new WindowSchedule(index, count)))
            .toList();
  }

  private AgentGroup groupOf(int agent) {
    return groups.stream()
        .filter(group -> group.numbers().anyMatch(number -> number == agent))
        .findFirst()
        .orElseThrow();
  }

  private void close(long watermark) {
    for (AgentGroup sender : groups) {
      sender
          .closeWindows(watermark)
          .ifPresent(closing -> groups.forEach(group -> underWay.add(() -> group.accept(closing))));
    }
  }

  private void deliver(int count) {
    for (int i = 0; i < count && !underWay.isEmpty(); i++) {
      underWay.remove(0).run();
      groups.forEach(group -> group.run(Integer.MAX_VALUE));
    }
  }

  /** Saves everything, loses all that is under way, and restores into another number of groups. */
  private void crash(int count) throws IOException {
    List<byte[]> agents = new ArrayList<>();
    List<byte[]> schedules = new ArrayList<>();
    for (AgentGroup group : groups) {
      schedules.add(Binary.toBytes(group.schedule()::write));
      for (int agent : group.numbers().toArray()) {
        agents.add(Binary.toBytes(out -> group.save(agent, out)));
      }
    }
    regroup(count);
    for (AgentGroup group : groups) {
      for (byte[] saved : schedules) {
        group.schedule().merge(VersionedInput.current(saved));
      }
      for (int agent : group.numbers().toArray()) {
        group.restore(agent, VersionedInput.current(agents.get(agent)));
      }
      group.resend();
    }
    close(Sample.NO_TIME);
  }

  @Property(seed = "8", tries = 150)
  void lostClosingsAndRegroupingChangeNoBit(@ForAll long seed, @ForAll boolean gossips)
      throws IOException {
    network =
        Fixtures.network(
            "agents=6 dimension=2 gamma=0.5 learner=auto recipe=2 rounds=time:10ms label-delay=15ms"
                + " graph="
                + (gossips ? "path" : "none"));
    Random random = new Random(seed);
    List<Sample> samples = new ArrayList<>();
    for (long time = 0;
        samples.size() < 150;
        time += random.nextInt(10) == 0 ? 1000 : random.nextInt(8)) {
      samples.add(
          Sample.dense(
                  random.nextInt(1 + random.nextInt(AGENTS)),
                  Fixtures.gaussian(random, 2, 1),
                  random.nextGaussian())
              .withTime(time));
    }
    List<Prediction> expected = new ArrayList<>();
    Simulator.run(network, samples, expected::add);
    predictions.clear();
    regroup(3);
    for (Sample sample : samples) {
      groupOf(sample.agent()).offer(sample);
      close(sample.time() - 1);
      deliver(random.nextInt(30));
      if (random.nextInt(12) == 0) {
        crash(1 + random.nextInt(8));
      }
    }
    close(Long.MAX_VALUE);
    deliver(random.nextInt(60));
    crash(1 + random.nextInt(8));
    close(Long.MAX_VALUE);
    deliver(Integer.MAX_VALUE);
    assertThat(predictions).containsExactlyInAnyOrderElementsOf(expected);
  }
}
