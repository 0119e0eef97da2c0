package deco.jobs.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Rejection;
import deco.core.input.Limits;
import deco.core.input.Texts;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.plan.Network;
import deco.flink.metrics.Heartbeat;
import deco.flink.metrics.JobEvent;
import deco.flink.metrics.ResultPublisher;
import deco.io.json.Json;
import deco.jobs.config.HoldoutPlan;
import deco.jobs.config.JobConfig;
import deco.jobs.config.OutputKind;
import deco.jobs.config.OutputLimits;
import deco.jobs.state.StateDirectory;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.util.function.SerializableSupplier;
import org.jspecify.annotations.Nullable;

/** Makes every output but the predictions, for the Flink job and the simulation alike. */
public final class JsonResultPublisher implements ResultPublisher<Tuple2<Byte, byte[]>> {
  private static final long serialVersionUID = 1;
  private static final int LONGEST_REJECTION = 1000;

  /** A job that has no end is judged once its agents have had so many samples each. */
  private static final long SAMPLES_TO_JUDGE = 5000;

  private final JobConfig config;
  private final HoldoutPlan holdoutPlan;
  private final String consumerGroup;
  private final SerializableSupplier<OutputLimits> currentLimits;
  private OutputLimits limits = OutputLimits.NONE;
  private final @Nullable StateDirectory state;
  private transient @Nullable Rejection lastRejection;
  private transient boolean couldNotExport;
  private transient @Nullable InputWatch input;
  private transient @Nullable ModelRecords modelRecords;
  private transient @Nullable LiveDetails details;
  private transient @Nullable Totals lastShown;
  private transient @Nullable Totals shownBefore;

  private transient @Nullable Consumer<JobEvent> events;
  private transient boolean hasWarnedOfRejection;
  private transient boolean hasWarnedOfLateness;
  private transient boolean hasGivenAdvice;
  private transient boolean hasWarnedOfLimit;

  public JsonResultPublisher(
      JobConfig config, HoldoutPlan holdoutPlan, SerializableSupplier<OutputLimits> currentLimits) {
    this.currentLimits = currentLimits;
    this.config = config;
    this.holdoutPlan = holdoutPlan;
    consumerGroup = config.consumerGroup();
    state = config.state();
  }

  @Override
  public void open(Consumer<JobEvent> target) {
    events = target;
    limits = currentLimits.get();
    modelRecords = new ModelRecords(config, limits);
    details =
        new LiveDetails(
            config,
            config.file() == null || holdoutPlan.isInTimeOrder(),
            text -> target.accept(new JobEvent.Warning(text)));
  }

  @Override
  public void rejection(Rejection rejection, Consumer<Tuple2<Byte, byte[]>> out) {
    if (rejection.isPassedOver()) {
      return;
    }
    lastRejection = rejection;
    int limit = limits.preferred(OutputKind.REJECTED);
    byte[] line = rejected(rejection, Integer.MAX_VALUE);
    // Escapes can make text six times as long.
    for (int kept = limit / 2; line.length > limit && kept > 0; kept /= 2) {
      line = rejected(rejection, kept);
    }
    out.accept(OutputKind.REJECTED.of(line));
    // A file's first rejection is reported at its end. A topic may have no end.
    if (config.inputTopic() != null && !hasWarnedOfRejection) {
      hasWarnedOfRejection = true;
      requireNonNull(events)
          .accept(
              new JobEvent.Warning(
                  "Refused "
                      + Texts.plain(rejection.toString())
                      + ". This and any other refused records go to "
                      + config.placeOfRejections()
                      + "."));
    }
  }

