package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.plan.Network;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinearProcessorTest {
  private final Network network = Fixtures.network("agents=1 dimension=3");
  private final List<Sample> samples = Fixtures.samples(1, 3, 200, 1);

  /** One agent's parts, and what it predicted. */
  private final class Driver {
    final List<String> predictions = new ArrayList<>();
    final AgentContext context =
        AgentContext.of(
            network,
            new Outputs(one -> predictions.add(one.toString()), report -> {}, message -> {}),
            new WindowSchedule(0, 1));
    final Scopes scopes = new Scopes(0, context.scopes());
    final AgentMetrics metrics = new AgentMetrics(0, network.predictor(), context.task(), 1);
    SampleProcessor processor;

    Driver(boolean isLinear) {
      processor = newProcessor(isLinear);
    }

    SampleProcessor newProcessor(boolean isLinear) {
      return isLinear
          ? new LinearProcessor(scopes, metrics, context)
          : new BatchProcessor(network, scopes, metrics, context);
    }

    /** Plays rows with weights, some of which have a series or were served before their labels. */
    void play(int from, int to) {
      SampleQueue queue = new SampleQueue();
      for (int round = from; round < to; round++) {
        Sample row = samples.get(round).withWeight(round % 4).withTime(round);
        row = round % 5 < 2 ? row.withSeries("store") : row;
        ServedPrediction served =
            round % 3 == 0 ? processor.serve(row.withLabel(Double.NaN), round) : null;
        queue.add(new QueuedSample(row, served, round));
        processor.play(queue, 1, round, round, Sample.NO_TIME);
        scopes.bet(round + 1);
      }
    }

    byte[] report() {
      return Binary.toBytes(
          out -> {
            metrics.write(out);
            metrics.outcomes(processor.logs(0)).write(out);
            processor.model().write(out);
          });
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void predictsAsTheBatchProcessorAndSharesItsSavedForm(boolean startsLinear) throws IOException {
    Driver expected = new Driver(false);
    expected.play(0, 200);

    Driver changing = new Driver(startsLinear);
    changing.play(0, 100);
    VersionedInput saved = VersionedInput.current(Binary.toBytes(changing.processor::write));
    changing.processor = changing.newProcessor(!startsLinear);
    changing.processor.read(saved);
    changing.play(100, 200);

    assertThat(saved.read()).isEqualTo(-1);
    assertThat(changing.predictions).hasSize(267).isEqualTo(expected.predictions);

    assertThat(changing.report()).isEqualTo(expected.report());
  }
}
