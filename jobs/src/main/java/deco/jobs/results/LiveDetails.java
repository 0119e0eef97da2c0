package deco.jobs.results;

import deco.core.input.Texts;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import deco.flink.metrics.Heartbeat;
import deco.jobs.config.JobConfig;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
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
  private static final int SERIES_PAUSE = 50;

  private static final int DRIVERS_PAUSE = 100;

  /** A status is written each second, so it carries fewer series and rows than a report. */
  private static final int MOST_SERIES = 30;

  private static final int MOST_ROWS = 1200;

  /** A part that is made from the models, and made again for newer ones when the pause is over. */
  private final class FromModels<T> {
    private final int pause;
    private @Nullable T part;
    private boolean isStale;
    private long due;

    FromModels(int pause) {
      this.pause = pause;
    }

    /** A job can go on without its page, so a failure here is only a warning. */
    @Nullable T get(Heartbeat heartbeat, Supplier<@Nullable T> make) {
      if (isStale && (heartbeat.time() >= due || heartbeat.phase() == Heartbeat.Phase.FINISHED)) {
        long start = System.nanoTime();
        isStale = false;
        try {
          part = make.get();
        } catch (RuntimeException e) {
          part = null;
          warnings.accept("A part of the live page is left out: " + Texts.reason(e));
        }
        due = heartbeat.time() + pause * TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
      }
      return part;
    }
  }

  private final JobConfig config;
  private final boolean isInTimeOrder;
  private final Consumer<String> warnings;
  private final List<Totals> moments = new ArrayList<>();
  private final FromModels<WorstSeries> series = new FromModels<>(SERIES_PAUSE);
  private final FromModels<Influence> drivers = new FromModels<>(DRIVERS_PAUSE);
  private @Nullable Summary summary;
  private @Nullable Long explainedSamples;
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

  void onSummary(Summary ended) {
    summary = ended;
  }

  Details of(Losses whole, Heartbeat heartbeat, MetricsAggregator aggregator) {
    Network network = config.network();
    Totals now = aggregator.now().totals();
    if (heartbeat.time() >= nextMoment
        && (moments.isEmpty() || now.samples() > moments.get(moments.size() - 1).samples())) {
      nextMoment = heartbeat.time() + MOMENT_MILLIS;
      moments.add(now);
      moments.subList(0, Math.max(0, moments.size() - MOST_MOMENTS)).clear();
    }
    WorstSeries worst =
        series.get(
            heartbeat,
            () -> WorstSeries.of(config, aggregator, isInTimeOrder, MOST_SERIES, MOST_ROWS));
    Influence influence = drivers.get(heartbeat, () -> influence(aggregator));
    List<Totals> earlier =
        Stream.concat(aggregator.history().stream().map(Progress::totals), moments.stream())
            .toList();
    Totals recent =
        startOfRecent(earlier, now)
            .map(now::since)
            .orElseGet(() -> Standing.afterWarmUp(network, aggregator));
    // On gradients, the constant predictor is no model at all.
    recent = network.loss() instanceof Loss.Linear ? Totals.ZERO : recent;
    return new Details(
        worst,
        influence,
        explainedSamples,
        Details.nameOf(network.loss()),
        Slice.stretches(Stream.concat(earlier.stream(), Stream.of(now)).toList(), whole),
        new Slice(
            null,
            recent.samples(),
            null,
            Losses.of(recent, whole),
            Measures.ErrorRates.of(network, recent)),
        null);
  }

  private Optional<Totals> startOfRecent(List<Totals> earlier, Totals now) {
    long latest =
        Math.min(
            now.samples() - RECENT_SAMPLES,
            moments.size() < RECENT_MOMENTS
                ? now.samples() / 2
                : moments.get(moments.size() - RECENT_MOMENTS).samples());
    return earlier.stream()
        .filter(moment -> moment.samples() <= latest)
        .max(Comparator.comparingLong(Totals::samples));
  }

  private @Nullable Influence influence(MetricsAggregator aggregator) {
    explainedSamples = null;
    // For a file, naming the features may take another pass, so that is left to the summary.
    if (summary != null || config.file() != null) {
      return summary == null ? null : summary.influence();
    }
    Influence found = Influence.of(config, aggregator);
    explainedSamples = aggregator.knownSamples();
    return found;
  }
}
