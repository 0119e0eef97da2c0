package deco.jobs.results;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.engine.SeriesCounts;
import deco.core.metrics.AgentReport;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Tally;
import deco.core.metrics.Totals;
import deco.flink.metrics.Heartbeat;
import deco.flink.metrics.JobEvent;
import deco.io.json.Json;
import deco.jobs.config.HoldoutPlan;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobConfigs;
import deco.jobs.config.OutputLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.api.java.tuple.Tuple2;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonResultPublisherTest {
  private final List<JobEvent> events = new ArrayList<>();
  private final List<JsonNode> records = new ArrayList<>();

  private final Map<String, Integer> limits = new HashMap<>();

  private JsonResultPublisher open(JobConfig config) {
    JsonResultPublisher publisher =
        new JsonResultPublisher(
            config, HoldoutPlan.NONE, () -> new OutputLimits(config.outputTopic(), limits));
    publisher.open(events::add);
    return publisher;
  }

  private void collect(Tuple2<Byte, byte[]> record) {
    records.add(Json.parse(record.f1));
  }

  @Test
  void everyRejectionIsWrittenAndOnlyTheFirstIsAWarning() {
    JsonResultPublisher publisher = open(JobConfigs.kafka());
    publisher.rejection(new Rejection("offset 1", "not\033JSON", new byte[] {-1}), this::collect);
    publisher.rejection(new Rejection("offset 2", "too long", new byte[2_000_000]), this::collect);
    assertThat(events)
        .singleElement()
        .asString()
        .contains("offset 1: not\\u001bJSON", "out.rejected");
    assertThat(records.get(0).get("record_base64").asText()).isEqualTo("/w==");
    assertThat(records.get(1).get("truncated").asBoolean()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"true,0", "false,1"})
  void progressIsAnEventAndOnlyAnUnboundedJobAlsoWritesIt(String bounded, int lines) {
    JobConfig config = JobConfigs.kafka("--agents", "1", "--bounded", bounded);
    MetricsAggregator totals =
        Simulator.run(
            config.network(), List.of(Sample.dense(0, new double[3], 5)), prediction -> {});
    open(config).latest(totals, this::collect);
    assertThat(events).containsExactly(new JobEvent.ProgressUpdate(1, 1, 0, 5, false));
    assertThat(records).hasSize(lines);
  }

  @Test
  void afterAResumeTheRecentLossIsStillThatOfTheLatestSamples() {
    JobConfig config = JobConfigs.kafka("--agents", "1");
    // On rows of zeros the prediction is 0, so the loss is the label.
    MetricsAggregator restored =
        Simulator.run(
            config.network(),
            IntStream.range(0, 100)
                .mapToObj(i -> Sample.dense(0, new double[3], i < 50 ? 9 : 1))
                .toList(),
            prediction -> {});
    JsonResultPublisher publisher = open(config);
    publisher.status(new Heartbeat(Heartbeat.Phase.RUNNING, 0, 0, 0, 0), restored, this::collect);
    publisher.latest(restored, this::collect);
    assertThat(records)
        .hasSize(2)
        .allSatisfy(
            record -> {
              assertThat(record.get("mean_loss").asDouble()).isEqualTo(5);
              assertThat(record.get("recent_loss").asDouble()).isEqualTo(1);
            });
  }

  @ParameterizedTest
  @CsvSource({
    "'--agents 2', agent, the agents would have had each alone",
    "'--agents 1 --site a --exchange kafka://127.0.0.1:9092/x', site, this site would have had"
        + " without its peers"
  })
  void theSummaryAndTheStatusTellTheGainOfSharingAndTheResets(
      String flags, String scope, String words) {
    JobConfig config = JobConfigs.kafka(("--learner auto " + flags).split(" "));
    MetricsAggregator aggregator = new MetricsAggregator(config.network());
    Tally tally = new Tally(Totals.ZERO);
    Map.of(
            Totals.Sum.SAMPLES,
            10,
            Totals.Sum.WEIGHT,
            10,
            Totals.Sum.LOSS,
            30,
            Totals.Sum.CONSTANT_LOSS,
            90,
            Totals.Sum.LAST_LABEL_LOSS,
            80,
            Totals.Sum.ALONE_LOSS,
            40)
        .forEach((sum, amount) -> tally.add(sum, amount));
    Totals totals = tally.totals(10, new SeriesCounts(0, 0, 0, 2));
    aggregator.add(new AgentReport(0, false, totals));
    open(config)
        .status(new Heartbeat(Heartbeat.Phase.RUNNING, 0, 0, 0, 0), aggregator, this::collect);
    Summary summary =
        Summary.of(
            config,
            config.network(),
            aggregator,
            new HoldoutRun.Outcome(false, null, null),
            List.of());
    for (JsonNode document : List.of(records.get(0), Json.tree(summary))) {
      assertThat(document.get("alone_loss").asDouble()).isEqualTo(4);
      assertThat(document.get("alone_means").asText()).isEqualTo(scope);
      assertThat(document.get("sharing_gain").asDouble()).isEqualTo(0.25);
      assertThat(document.at("/series/expert_resets").asInt()).isEqualTo(2);
    }
    assertThat(SummaryText.of(summary))
        .containsEntry("Sharing", "25.0% less loss than " + words + " (4 on the same samples)")
        .containsEntry("Resets", "an expert diverged and started afresh 2 times");
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 250_000})
  void aRejectionOfAnyBytesFitsItsTopic(int limit) {
    limits.put("out.rejected", limit);
    JsonResultPublisher publisher = open(JobConfigs.kafka());
    List<byte[]> written = new ArrayList<>();
    for (byte filling : new byte[] {1, '"', -1}) {
      byte[] value = new byte[200_000];
      Arrays.fill(value, filling);
      for (String decoded : Arrays.asList(null, "\1".repeat(200_000))) {
        publisher.rejection(
            new Rejection("offset 1", "bad", value, decoded, false),
            record -> written.add(record.f1));
      }
    }
    assertThat(written)
        .hasSize(6)
        .allMatch(
            line ->
                line.length <= limit
                    && line.length > limit / 4
                    && Json.parse(line).path("truncated").asBoolean());
  }
}
