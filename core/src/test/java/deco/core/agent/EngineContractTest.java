package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.engine.AgentModel;
import deco.core.engine.Engine;
import deco.core.engine.EngineFactory;
import deco.core.engine.Forecast;
import deco.core.engine.Forecasters;
import deco.core.engine.LinearEngine;
import deco.core.engine.SeriesTable;
import deco.core.engine.SharedState;
import deco.core.ensemble.EnsembleFactory;
import deco.core.linear.Task;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.Message;
import deco.core.paper.MessageSeed;
import deco.core.plan.LabelDelay;
import deco.core.plan.Network;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every {@link Engine} promises. Add a new engine to {@link #engines}. */
class EngineContractTest {
  private static final int AGENTS = 2;
  private static final int ROUNDS = 300;
  private static final long DAY = 86_400_000;
  private static final List<String> SERIES = Arrays.asList(null, "tea", "milk");

  private record Case(Network network, EngineFactory factory) {}

  static Stream<Named<Case>> engines() {
    Network withSeries = network("learner=auto recipe=2");
    return Stream.concat(
        Stream.of(
                "learner=deco-ef",
                "learner=dogd learning-rate=0.1",
                "learner=adaptive",
                "learner=adaptive gossip=sparse",
                "learner=adaptive interval=0.9 range=0..",
                "learner=auto recipe=1",
                "learner=auto recipe=2 interval=0.9",
                "learner=auto recipe=3 experts=forecaster interval=0.9")
            .map(settings -> Named.of(settings, planned(settings))),
        Stream.of(
            Named.of(
                "the last label",
                new Case(withSeries, new LastLabelEngine.Factory(withSeries.predictor().task())))));
  }

  private static Network network(String settings) {
    return Fixtures.network("agents=" + AGENTS + " dimension=2 " + settings);
  }

  private static Case planned(String settings) {
    Network network = network(settings);
    return new Case(network, network.pipeline().engine());
  }

  /** Returns an agent's row of a round. The series take turns, so each has a row every day. */
  private static Sample row(int agent, int round) {
    Random random = new Random(MessageSeed.mix(agent, round));
    double[] features = Fixtures.gaussian(random, 2, 1);
    int day = round / SERIES.size();
    String series = SERIES.get(round % SERIES.size());
    Sample row =
        Sample.dense(agent, features, 20 + day % 7 + 3 * features[0] + random.nextGaussian())
            .withTime(day * DAY)
            .withWeight(round % 10 == 9 ? 2 : 1);
    return series == null ? row : row.withSeries(series);
  }

  /** Two neighbours, played in step. */
  private static final class Pair {
    final Network network;
    final List<Engine> engines;
    final List<SampleProcessor> processors = new ArrayList<>();
    final List<AgentMetrics> metrics = new ArrayList<>();
    final List<String> predictions = new ArrayList<>();

    Pair(Case tested) {
      network = tested.network;
      engines =
          IntStream.range(0, AGENTS)
              .mapToObj(tested.factory.engines(network.engineSetup()))
              .toList();
      Task task = network.predictor().task();
      for (int agent = 0; agent < AGENTS; agent++) {
        metrics.add(new AgentMetrics(agent, network.predictor(), task, AGENTS));
        processors.add(
            new SampleProcessor(
                engines.get(agent),
                task,
                LabelDelay.NONE,
                null,
                metrics.get(agent),
                one -> {
                  if (!Double.isNaN(one.prediction().label())) {
                    predictions.add(
                        one.prediction().prediction() + " " + one.lower() + " " + one.upper());
                  }
                },
                row -> {}));
      }
    }

    /** Plays rounds, in which every fifth row is predicted before its label comes. */
    Pair play(int from, int to) {
      for (int round = from; round < to; round++) {
        List<Message> messages = new ArrayList<>();
        for (int agent = 0; agent < AGENTS; agent++) {
          Sample row = row(agent, round);
          ServedPrediction served =
              round % 5 == 0 ? processors.get(agent).serve(row.withLabel(Double.NaN), round) : null;
          SampleQueue queue = new SampleQueue();
          queue.add(new QueuedSample(row, served, row.time()));
          engines.get(agent).onQueued(row);
          processors.get(agent).play(queue, 1, round, round, Sample.NO_TIME);
          BitWriter out = new BitWriter();
          engines.get(agent).shared().send(out, round, round);
          messages.add(new Message(agent, round, out).withoutDecoded());
        }
        for (int agent = 0; agent < AGENTS; agent++) {
          SharedState shared = engines.get(agent).shared();
          BitReader in = messages.get(1 - agent).open(new BitReader());
          shared.receive(0, in, round, round, 1);
          in.expectEnd();
          shared.mix(network.gamma(), round);
          assertThat(shared.bet(round + 1)).isTrue();
        }
      }
      return this;
    }

    byte[] save() {
      return Binary.toBytes(
          out -> {
            for (int agent = 0; agent < AGENTS; agent++) {
              engines.get(agent).shared().write(out);
              metrics.get(agent).writeBaselines(out);
              processors.get(agent).write(out);
              engines.get(agent).series().writeOwn(out);
              SeriesTable<?> table = engines.get(agent).series();
              out.writeInt(table.names().size());
              for (String name : table.names()) {
                Binary.writeText(out, name);
                out.write(table.save(name));
              }
            }
          });
    }

    Pair restore(byte[] saved) throws IOException {
      VersionedInput in = VersionedInput.current(saved);
      for (int agent = 0; agent < AGENTS; agent++) {
        engines.get(agent).shared().read(in, 1);
        metrics.get(agent).readBaselines(in);
        processors.get(agent).read(in);
        engines.get(agent).series().readOwn(in);
        for (int left = in.readInt(); left > 0; left--) {
          engines.get(agent).series().restore(Binary.readText(in), in);
        }
      }
      assertThat(in.read()).as("all that was saved is read").isEqualTo(-1);
      return this;
    }
  }

  @ParameterizedTest
  @MethodSource("engines")
  void predictingChangesNothing(Case tested) {
    Pair asked = new Pair(tested);
    for (int round = 0; round < ROUNDS; round++) {
      asked.play(round, round + 1);
      asked.engines.get(0).predict(row(0, round + 1 + round % 40).withLabel(Double.NaN), 1);
      asked.processors.get(0).model(true);
    }
    Pair left = new Pair(tested).play(0, ROUNDS);
    assertThat(asked.predictions).hasSize(AGENTS * ROUNDS).isEqualTo(left.predictions);
    assertThat(Set.copyOf(asked.predictions)).hasSizeGreaterThan(ROUNDS);
    assertThat(asked.save()).isEqualTo(left.save());
  }

  @ParameterizedTest
  @MethodSource("engines")
  void restoredStateGoesOnBitForBit(Case tested) throws IOException {
    for (int stop : new int[] {0, 1, 7, ROUNDS / 2}) {
      Pair whole = new Pair(tested).play(0, stop);
      Pair restored = new Pair(tested).restore(whole.save());
      whole.predictions.clear();
      assertThat(restored.play(stop, ROUNDS).predictions)
          .isEqualTo(whole.play(stop, ROUNDS).predictions);
      assertThat(restored.save()).isEqualTo(whole.save());
    }
  }

  @ParameterizedTest
  @MethodSource("engines")
  void anExportPredictsWhatTheLiveEngineDidAndStaysSo(Case tested) {
    Pair pair = new Pair(tested).play(0, ROUNDS);
    // A label that waits for its round counts for both, or for neither.
    pair.engines.get(0).onQueued(row(0, ROUNDS + 1));
    List<AgentModel> models =
        pair.processors.stream().map(processor -> processor.model(true)).toList();
    Forecasters exported =
        new Forecasters(tested.network.predictor(), tested.factory, models.get(0).shared(), models);
    List<Sample> rows =
        IntStream.range(3, 90)
            .mapToObj(ahead -> row(ahead % AGENTS, ROUNDS + ahead).withLabel(Double.NaN))
            .toList();
    List<String> live =
        rows.stream().map(row -> text(pair.engines.get(row.agent()).predict(row, 1))).toList();
    pair.play(ROUNDS + 3, ROUNDS + 30);
    assertThat(rows.parallelStream().map(row -> text(exported.of(row).forecast(row, 1))).toList())
        .isEqualTo(live);
  }

  /** Flink sends the plan to its workers in this form. */
  @ParameterizedTest
  @MethodSource("engines")
  void aFactorySurvivesSerialization(Case tested) throws IOException, ClassNotFoundException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(tested.factory);
    }
    EngineFactory sent =
        (EngineFactory)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertThat(new Pair(new Case(tested.network, sent)).play(0, 20).predictions)
        .isEqualTo(new Pair(tested).play(0, 20).predictions);
  }

  private static String text(Forecast forecast) {
    return forecast.prediction() + " " + forecast.lower() + " " + forecast.upper();
  }

  /**
   * A job that adds bounds or intervals changes its engine, and may start from the other's state.
   */
  @Test
  void theLinearEnginePredictsAsAnEnsembleWithoutExpertsAndSharesItsSavedForm() throws IOException {
    Case linear = planned("learner=deco-ef");
    Case ensemble =
        new Case(linear.network, new EnsembleFactory(linear.network.predictor(), List.of(), false));
    assertThat(linear.factory).isInstanceOf(LinearEngine.Factory.class);
    Pair one = new Pair(linear).play(0, ROUNDS);
    Pair other = new Pair(ensemble).play(0, ROUNDS);
    assertThat(one.predictions).isEqualTo(other.predictions);
    assertThat(new Pair(ensemble).restore(one.save()).save()).isEqualTo(one.save());
    assertThat(new Pair(linear).restore(other.save()).save()).isEqualTo(other.save());
  }
}