  private static byte[] rejected(Rejection rejection, int mostBytes) {
    ObjectNode line =
        Json.object()
            .put("place", rejection.place())
            .put("reason", StringUtils.left(rejection.reason(), mostBytes));
    byte[] original = rejection.bytes();
    if (original == null) {
      return Json.line(line.putNull("record"));
    }
    byte[] kept = Arrays.copyOf(original, Math.min(original.length, mostBytes));
    String text = new String(kept, UTF_8);
    if (Arrays.equals(text.getBytes(UTF_8), kept)) {
      line.put("record", text);
    } else {
      line.put("record_base64", kept);
    }
    String decoded = rejection.decoded();
    if (decoded != null) {
      line.put("record", StringUtils.left(decoded, mostBytes / 2)).put("record_base64", kept);
    }
    return Json.line(
        kept.length < original.length
                || StringUtils.length(decoded) > mostBytes / 2
                || kept.length > Limits.RECORD_BYTES
            ? line.put("truncated", true)
            : line);
  }

  @Override
  public void milestone(
      MetricsAggregator aggregator, int index, Consumer<Tuple2<Byte, byte[]>> out) {
    Totals earlier = index == 0 ? Totals.ZERO : aggregator.history().get(index - 1).totals();
    out.accept(OutputKind.METRICS.of(Json.line(metrics(aggregator.history().get(index), earlier))));
    reportProgress(aggregator.history().get(index).totals(), earlier, aggregator.rejected(), true);
  }

  private void reportProgress(Totals totals, Totals earlier, long rejected, boolean isMilestone) {
    if (totals.series().unkeptSamples() > 0 && !hasWarnedOfLimit) {
      hasWarnedOfLimit = true;
      requireNonNull(events)
          .accept(new JobEvent.Warning(SeriesDocument.limitWarning(totals.series())));
    }
    requireNonNull(events)
        .accept(
            new JobEvent.ProgressUpdate(
                totals.rounds(),
                totals.samples(),
                rejected,
                recentLoss(totals, earlier),
                isMilestone));
  }

  private static double recentLoss(Totals totals, Totals earlier) {
    return (totals.samples() > earlier.samples() ? totals.since(earlier) : totals).meanLoss();
  }

  /** The lines that were shown are not saved, so after a resume a milestone stands in for them. */
  private Totals startOfRecent(MetricsAggregator aggregator) {
    if (shownBefore != null) {
      return shownBefore;
    }
    long samples = aggregator.now().totals().samples();
    return aggregator.history().stream()
        .map(Progress::totals)
        .filter(milestone -> milestone.samples() < samples)
        .reduce(Totals.ZERO, (earlier, later) -> later);
  }

  @Override
  public void latest(MetricsAggregator aggregator, Consumer<Tuple2<Byte, byte[]>> out) {
    Progress now = aggregator.now();
    // A line without new samples repeats the recent loss of the line before.
    if (lastShown == null || now.totals().samples() > lastShown.samples()) {
      shownBefore = lastShown;
      lastShown = now.totals();
    }
    Totals earlier = startOfRecent(aggregator);
    reportProgress(now.totals(), earlier, aggregator.rejected(), false);
    if (now.totals().late() > 0 && !hasWarnedOfLateness && !config.isBounded()) {
      hasWarnedOfLateness = true;
      requireNonNull(events)
          .accept(
              new JobEvent.Warning(
                  "Some samples came out of time order, and are learned in another round than their"
                      + " own. The metrics count them as late. To wait for them, raise --lateness"
                      + " or --idle-timeout."));
    }
    if (!config.isBounded()
        && !hasGivenAdvice
        && now.totals().samples() >= SAMPLES_TO_JUDGE * config.network().size()) {
      Optional<String> advice = Advice.ofRunningJob(config.network(), aggregator);
      hasGivenAdvice = advice.isPresent();
      advice.ifPresent(
          text ->
              requireNonNull(events)
                  .accept(
                      new JobEvent.Warning(
                          "After " + Texts.count(now.totals().samples()) + " samples: " + text)));
    }
    // These lines depend on timing, and a bounded run's output must be reproducible.
    if (!config.isBounded()) {
      out.accept(
          OutputKind.METRICS.of(
              Json.line(
                  SiteDocument.addTo(metrics(now, earlier), aggregator)
                      .put("rejected", aggregator.rejected())
                      .put("passed_over", aggregator.passedOver())
                      .put("time", Instant.now().toString()))));
    }
  }

