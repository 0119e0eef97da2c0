package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.input.Texts;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.model.Explanation;
import deco.core.paper.Loss;
import deco.flink.metrics.Heartbeat;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the field {@code details} of a job's status, from which the live page is drawn. None of it
 * is saved.
 */
final class LiveDetails {
  /** The totals are noted so often, since a long job's milestones are far apart. */
  private static final long MOMENT_MILLIS = 10_000;

  private static final int MOST_MOMENTS = 360;

  /** The recent losses reach back so many moments, and at least so many samples. */
  private static final int RECENT_MOMENTS = 30;

  private static final long RECENT_SAMPLES = 1000;

  /** After work on the models, it waits so many times as long as that took. */
  private static final int SERIES_PAUSE = 20;

  private static final int DRIVERS_PAUSE = 100;

  /** Fields that are made from the models, and made again for newer ones when the pause is over. */
  private final class FromModels {
    private final int pause;
    private ObjectNode fields = Json.object();
    private boolean isStale;
    private long due;

    FromModels(int pause) {
      this.pause = pause;
    }

    /** A job can go on without its page, so a failure here is only a warning. */
    ObjectNode get(Heartbeat heartbeat, Consumer<ObjectNode> fill) {
      if (isStale && (heartbeat.time() >= due || heartbeat.phase() == Heartbeat.Phase.FINISHED)) {
        long start = System.nanoTime();
        isStale = false;
        try {
          ObjectNode fresh = Json.object();
          fill.accept(fresh);
          fields = fresh;
        } catch (RuntimeException e) {
          fields = Json.object();
          if (!hasWarned) {
            hasWarned = true;
            warnings.accept("A part of the live page is left out: " + Texts.reason(e));
          }
        }
        due = heartbeat.time() + pause * TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
      }
      return fields;
    }
  }

  private final JobConfig config;
  private final boolean isInTimeOrder;
  private final Consumer<String> warnings;
  private final List<Totals> moments = new ArrayList<>();
  private final FromModels series = new FromModels(SERIES_PAUSE);
  private final FromModels drivers = new FromModels(DRIVERS_PAUSE);
  private @Nullable JsonNode summary;

  private boolean hasWarned;
  private long nextMoment;

  LiveDetails(JobConfig config, boolean isInTimeOrder, Consumer<String> warnings) {
    this.config = config;
    this.isInTimeOrder = isInTimeOrder;
    this.warnings = warnings;
  }

  void onModels() {
    series.isStale = true;
    drivers.isStale = true;
  }

  void onSummary(JsonNode ended) {
    summary = ended;
  }

  /** Returns the details for a status that has the job's measures. */
  ObjectNode of(JsonNode status, Heartbeat heartbeat, MetricsAggregator aggregator) {
    Totals now = aggregator.now().totals();
    if (heartbeat.time() >= nextMoment
        && (moments.isEmpty() || now.samples() > moments.get(moments.size() - 1).samples())) {
      nextMoment = heartbeat.time() + MOMENT_MILLIS;
      moments.add(now);
      moments.subList(0, Math.max(0, moments.size() - MOST_MOMENTS)).clear();
    }
    ObjectNode details = Json.object();
    details.setAll(
        series.get(
            heartbeat,
            fields ->
                SeriesDetails.STATUS.addTo(fields, config.network(), aggregator, isInTimeOrder)));
    details.setAll(drivers.get(heartbeat, fields -> addDrivers(fields, aggregator)));
    List<Totals> milestones = aggregator.history().stream().map(Progress::totals).toList();
    LossDetails.addTo(
        details,
        config.network().loss(),
        Stream.of(milestones, moments, List.of(now)).flatMap(List::stream).toList(),
        status);
    // On gradients, the constant predictor is no model at all.
    Totals recent =
        config.network().loss() instanceof Loss.Linear
            ? Totals.ZERO
            : now.since(startOfRecent(milestones, now));
    ObjectNode measures = details.putObject("recent").put("samples", recent.samples());
    Baselines.addLosses(measures, recent, status);
    Baselines.addErrorRates(measures, config.network(), recent);
    return details;
  }

  private Totals startOfRecent(List<Totals> milestones, Totals now) {
    long latest =
        Math.min(
            now.samples() - RECENT_SAMPLES,
            moments.size() < RECENT_MOMENTS
                ? now.samples() / 2
                : moments.get(moments.size() - RECENT_MOMENTS).samples());
    return Stream.concat(milestones.stream(), moments.stream())
        .filter(moment -> moment.samples() <= latest)
        .max(Comparator.comparingLong(Totals::samples))
        .orElse(Totals.ZERO);
  }

  private void addDrivers(ObjectNode fields, MetricsAggregator aggregator) {
    if (summary != null) {
      ExplanationDocument.copy(summary, fields);
    } else if (config.file() == null) {
      // For a file, naming the features may take another pass, so that is left to the summary.
      Explanation.of(config.network().predictor(), aggregator)
          .ifPresent(found -> ExplanationDocument.addTo(fields, config, found));
      fields.put("explained_samples", aggregator.knownSamples());
    }
  }
}
