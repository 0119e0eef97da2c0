package deco.cli;

import static java.util.Objects.requireNonNull;

import deco.cli.engine.Broker;
import deco.cli.engine.EmbeddedJob;
import deco.cli.engine.EngineLog;
import deco.cli.engine.EngineSettings;
import deco.cli.terminal.Terminal;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.LearnerSettings;
import deco.flink.metrics.JobEvent;
import deco.generators.SampleProducer;
import deco.generators.SyntheticStream;
import deco.io.kafka.Topic;
import deco.io.kafka.TopicReader;
import deco.jobs.CompletionReporter;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.OutputKind;
import deco.jobs.config.SiteSettings;
import deco.jobs.results.ResultDirectory;
import deco.jobs.results.Summary;
import deco.jobs.results.SummaryText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobExecutionResult;

/** The command {@code demo}: Kafka to Flink to Kafka, with all three in this process. */
final class DemoCommand {
  private static final int PARTITIONS = 4;

  private DemoCommand() {}

  static void run(Settings given, Terminal terminal) throws Exception {
    Path directory =
        given.has(JobSettings.OUTPUT)
            ? given.get(JobSettings.OUTPUT).path()
            : Files.createTempDirectory("deco-demo-");
    ResultDirectory.claim(directory, given);
    EngineLog.open(given);
    if (given.has(SiteSettings.SITES)) {
      SitesDemo.run(given, directory, terminal);
      return;
    }
    terminal.note("Starting a Kafka broker.");
    try (Broker broker = Broker.temporary()) {
      Settings settings =
          given
              .only(List.of(JobSettings.PARALLELISM, EngineSettings.LOG))
              .with(JobSettings.INPUT, broker.address("samples"))
              .with(JobSettings.OUTPUT, broker.address("predictions"))
              .with(JobSettings.BOUNDED, true)
              .with(LearnerSettings.EVALUATE, true)
              .with(LearnerSettings.DIMENSION, SyntheticStream.PAPER_DIMENSION);
      SyntheticStream stream = SyntheticStream.ofPaper(0);
      JobConfig config =
          JobConfig.of(settings.withDefault(JobSettings.PARALLELISM, 2)).withReplay(stream);
      String samples = Texts.count(stream.length());
      terminal.note("Writing " + samples + " samples for " + stream.agents() + " agents.");
      try (SampleProducer producer =
          new SampleProducer(
              requireNonNull(config.inputTopic()),
              config.network().schema(),
              Optional.of(PARTITIONS))) {
        stream.samples().forEach(producer);
      }
      terminal.note(
          "Learning on Flink: a ring of agents, with 5 bits for each coordinate of a message.");
      LossLines lines = new LossLines(terminal, stream.length());
      Optional<JobExecutionResult> result = new EmbeddedJob(config, terminal).execute(lines);
      if (result.isPresent()) {
        byte[] summary = CompletionReporter.result(result.get(), OutputKind.SUMMARY).orElseThrow();
        save(config, result.get(), directory);
        Map<String, String> facts = SummaryText.of(Summary.parse(summary));
        facts.put(
            "Speed",
            Texts.count(lines.samplesPerSecond()) + " samples a second, from a cold start");
        facts.put("Report", Texts.plain(directory.resolve("report.html").toString()));
        terminal.facts(facts);
      }
    }
  }

  /** Copies the output topics to a directory, since the broker ends with the demo. */
  private static void save(JobConfig config, JobExecutionResult result, Path directory)
      throws IOException {
    Topic output = requireNonNull(config.outputTopic());
    try (ResultDirectory files = new ResultDirectory(directory, true)) {
      for (OutputKind kind : OutputKind.results()) {
        String topic = kind.topic(output);
        if (topic != null) {
          TopicReader.readAll(
              new Topic(output.servers(), topic, Map.of()), value -> files.write(kind, value));
        }
        CompletionReporter.result(result, kind).ifPresent(content -> files.write(kind, content));
      }
    }
  }

  /** Shows the loss at each doubling of the rounds, and times the learning. */
  private static final class LossLines implements Consumer<JobEvent.ProgressUpdate> {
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
    public void accept(JobEvent.ProgressUpdate progress) {
      long round = progress.round();
      if (!progress.isMilestone() || (Long.bitCount(round) != 1 && progress.samples() < length)) {
        return;
      }
      double loss = progress.recentLoss();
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
