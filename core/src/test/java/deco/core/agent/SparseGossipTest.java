package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import deco.core.Fixtures;
import deco.core.Model;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.engine.AgentModel;
import deco.core.engine.Forecasters;
import deco.core.linear.CompositeModel;
import deco.core.linear.FeatureMapping;
import deco.core.linear.HeapBudget;
import deco.core.linear.LearnedState;
import deco.core.linear.Learner;
import deco.core.linear.LearnerFactory;
import deco.core.linear.LinearModel;
import deco.core.linear.Retention;
import deco.core.linear.SparseSums;
import deco.core.linear.Task;
import deco.core.model.ModelDocument;
import deco.core.model.ModelFile;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.Compressor;
import deco.core.paper.Graph;
import deco.core.paper.Message;
import deco.core.paper.Vectors;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

/**
 * Sparse gossip under the {@link Scheduler}, which reorders and repeats messages, and crashes
 * agents so that they send again.
 */
class SparseGossipTest {
  private static final int DIMENSION = 40;

  /**
   * Only sums the rows, so that the network's mean is known. It notes the size of its last message.
   */
  private record Summing(SparseSums sums, int[] lastBits) implements Learner {
    @Override
    public LinearModel model() {
      return new LinearModel.UnitBall(new double[DIMENSION]);
    }

    @Override
    public double[] state() {
      return IntStream.range(0, 3 * DIMENSION)
          .mapToDouble(i -> sums.find(i / 3) < 0 ? 0 : sums.sum(sums.find(i / 3), i % 3))
          .toArray();
    }

    @Override
    public void learn(Sample sample, long round, double share, double[] scores) {
      for (int entry = 0; entry < sample.values().length; entry++) {
        double value = sample.values()[entry];
        sums.observe(sums.slot(sample.indices()[entry]), value);
        sums.add(sums.slot(sample.indices()[entry]), value, value * value, -2 * value);
      }
    }

    @Override
    public void send(BitWriter out, long messageSeed) {
      sums.send(out);
      lastBits[0] = out.bits();
    }

    @Override
    public void receive(int slot, BitReader in, long messageSeed) {
      sums.receive(slot, in);
    }

    @Override
    public void mix(double gamma) {
      sums.mix(gamma);
    }

    @Override
    public boolean bet(long round) {
      return true;
    }

    @Override
    public LearnedState learned() {
      return new LearnedState(List.of(), List.of(), List.of(sums.rows()));
    }

    @Override
    public void startFrom(LearnedState own, LearnedState mean, FeatureMapping mapping, long round) {
      sums.start(mean.sparse().get(0), mapping::laterSparse);
    }

    @Override
    public void write(DataOutput out) throws IOException {
      sums.write(out);
    }

    @Override
    public void read(DataInput in) throws IOException {
      sums.read(in);
    }
  }

  private record SummingFactory(int[][] lastBits) implements LearnerFactory {
    @Override
    public IntFunction<Learner> learners(
        Graph graph, Compressor compressor, Task task, int dimension, HeapBudget budget) {
      return agent ->
          new Summing(
              new SparseSums(graph, agent, dimension, budget, Retention.ALL), lastBits[agent]);
    }

    @Override
    public void bet(long round, double[] state, double[] weights) {}

    @Override
    public long messageBits(Compressor compressor, int dimension, long round) {
      return 0;
    }
  }

  @Provide
  Arbitrary<String> graphs() {
    return Arbitraries.of(
        "agents=2",
        "agents=4",
        "agents=5 graph=star",
        "agents=4 graph=complete",
        "agents=6 graph=torus:2x3",
        "agents=5 graph=path");
  }

  /** Returns rows of three entries, whose label is one of three classes. */
  private static List<Sample> rows(int agents, int count, long seed) {
    Random random = new Random(seed);
    return IntStream.range(0, count)
        .mapToObj(
            i -> {
              int[] indices = random.ints(0, DIMENSION).distinct().limit(3).sorted().toArray();
              return Sample.sparse(
                  i % agents, indices, Fixtures.gaussian(random, 3, 2), indices[1] % 3);
            })
        .toList();
  }

