package deco.cli.serve;

import deco.cli.engine.EngineLog;
import deco.cli.engine.Ports;
import deco.cli.terminal.Terminal;
import deco.core.input.Setting;
import deco.core.input.Texts;
import deco.core.model.ModelFile;
import deco.core.plan.ForecastSettings;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import deco.jobs.config.OutputKind;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.jetty.server.Server;
import org.jspecify.annotations.Nullable;

/** The command {@code serve}. */
public final class ServeCommand {
  public static final Setting<InetSocketAddress> PORT =
      Setting.of(
          "port",
          "[HOST:]PORT",
          Ports::parseOrAny,
          "8080",
          "Where serve listens: on loopback unless a host is given.");

  public static final Setting<Boolean> STRICT =
      Setting.ofSwitch(
          "strict",
          "Refuse a row that would get a note, as for an unknown series or a missing or unknown"
              + " column.");

  private static final long POLL_MILLIS = 250;
  private static final Duration LONGEST_PAUSE_IN_A_BODY = Duration.ofSeconds(10);

  private final Terminal terminal;
  private final String source;
  private final boolean isStrict;
  private volatile @Nullable ServedModel newest;

  private interface Poll {
    void run() throws IOException;
  }

  private ServeCommand(Terminal terminal, String source, boolean isStrict) {
    this.isStrict = isStrict;
    this.terminal = terminal;
    this.source = source;
  }

  /**
   * Serves until the user interrupts it. {@code source} is the address of the models, as the user
   * wrote it.
   */
  public static void run(JobOutput output, String source, Terminal terminal) throws Exception {
    InetSocketAddress address = output.settings().get(PORT);
    boolean isStrict = output.settings().get(STRICT);
    // A mistake in it should not wait for the first model.
    output.settings().find(ForecastSettings.QUANTILES);
    try (ServerSocketChannel socket = Ports.listen(address, PORT.key())) {
      EngineLog.open(output.settings());
      new ServeCommand(terminal, source, isStrict).serve(output, address.getHostString(), socket);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A poll never throws.
  private void serve(JobOutput output, String host, ServerSocketChannel socket) throws Exception {
    ScheduledExecutorService followers = Executors.newScheduledThreadPool(2);

    AutoCloseable signals = terminal.catchSignals();
    try (signals;
        LatestRecord<ModelFile> models = output.models("the new model");
        JobWatcher watcher = new JobWatcher(output)) {
      if (output.place().isTopic()) {
        warnIfMissing(output.topic(OutputKind.MODEL));
      } else if (!Files.isDirectory(output.place().path())) {
        load(ModelFile.read(output.modelFile()), output);
      }
      Poll loadModel = () -> models.poll().ifPresent(model -> load(model, output));
      List<Runnable> polls =
          List.of(
              tolerant(loadModel, "The last model is still served."),
              tolerant(watcher::poll, "The job's status is not known."));
      polls.forEach(Runnable::run);
      boolean isOnLoopback = socket.socket().getInetAddress().isLoopbackAddress();
      Server server =
          new ScoringHandler(
                  source, () -> newest, watcher::health, output.place().isTopic(), isOnLoopback)
              .serverOn(socket, LONGEST_PAUSE_IN_A_BODY);
      try {
        for (Runnable poll : polls) {
          followers.scheduleWithFixedDelay(poll, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
        }
        server.start();
        String url = "http://" + host + ":" + socket.socket().getLocalPort() + "/";
        terminal
            .out()
            .println("Serving " + Texts.plain(source) + " at " + url + ". Stop it with Ctrl-C.");
        terminal.out().flush();
        terminal.interrupted().join();
      } finally {
        server.stop();
        followers.shutdownNow();
        followers.awaitTermination(1, TimeUnit.MINUTES);
      }
    }
  }

  private void load(ModelFile model, JobOutput output) {
    long written = output.place().isTopic() ? 0 : output.modelFile().toFile().lastModified();
    newest =
        new ServedModel(
            model.withQuantiles(output.settings()),
            written == 0 ? null : Instant.ofEpochMilli(written),
            isStrict);
  }

  /** The job may be starting, so only brokers that do not answer are refused. */
  private void warnIfMissing(Topic models) {
    try (Topics topics = new Topics(models)) {
      if (topics.find(models.name()).isEmpty()) {
        terminal.warn(
            "The topic "
                + Texts.quote(models.name())
                + " does not exist yet. Scoring starts once a job has published a model there.");
      }
    }
  }

  /** Returns a poll that never throws. It warns once of each run of failures. */
  private Runnable tolerant(Poll poll, String consequence) {
    AtomicBoolean isFailing = new AtomicBoolean();
    return () -> {
      try {
        poll.run();
        isFailing.set(false);
      } catch (IOException | RuntimeException e) {
        if (!isFailing.getAndSet(true) && !terminal.interrupted().isDone()) {
          terminal.warn(Texts.plain(String.valueOf(e.getMessage())) + " " + consequence);
        }
      }
    };
  }
}
