package deco.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.engine.Broker;
import deco.cli.engine.EmbeddedJob;
import deco.cli.engine.EngineLog;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Settings;
import deco.core.text.Texts;
import deco.data.kafka.SampleProducer;
import deco.data.kafka.Topic;
import deco.data.kafka.TopicReader;
import deco.data.synthetic.SyntheticStream;
import deco.jobs.Herald;
import deco.jobs.JobSetting;
import deco.jobs.Run;
import deco.jobs.results.Artifact;
import deco.jobs.results.Json;
import deco.jobs.results.ResultDirectory;
import deco.jobs.results.SummaryText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobExecutionResult;

/** The command {@code demo}: Kafka to Flink to Kafka, with all three in this process. */
final class Demo {
  private static final int PARTITIONS = 4;

  private Demo() {}

  static void run(Settings given, Terminal terminal) throws Exception {
    Path directory =
        given.has(JobSetting.OUTPUT)
            ? given.get(JobSetting.OUTPUT).path()
            : Files.createTempDirectory("deco-demo-");
    ResultDirectory.claim(directory, given);
    EngineLog.open(given);
    terminal.note("Starting a Kafka broker.");
    try (Broker broker = Broker.temporary()) {
      Settings settings =
          given
              .only(JobSetting.PARALLELISM, CliSetting.LOG)
              .with(JobSetting.INPUT, broker.address("samples"))
              .with(JobSetting.OUTPUT, broker.address("predictions"))
              .with(JobSetting.BOUNDED, true)
              .with(LearnerSetting.DIMENSION, SyntheticStream.PAPER_DIMENSION);
      Run run =
          Run.of(
              given.has(JobSetting.PARALLELISM)
                  ? settings
                  : settings.with(JobSetting.PARALLELISM, 2));
      SyntheticStream stream = SyntheticStream.ofPaper(0);
      terminal.note(
          "Writing "
              + Texts.count(stream.length())
              + " samples for "
              + stream.agents()
              + " agents.");
      try (SampleProducer producer =
          new SampleProducer(
              requireNonNull(run.inputTopic()), run.network().schema(), Optional.of(PARTITIONS))) {
        stream.samples().forEach(producer);
      }
      terminal.note(
          "Learning on Flink: a ring of agents, with 5 bits for each coordinate of a message.");
      LossLines lines = new LossLines(terminal, stream.length());
      Optional<JobExecutionResult> result = new EmbeddedJob(run, terminal).execute(lines);
      if (result.isPresent()) {
        byte[] summary = Herald.result(result.get(), Artifact.SUMMARY).orElseThrow();
        save(run, result.get(), directory);
        Map<String, String> facts = SummaryText.of(Json.parse(summary));
        facts.put(
            "Speed",
            Texts.count(lines.samplesPerSecond()) + " samples a second, from a cold start");
        facts.put("Report", Texts.plain(directory.resolve("report.html").toString()));
        terminal.facts(facts);
      }
    }
  }

  /** Copies the output topics to a directory, since the broker ends with the demo. */
  private static void save(Run run, JobExecutionResult result, Path directory) throws IOException {
    Topic output = requireNonNull(run.outputTopic());
    try (ResultDirectory files = new ResultDirectory(directory, Map.of())) {
      for (Artifact kind : Artifact.values()) {
        String topic = kind.topic(output);
        if (topic != null) {
          TopicReader.readAll(
              new Topic(output.servers(), topic, Map.of()), value -> files.write(kind, value));
        }
        Herald.result(result, kind).ifPresent(content -> files.write(kind, content));
      }
    }
  }

  /** Shows the loss at each doubling of the rounds, and times the learning. */
  private static final class LossLines implements Consumer<JsonNode> {
    private static final int BAR_WIDTH = 40;

    private final Terminal terminal;
    private final long length;
    private double firstLoss;
    private long firstNanos;
    private volatile long lastNanos;

    LossLines(Terminal terminal, long length) {
      this.terminal = terminal;
      this.length = length;
    }

    @Override
    public void accept(JsonNode metrics) {
      long round = metrics.path("round").asLong();
      if (metrics.has("time")
          || (Long.bitCount(round) != 1 && metrics.path("samples").asLong() < length)) {
        return;
      }
      double loss = metrics.path("recent_loss").asDouble();
      if (round == 1) {
        firstLoss = loss;
        firstNanos = System.nanoTime();
      }
      lastNanos = System.nanoTime();
      int bar = (int) Math.min(BAR_WIDTH, Math.ceil(BAR_WIDTH * loss / firstLoss));
      terminal.note(
          String.format(Locale.ROOT, "  round %5d  loss %.4f  %s", round, loss, "#".repeat(bar)));
    }

    double samplesPerSecond() {
      return length * 1e9 / (lastNanos - firstNanos);
    }
  }
}