  @Property(seed = "4", tries = 40)
  void theMeanIsKeptAndMessagesFallSilentWhenSamplesStop(
      @ForAll("graphs") String graph, @ForAll long seed) throws IOException {
    int[][] lastBits = new int[6][1];
    Network network =
        Fixtures.network(graph + " gamma=1 evaluate=true dimension=" + DIMENSION)
            .withLearnerFactory(new SummingFactory(lastBits));
    int agents = network.size();
    List<Sample> samples = new ArrayList<>(rows(agents, 30 * agents, seed));
    IntStream.range(0, 80 * agents)
        .forEach(i -> samples.add(Sample.sparse(i % agents, new int[0], new double[0], 0)));
    Scheduler scheduler = new Scheduler(network, seed);
    scheduler.run(samples);
    assertThat(scheduler.rollbacks).as("crashes that undid predictions").isPositive();
    double[] mean = new double[3 * DIMENSION];
    for (int round = 0; round < 110; round++) {
      assertThat(Vectors.mean(scheduler.states().get((long) round)))
          .containsExactly(mean, within(1e-11));
      for (Sample sample : samples.subList(round * agents, (round + 1) * agents)) {
        for (int entry = 0; entry < sample.values().length; entry++) {
          double value = sample.values()[entry];
          mean[3 * sample.indices()[entry]] += value / agents;
          mean[3 * sample.indices()[entry] + 1] += value * value / agents;
          mean[3 * sample.indices()[entry] + 2] -= 2 * value / agents;
        }
      }
    }
    assertThat(Arrays.stream(lastBits, 0, agents).mapToInt(bits -> bits[0]))
        .as("an empty message is one bit")
        .containsOnly(1);
    for (double[] state : scheduler.states().get(109L)) {
      IntStream.range(0, DIMENSION)
          .forEach(
              i ->
                  assertThat(state[3 * i])
                      .as("agreement")
                      .isCloseTo(mean[3 * i], within(0.3 * Math.sqrt(mean[3 * i + 1] + 1))));
    }
  }

  @Provide
  Arbitrary<String> learners() {
    return Arbitraries.of(
        "gossip=sparse",
        "gossip=sparse features=a,b,c batch=3",
        "classes=3",
        "classes=3 gossip=sparse features=a,b label-delay=2",
        "gossip=sparse schedule=constant:3");
  }

