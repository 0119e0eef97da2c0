package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.engine.Broker;
import deco.cli.engine.EmbeddedJob;
import deco.cli.engine.EngineLog;
import deco.cli.engine.EngineSettings;
import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.core.Model;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RuntimeConfig;
import deco.core.plan.Schema;
import deco.flink.metrics.Heartbeat;
import deco.generators.SampleProducer;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.OutputKind;
import deco.jobs.config.SiteSettings;
import deco.jobs.results.Exchange;
import deco.jobs.results.Status;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The command {@code demo --sites}: each site is a Flink job with its own topic, state and results.
 * Every site's rows vary a feature that no other's do, so each model's error on all rows shows what
 * it has from its peers. The last site is stopped while the effects change, and then catches up.
 */
final class SitesDemo {
  private static final int MOST_SITES = 6;
  private static final int ROWS_A_STEP = 25;
  private static final int STEPS = 60;
  private static final Duration STEP = Duration.ofMillis(50);
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Settings given;
  private final Path directory;
  private final Terminal terminal;
  private final Broker broker;
  private final List<Site> sites = new ArrayList<>();
  private final Random random = new Random(0);

  /** The label is the sum of the features times these. */
  private final double[] effects;

  private final class Site {
    final String name;
    final Settings settings;
    final SampleProducer producer;
    long written;
    Terminal own = quiet();
    Future<?> job = CompletableFuture.completedFuture(null);

    Site(String name, Path states) {
      this.name = name;
      settings =
          given
              .only(List.of(JobSettings.PARALLELISM, JobSettings.OVERWRITE, EngineSettings.LOG))
              .with(JobSettings.INPUT, broker.address("samples-" + name))
              .with(JobSettings.OUTPUT, directory.resolve(name))
              .with(JobSettings.STATE, states.resolve(name))
              .with(RuntimeConfig.MODEL_INTERVAL, "500ms")
              .with(LearnerSettings.LEARNER, "adaptive")
              .with(LearnerSettings.AGENTS, 1)
              .with(LearnerSettings.DIMENSION, effects.length)
              .with(SiteSettings.SITE, name)
              .with(SiteSettings.EXCHANGE, broker.address("exchange"))
              .with(SiteSettings.EXCHANGE_INTERVAL, "250ms");
      producer =
          new SampleProducer(
              settings.get(JobSettings.INPUT).topic(settings), Schema.of(settings), Optional.of(1));
    }

    void start() {
      own = quiet();
      Terminal used = own;
      FutureTask<?> run =
          new FutureTask<>(
              () -> new EmbeddedJob(JobConfig.of(settings), used).execute(progress -> {}));
      job = run;
      new Thread(run, "deco-site-" + name).start();
    }

    void stop() throws ExecutionException, InterruptedException {
      own.interrupted().complete(null);
      job.get();
    }

    /** Returns an output file that the job replaces as it goes, if it is there. */
    Optional<JsonNode> read(OutputKind kind) {
      try {
        return Optional.of(
            Json.parse(Files.readAllBytes(directory.resolve(name).resolve(kind.file()))));
      } catch (IOException e) {
        return Optional.empty();
      }
    }

    boolean hasSettled() {
      return job.isDone()
          || read(OutputKind.STATUS)
              .map(Status::read)
              .filter(this::hasLearnedAll)
              .filter(this::hasHeardAll)
              .isPresent();
    }

    private boolean hasLearnedAll(Status status) {
      long inModel = read(OutputKind.MODEL).map(model -> model.path("samples").asLong()).orElse(0L);
      return status.isIn(Heartbeat.Phase.RUNNING)
          && status.samples() == written
          && (written == 0 || inModel == written);
    }

    /** Returns whether the running peers' last messages stood for all of their samples. */
    private boolean hasHeardAll(Status status) {
      Map<String, Long> heard = new HashMap<>();
      if (status.site() != null) {
        status.site().peers().forEach(peer -> heard.put(peer.name(), peer.samples()));
      }
      return sites.stream()
          .filter(peer -> !peer.name.equals(name) && !peer.job.isDone())
          .allMatch(peer -> heard.getOrDefault(peer.name, 0L) == peer.written);
    }
  }

  private SitesDemo(Settings given, Path directory, Terminal terminal, Broker broker, int count) {
    this.given = given;
    this.directory = directory;
    this.terminal = terminal;
    this.broker = broker;
    effects = IntStream.range(0, count).mapToDouble(i -> 10 * (i + 1)).toArray();
  }