  @Override
  public boolean publishesStatus() {
    return true;
  }

  @Override
  public void status(
      Heartbeat heartbeat, MetricsAggregator aggregator, Consumer<Tuple2<Byte, byte[]>> out) {
    Totals totals = aggregator.now().totals();
    ObjectNode status =
        StatusDocument.of(
            config, consumerGroup, heartbeat, aggregator, totals.since(startOfRecent(aggregator)));
    if (lastRejection != null) {
      status.put(
          "last_rejection", StringUtils.abbreviate(lastRejection.toString(), LONGEST_REJECTION));
    }
    if (input == null) {
      input = new InputWatch(config.network().time(), heartbeat.time(), aggregator);
    }
    input.addTo(status, heartbeat.time(), aggregator);
    if (state != null) {
      status.put("state", state.toString());
    }
    status.set("details", requireNonNull(details).of(status, heartbeat, aggregator));
    byte[] line = Json.line(status);
    // A topic's limit may be too low for the details, which only the live page needs.
    out.accept(
        OutputKind.STATUS.of(
            line.length <= limits.preferred(OutputKind.STATUS)
                ? line
                : Json.line(status.without("details"))));
  }

  /** A job can go on without this file, so a failure to write it is only a warning. */
  private void exportLearned(Network network, List<byte[]> agents) {
    if (state == null || agents.isEmpty()) {
      return;
    }
    try {
      state.saveLearned(network, agents);
      couldNotExport = false;
    } catch (IOException e) {
      if (!couldNotExport) {
        requireNonNull(events)
            .accept(
                new JobEvent.Warning(
                    "Could not save what start-from needs in "
                        + Texts.quote(state)
                        + ": "
                        + Texts.plain(String.valueOf(e.getMessage()))
                        + "."));
      }
      couldNotExport = true;
    }
  }

  private ObjectNode metrics(Progress progress, Totals earlier) {
    Totals totals = progress.totals();
    ObjectNode line = Json.object().put("round", totals.rounds()).put("samples", totals.samples());

    return Summary.withMeasures(
        line.put("recent_loss", recentLoss(totals, earlier)), config.network(), progress);
  }

  @Override
  public void models(
      Network network, MetricsAggregator aggregator, Consumer<Tuple2<Byte, byte[]>> out) {
    exportLearned(network, aggregator.takeLearned());
    requireNonNull(details).onModels();
    requireNonNull(modelRecords).write(network, aggregator, false, out);
  }

  @Override
  public void lastModels(
      Network network, MetricsAggregator aggregator, Consumer<Tuple2<Byte, byte[]>> out) {
    exportLearned(network, aggregator.takeLearned());
    requireNonNull(details).onModels();
    requireNonNull(modelRecords).write(network, aggregator, true, out);
  }

  @Override
  public Duration pauseAfterModels() {
    return requireNonNull(modelRecords).pause();
  }

  @Override
  public void end(
      Network network, MetricsAggregator aggregator, Consumer<Tuple2<Byte, byte[]>> out) {
    end(network, aggregator, HoldoutRun.inSecondPass(config, network, holdoutPlan), null, out);
  }

  /** Publishes the result, with that of any sites that were simulated. */
  public void end(
      Network network,
      MetricsAggregator aggregator,
      HoldoutRun.Outcome holdout,
      @Nullable JsonNode sites,
      Consumer<Tuple2<Byte, byte[]>> out) {
    ObjectNode summary = Summary.of(config, network, aggregator, holdout);
    if (sites != null) {
      summary.set("sites", sites);
    }
    requireNonNull(details).onSummary(summary);
    out.accept(
        OutputKind.REPORT.of(
            RunReport.of(summary, config, aggregator, lastRejection).getBytes(UTF_8)));
    out.accept(OutputKind.SUMMARY.of(Json.document(summary)));
  }
}