  @Property(seed = "5", tries = 60)
  void noOrderOfEventsChangesABit(
      @ForAll("graphs") String graph, @ForAll("learners") String learner, @ForAll long seed)
      throws IOException {
    Network network =
        Fixtures.network(
            graph + " learner=auto recipe=2 gamma=0.8 dimension=" + DIMENSION + " " + learner);
    List<Sample> samples = rows(network.size(), 223, seed);
    List<Prediction> expected = new ArrayList<>();
    Simulator.run(network, samples, expected::add);
    Scheduler scheduler = new Scheduler(network, seed);
    scheduler.run(samples);
    assertThat(scheduler.rollbacks).as("crashes that undid predictions").isPositive();
    assertThat(scheduler.predictions).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Property(seed = "9", tries = 8)
  void noOrderOfEventsChangesWhichCoordinatesGiveWay(
      @ForAll("graphs") String graph, @ForAll long seed) throws IOException {
    String settings = graph + " learner=auto recipe=2 gamma=0.8 gossip=sparse dimension=100000";
    Network network = Fixtures.network(settings + " feature-limit=64");
    Random random = new Random(seed);
    List<Sample> samples =
        IntStream.range(0, 300)
            .mapToObj(
                i -> {
                  int value = random.nextInt(30);
                  return Sample.sparse(
                      i % network.size(), new int[] {value, 100 + i}, new double[] {1, 1}, value);
                })
            .toList();
    List<Prediction> expected = new ArrayList<>();
    LinearModel model = Simulator.run(network, samples, expected::add).models().get(0).shared();
    assertThat(((CompositeModel) model).sparse().keys().length).isBetween(1, 80);
    Scheduler scheduler = new Scheduler(network, seed);
    scheduler.run(samples);
    assertThat(scheduler.rollbacks).as("crashes that undid predictions").isPositive();
    assertThat(scheduler.predictions).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Property(seed = "6", tries = 10)
  void anExportedModelSaysWhatItsAgentWould(@ForAll("learners") String learner, @ForAll long seed) {
    Network network =
        Fixtures.network(
            "agents=4 learner=auto recipe=2 gamma=0.8 dimension=" + DIMENSION + " " + learner);
    List<Prediction> served = new ArrayList<>();
    Simulator simulator = new Simulator(network, RuntimeConfig.DEFAULT, served::add);
    rows(4, 600, seed).forEach(simulator::offer);
    List<Sample> asked = rows(4, 20, seed + 1);
    asked.forEach(sample -> simulator.offer(sample.withLabel(Double.NaN)));
    String json = ModelDocument.of(network.used(), network, simulator.finish()).json();
    Model model = Model.parse(json);
    Forecasters forecasters = ModelFile.parse(json, "the model").forecasters();
    int[] ahead = new int[4];
    for (int i = 0; i < asked.size(); i++) {
      Sample row = asked.get(i);
      Model own = model.ofAgent(Integer.toString(row.agent()));
      assertThat(forecasters.of(row).forecast(row, ++ahead[row.agent()]).prediction())
          .isEqualTo(served.get(600 + i).prediction());
      if (ahead[row.agent()] == 1) {
        assertThat(own.predict(row.indices(), row.values()))
            .isEqualTo(served.get(600 + i).prediction());
      }
      assertThat(forecasters.of(row).forecast(row, ahead[row.agent()]).probabilities())
          .isEqualTo(served.get(600 + i).probabilities());
      if (!model.classes().isEmpty() && ahead[row.agent()] == 1) {
        assertThat(own.probabilities(row.indices(), row.values()))
            .containsOnlyKeys("0", "1", "2")
            .values()
            .containsExactlyElementsOf(served.get(600 + i).probabilities());
      }
    }
  }

  /**
   * A weight means nothing without its scale, so an agent that has never had a feature must hear of
   * both.
   */
  @Example
  void aFeaturesScaleReachesAnAgentThatHasNeverHadIt() {
    Network network =
        Fixtures.network("agents=4 learner=adaptive gossip=sparse loss=logistic dimension=1000");
    Random random = new Random(7);
    List<Sample> samples =
        IntStream.range(0, 4000)
            .mapToObj(
                i -> {
                  double value = 1e-6 * random.nextGaussian();
                  return Sample.sparse(
                      i % 4,
                      new int[] {i % 4 == 0 ? 5 : 6},
                      new double[] {value},
                      value > 0 ? 1 : 0);
                })
            .toList();
    AgentModel far = Simulator.run(network, samples, prediction -> {}).models().get(2);
    assertThat(
            Fixtures.score(
                network, far, Sample.sparse(2, new int[] {5}, new double[] {1e-6}, Double.NaN)))
        .isGreaterThan(2);
  }

  @Property(seed = "8")
  void aCountIsReadAsItWasWritten(
      @ForAll @IntRange(max = 1 << 24) int count, @ForAll @IntRange(max = 23) int order) {
    BitWriter out = new BitWriter();
    out.write(5, 3);
    out.writeCount(count, order);
    BitReader in = new Message(0, 0, out).open(new BitReader());
    assertThat(List.of(in.read(3), (long) in.readCount(order))).containsExactly(5L, (long) count);
    in.expectEnd();
  }
}
