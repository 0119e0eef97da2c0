package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.BadInputException;
import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Report;
import deco.core.metrics.Totals;
import deco.core.paper.Vectors;
import deco.core.plan.GossipCost;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class ProtocolTest {
  @Provide
  Arbitrary<String> networks() {
    return Combinators.combine(
            Arbitraries.of(
                "agents=1",
                "agents=2",
                "agents=5",
                "agents=5 graph=star",
                "agents=4 graph=complete",
                "agents=6 graph=torus:2x3",
                "agents=5 graph=path"),
            Arbitraries.of("identity", "quantize:3", "top-k:2", "random-k:2", "low-rank:1"),
            Arbitraries.of("constant:1", "constant:3", "linear:0.3"),
            Arbitraries.of(1, 3))
        .as(
            (graph, compressor, schedule, batch) ->
                graph
                    + " compressor="
                    + compressor
                    + " schedule="
                    + schedule
                    + " batch="
                    + batch
                    + " dimension=5 gamma=0.2 evaluate=true");
  }

  @Property(seed = "2", tries = 200)
  void noOrderOfEventsChangesABit(
      @ForAll("networks") String settings, @ForAll("learners") String learner, @ForAll long seed)
      throws IOException {
    Network network = Fixtures.network(settings + " " + learner);
    List<Sample> samples = Fixtures.samples(network.size(), 5, 223, seed);
    List<Prediction> expected = new ArrayList<>();
    MetricsAggregator plain = Simulator.run(network, samples, expected::add);

    Scheduler scheduler = new Scheduler(network, seed);
    scheduler.run(samples);
    assertThat(scheduler.rollbacks).as("crashes that undid predictions").isPositive();

    assertThat(scheduler.predictions).containsExactlyInAnyOrderElementsOf(expected);
    MetricsAggregator aggregator = new MetricsAggregator(network);
    for (Report report : scheduler.reports) {
      aggregator.add(report);
      if (report.equals(scheduler.reports.get(scheduler.reports.size() / 2))) {
        byte[] saved = Binary.toBytes(aggregator::write);
        aggregator = new MetricsAggregator(network);
        aggregator.read(VersionedInput.current(saved));
      }
    }
    assertThat(plain.history()).startsWith(aggregator.history().toArray(Progress[]::new));
    assertThat(aggregator.now().networkLoss()).isEqualTo(plain.now().networkLoss());
  }

  /**
   * Past 1,024 rounds, the messages of {@code auto} do not all have the same parts. Past 4,096,
   * some rounds have none.
   */
  @Property(seed = "4", tries = 1)
  void anOldNetworkOfAutoSendsLessAndRecoversAlike(@ForAll long seed) throws IOException {
    String shape = "agents=3 dimension=4 gamma=0.5 learner=";
    Network network = Fixtures.network(shape + "auto");
    List<Sample> samples = Fixtures.samples(3, 4, 3 * 4400, seed);
    List<Prediction> expected = new ArrayList<>();
    Totals totals = Simulator.run(network, samples, expected::add).now().totals();
    Scheduler scheduler = new Scheduler(network, seed);
    scheduler.run(samples);
    assertThat(new HashSet<>(scheduler.predictions)).isEqualTo(new HashSet<>(expected));
    assertThat((double) totals.bits())
        .isCloseTo(GossipCost.of(network, 4400).bits(), withinPercentage(1));
    assertThat(
            (double)
                Simulator.run(Fixtures.network(shape + "auto experts=history"), samples, one -> {})
                    .now()
                    .totals()
                    .bits())
        .isLessThan(0.92 * GossipCost.of(Fixtures.network(shape + "adaptive"), 4400).bits());
  }

  @Provide
  Arbitrary<String> learners() {
    return Arbitraries.of(
        "potential=se",
        "potential=kt",
        "learner=adaptive",
        "learner=auto recipe=2 label-delay=2",
        "track=true",
        "learner=dogd learning-rate=0.5");
  }

  @Property(seed = "3", tries = 200)
  void gossipPreservesTheMeanState(
      @ForAll("networks") String settings, @ForAll boolean onArrival, @ForAll long seed)
      throws IOException {
    Network network =
        Fixtures.network(settings + " loss=linear rounds=" + (onArrival ? "arrival" : "count"));
    List<Sample> gradients = Fixtures.samples(network.size(), 5, 103, seed);
    Scheduler scheduler = new Scheduler(network, seed);
    scheduler.run(gradients);
    assertThat(scheduler.rollbacks).as("crashes that undid predictions").isPositive();

    assertThat(scheduler.predictions)
        .extracting(prediction -> prediction.index() * network.size() + prediction.agent())
        .as("each sample is learned once")
        .containsExactlyInAnyOrderElementsOf(LongStream.range(0, 103).boxed().toList());
    double[] expected = new double[5];
    scheduler
        .states()
        .forEach(
            (round, states) -> {
              assertThat(states).hasSize(network.size());
              assertThat(Vectors.mean(states)).containsExactly(expected, within(1e-11));
              scheduler.predictions.stream()
                  .filter(prediction -> prediction.round() == round)
                  .collect(Collectors.groupingBy(Prediction::agent))
                  .forEach(
                      (agent, batch) -> {
                        for (Prediction prediction : batch) {
                          Sample gradient =
                              gradients.get((int) prediction.index() * network.size() + agent);
                          Vectors.add(
                              expected,
                              -Vectors.unitBallScale(gradient) / batch.size() / network.size(),
                              gradient);
                        }
                      });
            });
  }

  @Example
  void aSampleWithoutALabelIsPredictedAtOnceAndTakesNoPlace() {
    List<Sample> samples = Fixtures.samples(3, 4, 30, 1);
    List<Prediction> predictions = new ArrayList<>();
    Simulator simulator =
        new Simulator(
            Fixtures.network("agents=3 dimension=4"), RuntimeConfig.DEFAULT, predictions::add);
    samples.subList(0, 27).forEach(simulator::offer);
    simulator.offer(Sample.dense(0, samples.get(27).values(), Double.NaN).withId("ask"));
    simulator.offer(samples.get(27));

    assertThat(predictions.get(27))
        .isEqualTo(
            new Prediction(
                0, -1, 9, "ask", predictions.get(28).prediction(), Double.NaN, Double.NaN));
    assertThat(predictions.get(28).index()).isEqualTo(9);
  }

  @Example
  void aMissingAgentIsNamedAtTheBufferLimit() {
    Simulator simulator =
        new Simulator(
            Fixtures.network("agents=a,b,c dimension=4"),
            new RuntimeConfig(Duration.ofSeconds(1), 10 << 10),
            prediction -> {});
    assertThatThrownBy(() -> Fixtures.samples(2, 4, 1000, 1).forEach(simulator::offer))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("agent 'c'", "--rounds arrival");
  }

  /** Returns the bytes that four agents allocate for each sample, once they are under way. */
  private static long allocated(String settings, List<Sample> samples) {
    Simulator simulator =
        new Simulator(
            Fixtures.network("agents=4 gamma=0.5 " + settings),
            RuntimeConfig.DEFAULT,
            prediction -> {});
    int half = samples.size() / 2;
    samples.subList(0, half).forEach(simulator::offer);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    samples.subList(half, samples.size()).forEach(simulator::offer);
    return (threads.getCurrentThreadAllocatedBytes() - before) / half;
  }

  @Example
  void aRoundAllocatesOnlyItsMessagesAndPredictions() {
    int d = 2000;
    List<Sample> samples = Fixtures.samples(4, d, 1024, 1);
    // The first run in a JVM also allocates for loading classes.
    allocated("dimension=" + d, samples);
    assertThat(allocated("dimension=" + d, samples)).isLessThan(5 * d / 8 + 300);
  }

  /** It sends three sums in each round, and the two halves of its scaler in every eighth. */
  @Example
  void soDoesARoundOfAuto() {
    for (int d : new int[] {10, 2000}) {
      long message = 5 * d / 8;
      assertThat(allocated("learner=auto recipe=1 dimension=" + d, Fixtures.samples(4, d, 1024, 1)))
          .isLessThan(3 * message + 2 * message / 8 + 1100);
    }
  }

  /** Its kept rows are full by then. Snapshots for the backtest take the most. */
  @Example
  void soDoesARoundWithAllExperts() {
    assertThat(allocated("learner=auto recipe=2 dimension=10", Fixtures.samples(4, 10, 5000, 1)))
        .isLessThan(5000);
  }

  @Example
  void withoutAGraphEachAgentLearnsAsIfAlone() {
    List<Sample> samples = Fixtures.samples(3, 4, 300, 1);
    List<Double> together = new ArrayList<>();
    Totals totals =
        Simulator.run(
                Fixtures.network("learner=auto recipe=2 agents=3 dimension=4 graph=none"),
                samples,
                prediction -> {
                  if (prediction.agent() == 0) {
                    together.add(prediction.prediction());
                  }
                })
            .now()
            .totals();
    List<Double> alone = new ArrayList<>();
    Simulator.run(
        Fixtures.network("learner=auto recipe=2 agents=1 dimension=4"),
        samples.stream().filter(sample -> sample.agent() == 0).toList(),
        prediction -> alone.add(prediction.prediction()));
    assertThat(together).hasSize(100).isEqualTo(alone);
    assertThat(totals.bits()).isZero();
  }

  @Example
  void weightsDecideWhatIsLearnedAndTheMeanLossInAnyUnit() {
    Random random = new Random(24);
    List<Sample> rows =
        random
            .ints(40_000, 0, 4)
            .mapToObj(kind -> Sample.dense(0, new double[] {1}, kind == 0 ? 1 : 0))
            .toList();
    for (String learner : List.of("deco-ef", "auto")) {
      for (double unit : new double[] {1e-6, 1e9}) {
        List<Prediction> found = new ArrayList<>();
        Totals totals =
            Simulator.run(
                    Fixtures.network("agents=1 dimension=1 loss=logistic learner=" + learner),
                    rows.stream()
                        .map(row -> row.withWeight(unit * (row.label() == 1 ? 9 : 1)))
                        .toList(),
                    found::add)
                .now()
                .totals();
        assertThat(
                found.stream()
                    .skip(20_000)
                    .mapToDouble(Prediction::prediction)
                    .average()
                    .orElseThrow())
            .isCloseTo(0.75, within(0.04));
        assertThat(totals.meanLoss())
            .isCloseTo(
                found.stream().mapToDouble(one -> one.loss() * (1 + 8 * one.label())).sum()
                    / found.stream().mapToDouble(one -> 1 + 8 * one.label()).sum(),
                within(1e-9));
      }
    }
  }
}
