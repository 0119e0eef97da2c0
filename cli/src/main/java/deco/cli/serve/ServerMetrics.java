package deco.cli.serve;

import deco.core.input.SettingType;
import deco.jobs.results.DataCounts;
import deco.jobs.results.Losses;
import deco.jobs.results.Status;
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
    Scrape scrape = new Scrape();
    scrape.all.addAll(requests.collect());
    scrape.all.addAll(seconds.collect());
    scrape.gauge("deco_model_ready", "1 if there is a model to serve.", served == null ? 0 : 1);
    List<Trouble.Cause> causes = health.troubles().stream().map(Trouble::cause).toList();
    scrape.gauge(
        "deco_model_stale",
        "1 if the newest model cannot be loaded.",
        causes.contains(Trouble.Cause.MODEL) ? 1 : 0);
    if (served != null) {
      double samples = (double) served.model().samples();
      scrape.gauge(
          "deco_model_learned_samples",
          "The labelled samples that the served model knows.",
          samples);
      scrape.time(
          "deco_model_published", "When the served model was published.", served.published());
    }
    if (health.hasJob()) {
      scrape.states(
          "deco_job_health",
          "1 for the job's present state.",
          "state",
          Health.Verdict.values(),
          List.of(health.verdict()));
      scrape.states(
          "deco_job_trouble",
          "1 for each cause of trouble that the job has.",
          "cause",
          Trouble.Cause.values(),
          causes);
    }
    Status status = health.status();
    if (status != null) {
      Long lag = health.lag();
      if (lag != null) {
        scrape.gauge(
            "deco_job_lag_records",
            "Records unread in Kafka or waiting in the job.",
            lag.doubleValue());
      }
      addStatus(status, scrape);
    }
    StringWriter text = new StringWriter();
    TextFormat.write004(text, Collections.enumeration(scrape.all));
    return text.toString();
  }

  private static void addStatus(Status status, Scrape scrape) {
    Losses losses = status.measures().losses();
    scrape.counter("deco_job_samples_total", "Samples learned.", status.samples());
    scrape.counter(
        "deco_job_unlabelled_total", "Records predicted without a label.", status.unlabelled());
    scrape.counter("deco_job_rejected_total", "Records refused.", status.rejected());
    DataCounts data = status.measures().data();
    if (data != null) {
      scrape.counter("deco_job_unusual_total", "Samples whose label was unusual.", data.unusual());
    }
    scrape.gauge(
        "deco_job_recent_loss", "The mean loss of the latest samples.", status.recentLoss());
    scrape.gauge("deco_job_mean_loss", "The mean loss of all samples.", losses.meanLoss());
    GaugeMetricFamily baselines =
        scrape.family(
            "deco_job_baseline_loss", "A baseline's mean loss on the same samples.", "baseline");
    losses.baselines().forEach(one -> baselines.addMetric(List.of(one.key()), one.loss()));
    scrape.time(
        "deco_job_last_label",
        "When the job last got a label, or else when it started.",
        status.intake().lastLabelOrStart());
    scrape.time(
        "deco_job_last_checkpoint",
        "When the last checkpoint completed, or else when the job started.",
        status.checkpoint() == null ? null : status.checkpoint().time());
  }

  /** The metrics of one answer. */
  private static final class Scrape {
    final List<Collector.MetricFamilySamples> all = new ArrayList<>();

    GaugeMetricFamily family(String name, String help, String... labels) {
      GaugeMetricFamily family = new GaugeMetricFamily(name, help, List.of(labels));
      all.add(family);
      return family;
    }

    void gauge(String name, String help, double value) {
      family(name, help).addMetric(List.of(), value);
    }

    void counter(String name, String help, long value) {
      all.add(new CounterMetricFamily(name, help, (double) value));
    }

    void time(String name, String help, @Nullable Instant time) {
      if (time != null) {
        gauge(name + "_timestamp_seconds", help, time.toEpochMilli() / 1e3);
      }
    }

    <E extends Enum<E>> void states(
        String name, String help, String label, E[] values, List<E> on) {
      GaugeMetricFamily family = family(name, help, label);
      for (E value : values) {
        family.addMetric(List.of(SettingType.nameOf(value)), on.contains(value) ? 1 : 0);
      }
    }
  }
}