  private static Terminal quiet() {
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8);
    return new Terminal(nowhere, nowhere);
  }

  static void run(Settings given, Path directory, Terminal terminal) throws Exception {
    int count =
        (int) new Value(SiteSettings.SITES, given.get(SiteSettings.SITES)).whole(2, MOST_SITES);
    terminal.note(
        "Starting a Kafka broker, and "
            + count
            + " sites. Each is a Flink job, and only its own rows vary its own feature.");
    AutoCloseable signals = terminal.catchSignals();
    try (signals;
        Broker broker = Broker.temporary();
        TempDirectory states = new TempDirectory()) {
      SitesDemo demo = new SitesDemo(given, directory, terminal, broker, count);
      try {
        IntStream.range(0, count)
            .forEach(
                i -> demo.sites.add(demo.new Site(Character.toString('a' + i), states.path())));
        demo.play();
      } finally {
        demo.sites.forEach(site -> site.own.interrupted().complete(null));
        while (!demo.sites.stream().allMatch(site -> site.job.isDone())) {
          LockSupport.parkNanos(STEP.toNanos());
        }
        demo.sites.forEach(site -> site.producer.close());
      }
    }
  }

  private void play() throws Exception {
    Site last = sites.get(sites.size() - 1);
    sites.forEach(Site::start);
    settle();
    // The sites move to common units when they first hear each other, and need samples after that.
    // On a busy machine, a job could otherwise take them all before its peers' first messages.
    feed(1);
    feed(9);
    feed(STEPS - 10);
    show("All sites learn, and each knows every feature's effect:");
    last.stop();
    effects[0] = -effects[0];
    feed(STEPS);
    show("Site " + last.name + " is stopped, and the first effect has changed. The others go on:");
    last.start();
    settle();
    feed(STEPS);
    show("Site " + last.name + " is back, and has caught up on its own samples and on its peers:");
    if (!terminal.interrupted().isDone()) {
      terminal.facts(Map.of("Results", Texts.plain(directory.toString())));
    }
  }

  private void feed(int steps) throws Exception {
    for (int step = 0; step < steps && !terminal.interrupted().isDone(); step++) {
      for (int i = 0; i < sites.size(); i++) {
        Site site = sites.get(i);
        for (int row = 0; row < ROWS_A_STEP; row++, site.written++) {
          double[] features = new double[effects.length];
          features[i] = random.nextGaussian();
          double label = effects[i] * features[i] + random.nextGaussian();
          site.producer.accept(Sample.dense(0, features, label));
        }
      }
      LockSupport.parkNanos(STEP.toNanos());
    }
    settle();
  }

  /**
   * Waits until the running sites have learned what was written and have heard each other, and
   * throws if one has failed.
   */
  private void settle() throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!sites.stream().allMatch(Site::hasSettled) && !terminal.interrupted().isDone()) {
      if (System.nanoTime() - deadline > 0) {
        throw new IllegalStateException(
            "The sites have not learned their samples in time. See " + EngineLog.location());
      }
      LockSupport.parkNanos(STEP.toNanos());
    }
    for (Site site : sites) {
      if (site.job.isDone()) {
        site.job.get();
      }
    }
  }

  private void show(String heading) {
    if (terminal.interrupted().isDone()) {
      return;
    }
    List<List<String>> table = new ArrayList<>();
    table.add(
        List.of("site", "job", "samples", "their bytes", "bytes sent", "effects that it predicts"));
    for (Site site : sites) {
      Status status = Status.read(site.read(OutputKind.STATUS).orElseThrow());
      Exchange exchange = requireNonNull(status.site());
      Model model = Model.parse(site.read(OutputKind.MODEL).orElseThrow().toString());
      double intercept = model.predict(new double[effects.length]);
      table.add(
          List.of(
              site.name,
              site.job.isDone() ? "stopped" : "running",
              Texts.count(status.samples()),
              Texts.count(exchange.sampleBytes()),
              Texts.count(exchange.sentBytes()),
              listed(i -> model.predict(new int[] {i}, new double[] {1}) - intercept)));
    }
    table.add(List.of("", "", "", "", "in truth", listed(i -> effects[i])));
    terminal.out().println(heading);
    terminal.table(table);
    terminal.out().println();
  }

  private String listed(IntToDoubleFunction effect) {
    return IntStream.range(0, effects.length)
        .mapToObj(i -> String.format(Locale.ROOT, "%6.1f", effect.applyAsDouble(i)))
        .collect(Collectors.joining());
  }
}
