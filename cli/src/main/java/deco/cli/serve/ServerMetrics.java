package deco.cli.serve;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.input.SettingType;
import deco.jobs.results.Baselines;
import deco.jobs.results.Trouble;
import io.prometheus.client.Collector;
import io.prometheus.client.Counter;
import io.prometheus.client.CounterMetricFamily;
import io.prometheus.client.GaugeMetricFamily;
import io.prometheus.client.Histogram;
import io.prometheus.client.exporter.common.TextFormat;
import java.io.IOException;
import java.io.StringWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code GET /metrics} tells Prometheus of the server, its model and its job. Safe to share
 * between threads.
 */
final class ServerMetrics {
  static final String TYPE = TextFormat.CONTENT_TYPE_004;

  private final Counter requests =
      Counter.build(
              "deco_serve_requests_total", "Requests to /predict, by the status of the answer.")
          .labelNames("code")
          .create();
  private final Histogram seconds =
      Histogram.build(
              "deco_serve_request_duration_seconds",
              "The time from a request to /predict until its answer.")
          .buckets(0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 10)
          .create();

  ServerMetrics() {
    // Prometheus misses the first rise of a counter that did not start at zero.
    Stream.of("200", "400", "408", "413", "500", "503").forEach(requests::labels);
  }

  void onPrediction(int status, long nanos) {
    requests.labels(Integer.toString(status)).inc();
    seconds.observe(nanos / 1e9);
  }

  /** Leaves out what is not known, and the job's metrics if there is a model without a job. */
  String scrape(Health health, @Nullable ServedModel served) throws IOException {
    List<Collector.MetricFamilySamples> all = new ArrayList<>(requests.collect());
    all.addAll(seconds.collect());
    all.add(
        new GaugeMetricFamily(
            "deco_model_ready", "1 if there is a model to serve.", served == null ? 0 : 1));
    if (served != null) {
      all.add(
          new GaugeMetricFamily(
              "deco_model_learned_samples",
              "The labelled samples that the served model knows.",
              (double) served.model().samples()));
      served
          .published()
          .ifPresent(
              time ->
                  all.add(
                      timestamp(
                          "deco_model_published", "When the served model was published.", time)));
    }
    if (health.verdict() != Health.Verdict.UNKNOWN || !health.troubles().isEmpty()) {
      all.add(
          states(
              "deco_job_health",
              "1 for the job's present state.",
              "state",
              Health.Verdict.values(),
              health.verdict()::equals));
      all.add(
          states(
              "deco_job_trouble",
              "1 for each cause of trouble that the job has.",
              "cause",
              Trouble.Cause.values(),
              cause -> health.troubles().stream().anyMatch(trouble -> trouble.cause() == cause)));
    }
    if (!health.status().isMissingNode()) {
      all.add(
          new GaugeMetricFamily(
              "deco_job_lag_records",
              "Records unread in Kafka or waiting in the job.",
              (double) health.lag()));
      addStatus(health.status(), all);
    }
    StringWriter text = new StringWriter();
    TextFormat.write004(text, Collections.enumeration(all));
    return text.toString();
  }

  private static void addStatus(JsonNode status, List<Collector.MetricFamilySamples> all) {
    all.add(
        new CounterMetricFamily(
            "deco_job_samples_total", "Samples learned.", status.path("samples").asDouble()));
    all.add(
        new CounterMetricFamily(
            "deco_job_unlabelled_total",
            "Records predicted without a label.",
            status.path("unlabelled").asDouble()));
    all.add(
        new CounterMetricFamily(
            "deco_job_rejected_total", "Records refused.", status.path("rejected").asDouble()));
    all.add(
        new GaugeMetricFamily(
            "deco_job_recent_loss",
            "The mean loss of the latest samples.",
            status.path("recent_loss").asDouble()));
    all.add(
        new GaugeMetricFamily(
            "deco_job_mean_loss",
            "The mean loss of all samples.",
            status.path("mean_loss").asDouble()));
    GaugeMetricFamily baselines =
        new GaugeMetricFamily(
            "deco_job_baseline_loss",
            "A baseline's mean loss on the same samples.",
            List.of("baseline"));
    Baselines.NAMES.stream()
        .map(Map.Entry::getKey)
        .filter(status::has)
        .forEach(
            key ->
                baselines.addMetric(
                    List.of(key.replace("_loss", "")), status.path(key).asDouble()));
    all.add(baselines);
    if (status.has("started")) {
      all.add(
          timestamp(
              "deco_job_last_label",
              "When the job last got a label, or else when it started.",
              Instant.parse(
                  status
                      .path(status.hasNonNull("last_label_time") ? "last_label_time" : "started")
                      .asText())));
    }
    if (status.has("checkpoint")) {
      all.add(
          timestamp(
              "deco_job_last_checkpoint",
              "When the last checkpoint completed, or else when the job started.",
              Instant.ofEpochMilli(HealthCheck.timeOf(status.path("checkpoint")))));
    }
  }

  private static GaugeMetricFamily timestamp(String name, String help, Instant time) {
    return new GaugeMetricFamily(name + "_timestamp_seconds", help, time.toEpochMilli() / 1e3);
  }

  private static <E extends Enum<E>> GaugeMetricFamily states(
      String name, String help, String label, E[] values, Predicate<E> holds) {
    GaugeMetricFamily family = new GaugeMetricFamily(name, help, List.of(label));
    for (E value : values) {
      family.addMetric(List.of(SettingType.nameOf(value)), holds.test(value) ? 1 : 0);
    }
    return family;
  }
}
