package deco.jobs.results;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.input.SettingType;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.flink.metrics.Heartbeat;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import deco.jobs.config.JobConfig;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The record that says how a job is doing: {@code status.json}, or a record of the status topic.
 */
public final class StatusDocument {
  public static final int VERSION = 1;
  private static final int MOST_AGENTS = 250;

  private StatusDocument() {}

  /**
   * Describes the job.
   *
   * @param group the job's consumer group
   * @param recent the totals of the latest samples
   */
  static ObjectNode of(
      JobConfig config,
      String group,
      Heartbeat heartbeat,
      MetricsAggregator aggregator,
      Totals recent) {
    Totals totals = aggregator.now().totals();
    ObjectNode status =
        Json.object()
            .put("version", VERSION)
            .put("phase", SettingType.nameOf(heartbeat.phase()))
            .put("time", Instant.ofEpochMilli(heartbeat.time()).toString())
            .put("round", totals.rounds())
            .put("samples", totals.samples())
            .put("unlabelled", totals.unlabelled())
            .put("rejected", aggregator.rejected())
            .put("passed_over", aggregator.passedOver())
            .put("waiting", aggregator.waiting())
            .put("recent_loss", recent.meanLoss());
    Summary.withMeasures(status, config.network(), aggregator.now());
    SiteDocument.addTo(status, aggregator);
    aggregator.stall().ifPresent(stall -> status.put("stall", stall));
    if (config.takesCheckpoints()) {
      status
          .putObject("checkpoint")
          .put("id", heartbeat.checkpoint())
          .put("time", Instant.ofEpochMilli(heartbeat.checkpointTime()).toString())
          .put(
              "period_ms",
              Math.max(heartbeat.checkpointGap(), config.checkpointInterval().toMillis()));
    }
    Topic input = config.inputTopic();
    if (input != null) {
      status
          .putObject("input")
          .put("servers", input.servers())
          .put("topic", input.name())
          .put("group", group);
    }
    ArrayNode history = status.putArray("history");
    Totals before = Totals.ZERO;
    for (Totals next :
        Stream.concat(aggregator.history().stream().map(Progress::totals), Stream.of(totals))
            .toList()) {
      if (next.samples() > before.samples()) {
        Baselines.addLosses(
            history.addObject().put("samples", next.samples()), next.since(before), status);
        before = next;
      }
    }
    ArrayNode agents = status.put("agent_count", config.network().size()).putArray("agents");
    List<Totals> ofAgents = aggregator.agents();
    for (int agent :
        Arrays.stream(config.network().agentNames().inListOrder()).limit(MOST_AGENTS).toArray()) {
      Baselines.addLosses(
          agents
              .addObject()
              .put("agent", config.network().agentNames().name(agent))
              .put("samples", ofAgents.get(agent).samples()),
          ofAgents.get(agent),
          status);
    }
    return status;
  }
}
