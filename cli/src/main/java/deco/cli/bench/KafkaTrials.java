package deco.cli.bench;

import static java.util.Objects.requireNonNull;

import deco.cli.engine.Broker;
import deco.cli.engine.LocalJob;
import deco.core.Input;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Settings;
import deco.data.kafka.SampleProducer;
import deco.data.kafka.Topic;
import deco.data.kafka.Topics;
import deco.data.synthetic.SyntheticStream;
import deco.flink.loop.Topology;
import deco.flink.wire.Forms;
import deco.jobs.Job;
import deco.jobs.JobSetting;
import deco.jobs.Run;
import deco.jobs.kafka.KafkaEnds;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.NewTopic;
import org.jspecify.annotations.Nullable;

/** Measures the job from Kafka to Kafka, on a broker in this process. */
final class KafkaTrials implements AutoCloseable {
  private static final int PARALLELISM = 2;

  /** The backlog has this many samples for each second of the window. */
  private static final int SAMPLES_A_SECOND = 400_000;

  private final Stage stage;
  private final Duration window;
  private final long backlog;
  private @Nullable Broker broker;
  private int topics;
  private double offeredRate;

  KafkaTrials(Stage stage, Duration window) {
    this.stage = stage;
    this.window = window;
    backlog = Math.max(20_000, window.toMillis() * SAMPLES_A_SECOND / 1000);
  }

  /** Starts the broker and fills the backlog the first time. */
  private Run run(Settings settings, String input) throws Exception {
    boolean isFirst = broker == null;
    broker = broker == null ? Broker.temporary() : broker;
    Run run =
        Run.of(
            settings
                .with(JobSetting.PARALLELISM, PARALLELISM)
                .with(JobSetting.INPUT, broker.address(input))
                .with(JobSetting.OUTPUT, broker.address("out" + ++topics)));
    if (isFirst) {
      try (SampleProducer producer =
          new SampleProducer(
              new Topic(broker.servers(), "backlog", Map.of()),
              run.network().schema(),
              Optional.of(PARALLELISM))) {
        new SyntheticStream(run.network().size(), run.network().dimension(), backlog, 0)
            .forEach(sample -> producer.accept((Sample) sample));
      }
    }
    return run;
  }

  /** Starts the job; or, if it does not learn, one with the same source, parser, keys and sink. */
  private LocalJob start(Run run, boolean learns) throws Exception {
    Configuration configuration = Job.prepare(run, stage.configuration());
    StreamExecutionEnvironment environment =
        StreamExecutionEnvironment.createLocalEnvironment(configuration);
    if (learns) {
      Topology agents = Job.learn(run, environment);
      Job.write(run, new Topology(Tap.on(agents.predictions()), agents.reports()));
    } else {
      KafkaEnds.writePredictions(
          run,
          Tap.on(
              environment
                  .fromSource(
                      KafkaEnds.source(run),
                      WatermarkStrategy.noWatermarks(),
                      "Samples",
                      Forms.INPUT)
                  .keyBy(Topology.byAgent(run.network().size(), environment), Types.INT)
                  .map(KafkaTrials::echo, Forms.PREDICTION)));
    }
    return stage.submit(environment);
  }

  /** Returns a prediction that takes as long to write as a real one. */
  private static Prediction echo(Input input) {
    Sample sample = (Sample) input;
    return new Prediction(
        sample.agent(),
        10_000,
        10_000,
        sample.id(),
        sample.values()[0],
        sample.label(),
        sample.values()[1]);
  }

  /** Returns the samples a second that reach the sink, over the backlog after its first fifth. */
  double throughput(Settings settings, boolean learns) throws Exception {
    Run run = run(settings.with(JobSetting.BOUNDED, true), "backlog");
    try (LocalJob job = start(run, learns)) {
      Tap.awaitCount(backlog / 5, job);
      long before = Tap.count();
      long start = System.nanoTime();
      Tap.awaitCount(backlog, job);
      double rate = (backlog - before) * 1e9 / (System.nanoTime() - start);
      job.result();
      return rate;
    }
  }

  /** Returns the 99th percentile of the latency in milliseconds, at half the learner's top rate. */
  double latency(Settings settings, boolean learns) throws Exception {
    Settings live =
        settings.with(LearnerSetting.ROUNDS, "arrival").with(JobSetting.DELIVERY, "at-least-once");
    if (offeredRate == 0) {
      probe(live, true, LatencyProbe::topRate);
      offeredRate = probe(live, true, LatencyProbe::topRate) / 2;
    }
    return probe(
        live, learns, probe -> probe.latencies(offeredRate).getValueAtPercentile(99) / 1e6);
  }

  private double probe(Settings settings, boolean learns, ToDoubleFunction<LatencyProbe> measure)
      throws Exception {
    Run run = run(settings, "live" + topics);
    Topic input = requireNonNull(run.inputTopic());
    try (Topics admin = new Topics(input)) {
      admin.create(List.of(new NewTopic(input.name(), PARALLELISM, (short) 1)));
    }
    try (LocalJob job = start(run, learns);
        LatencyProbe probe = new LatencyProbe(run, PARALLELISM, window, job)) {
      return measure.applyAsDouble(probe);
    }
  }

  /** Returns the samples a second that latency was measured at, or 0 if it was not. */
  double offeredRate() {
    return offeredRate;
  }

  @Override
  public void close() throws IOException {
    if (broker != null) {
      broker.close();
    }
  }
}
