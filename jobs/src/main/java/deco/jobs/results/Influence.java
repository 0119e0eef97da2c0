package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonProperty;
import deco.core.metrics.MetricsAggregator;
import deco.core.model.Drivers;
import deco.core.model.Explanation;
import deco.core.plan.Engines;
import deco.core.plan.ExpertChoice;
import deco.core.plan.Schema;
import deco.jobs.config.JobConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** An {@link Explanation} with the features' names, as fields of a summary or of a status. */
public record Influence(List<Effect> drivers, Map<String, Double> expertShares) {
  private static final int DRIVERS_IN_WORDS = 3;

  /** A {@link Drivers.Driver}. */
  public record Effect(
      String feature,
      @Nullable Double step,
      @JsonProperty("class") @Nullable String className,
      double effect,
      double size) {
    /** A word or a hashed category has a step too, from absent to present. */
    boolean isNumber() {
      return step != null && !feature.contains("=");
    }

    boolean isOfPositive() {
      return "positive".equals(className);
    }

    boolean isMixed() {
      return Math.abs(effect) < size / 2;
    }

    boolean raises() {
      return effect > 0;
    }

    double amount() {
      return Math.abs(effect);
    }
  }

  record Share(String expert, long percent) {}

  static @Nullable Influence of(JobConfig config, MetricsAggregator aggregator) {
    Explanation found = Explanation.of(config.network().predictor(), aggregator).orElse(null);
    if (found == null) {
      return null;
    }
    Schema schema = config.network().schema();
    IntFunction<String> names =
        LearnedReport.featureNames(config, found.drivers().stream().map(Drivers.Driver::position));
    List<Effect> effects = new ArrayList<>();
    // The forecaster has seasons of its own, so the calendar's features show only rounding.
    boolean isForecaster = ExpertChoice.isForecaster(config.network().settings());
    List<String> read = isForecaster ? Engines.forecasterFeatures(schema) : List.of();
    for (Drivers.Driver driver : found.drivers()) {
      if (isForecaster
          && !schema.features().isOpen()
          && !read.contains(names.apply(driver.position()))) {
        continue;
      }
      int label = schema.loss().outputs() == 1 ? 1 : driver.output();
      effects.add(
          new Effect(
              names.apply(driver.position()),
              Losses.measured(driver.step()),
              schema.loss().classifies() ? LearnedReport.className(schema, label) : null,
              driver.effect(),
              driver.size()));
    }
    return new Influence(effects, found.shares());
  }

  boolean isEmpty() {
    return drivers.isEmpty() && expertShares.isEmpty();
  }

  List<Effect> mainDrivers() {
    return drivers.stream().limit(DRIVERS_IN_WORDS).toList();
  }

  List<Share> shares() {
    List<Share> shares = new ArrayList<>();
    expertShares.forEach(
        (key, share) ->
            shares.add(
                new Share(
                    key.equals(Explanation.LINEAR) ? "linear model" : key,
                    Math.round(100 * share))));
    return shares;
  }
}
