package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import deco.core.BadInputException;
import deco.core.input.AgentNames;
import deco.core.input.SettingType;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.flink.metrics.Heartbeat;
import deco.io.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a job is doing: {@code status.json}, or a record of the status topic. It reads those of
 * earlier releases too, which lack some fields.
 *
 * @param history the stretches between the milestones
 * @param state the job's state directory
 * @param details null if the topic's limit is too low for them
 */
public record Status(
    int version,
    String phase,
    Instant time,
    long round,
    long samples,
    long unlabelled,
    long rejected,
    long passedOver,
    long waiting,
    double recentLoss,
    @JsonUnwrapped Measures measures,
    @Nullable Exchange site,
    @Nullable String stall,
    @Nullable Checkpoint checkpoint,
    @Nullable Source input,
    List<Slice> history,
    int agentCount,
    List<Slice> agents,
    @JsonUnwrapped Intake intake,
    @Nullable String state,
    @Nullable Details details) {
  public static final int VERSION = 1;
  private static final int MOST_AGENTS = 250;

  /** The last checkpoint, or with the id 0 the job's start. */
  public record Checkpoint(long id, Instant time, long periodMs) {
    static Checkpoint of(Heartbeat heartbeat, Duration interval) {
      long period = Math.max(heartbeat.checkpointGap(), interval.toMillis());
      return new Checkpoint(
          heartbeat.checkpoint(), Instant.ofEpochMilli(heartbeat.checkpointTime()), period);
    }
  }

  /** The input topic, and the job's consumer group. */
  public record Source(String servers, String topic, String group) {}

  /** What {@link InputWatch} has found. The causes have the text of each trouble, by its key. */
  public record Intake(
      @Nullable String lastRejection,
      @Nullable Instant started,
      @JsonInclude @Nullable Instant lastLabelTime,
      long unlabelledSinceLabel,
      Map<String, String> causes) {
    public @Nullable Instant lastLabelOrStart() {
      return lastLabelTime == null ? started : lastLabelTime;
    }
  }

  /** Reads a status, or throws a {@link BadInputException}. Anyone may write beside a job. */
  public static Status read(JsonNode record) {
    String problem = "The job's status is damaged, or from a later release than this.";
    if (record.path("version").asInt() != VERSION || !record.hasNonNull("time")) {
      throw new BadInputException(problem);
    }
    try {
      return Json.read(record, Status.class);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(problem, e);
    }
  }

  static List<Slice> historyOf(MetricsAggregator aggregator, Losses whole) {
    List<Slice> history = new ArrayList<>();
    Totals before = Totals.ZERO;
    for (Progress next :
        Stream.concat(aggregator.history().stream(), Stream.of(aggregator.now())).toList()) {
      Totals totals = next.totals();
      if (totals.samples() > before.samples()) {
        history.add(Slice.of(null, totals.samples(), null, Losses.of(totals.since(before), whole)));
        before = totals;
      }
    }
    return history;
  }

  static List<Slice> agentsOf(AgentNames names, List<Totals> totals, Losses whole) {
    return Arrays.stream(names.inListOrder())
        .limit(MOST_AGENTS)
        .mapToObj(
            i ->
                Slice.of(
                    names.name(i), totals.get(i).samples(), null, Losses.of(totals.get(i), whole)))
        .toList();
  }

  public boolean isIn(Heartbeat.Phase wanted) {
    return SettingType.nameOf(wanted).equals(phase);
  }

  /** Returns the losses of the latest samples, or without details those of all. */
  public Slice recent() {
    return details == null || details.recent() == null
        ? new Slice(null, samples, null, measures.losses(), measures.errorRates())
        : details.recent();
  }

  /** Returns the troubles that the job itself has found. */
  public List<Trouble> troubles() {
    List<Trouble> troubles = new ArrayList<>();
    for (Trouble.Cause cause : Trouble.Cause.values()) {
      String text = intake.causes.get(cause.key());
      if (text != null) {
        troubles.add(new Trouble(cause, text));
      }
    }
    if (site != null) {
      site.troubles().forEach(phrase -> troubles.add(Trouble.Cause.EXCHANGE.trouble(phrase)));
    }
    return troubles;
  }
}
