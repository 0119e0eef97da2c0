package deco.jobs;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.agent.StartingPoint;
import deco.core.input.ReplayableInput;
import deco.core.metrics.MetricsAggregator;
import deco.core.plan.Network;
import deco.flink.metrics.JobEvent;
import deco.io.infer.DataFile;
import deco.jobs.config.HoldoutPlan;
import deco.jobs.config.JobConfig;
import deco.jobs.config.OutputKind;
import deco.jobs.config.OutputLimits;
import deco.jobs.config.SiteSettings;
import deco.jobs.results.HoldoutRun;
import deco.jobs.results.JsonResultPublisher;
import deco.jobs.results.ResultDirectory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * A run from a file to a directory without Flink. It writes what the job would. Parsing, learning
 * and writing each have a thread.
 */
public final class Simulation {
  private static final int ROWS_PER_CLOCK_READ = 64;
  private static final long PROGRESS_NANOS = 500_000_000;

  private final JobConfig config;
  private final HoldoutPlan holdoutPlan;
  private final JsonResultPublisher results;
  private final WriteBehind output;
  private final @Nullable SiteSimulation sites;
  private byte[] summary = new byte[0];
  private boolean hasPredicted;

  private Simulation(
      JobConfig config,
      HoldoutPlan holdoutPlan,
      @Nullable SiteSimulation sites,
      WriteBehind output,
      Consumer<JobEvent> progress) {
    this.config = config;
    this.holdoutPlan = holdoutPlan;
    this.sites = sites;
    this.output = output;
    results = new JsonResultPublisher(config, holdoutPlan, () -> OutputLimits.NONE);
    results.open(progress);
  }

  /**
   * Runs to the end, reporting progress now and then, and returns the summary. It returns nothing
   * if only the file's start was inspected, and a later row does not fit what that showed.
   */
  public static Optional<byte[]> run(
      JobConfig config, @Nullable StartingPoint start, Consumer<JobEvent> progress)
      throws IOException {
    DataFile file = config.file();
    if (file == null || config.directory() == null) {
      throw new BadInputException(
          "simulate reads a file and writes a directory. For Kafka, use run.");
    }
    HoldoutPlan holdoutPlan = HoldoutPlan.ofSimulation(config);
    SiteSimulation sites =
        config.settings().has(SiteSettings.SITES)
            ? new SiteSimulation(config, text -> progress.accept(new JobEvent.Warning(text)))
            : null;
    // Sites need each row's bytes, which only the file's own cursor knows.
    try (ResultDirectory directory =
            new ResultDirectory(Path.of(config.directory()), config.writesPredictions());
        WriteBehind output = new WriteBehind(directory, config.network().schema());
        ReplayableInput.Cursor cursor =
            sites == null ? new ReadAhead(file.openAndSample()) : file.openAndSample()) {
      return new Simulation(config, holdoutPlan, sites, output, progress)
          .play(start, cursor, file.isWhollyInspected());
    }
  }

  private Optional<byte[]> play(
      @Nullable StartingPoint start, ReplayableInput.Cursor cursor, boolean takesRejections)
      throws IOException {
    Network network = config.network();
    Simulator simulator =
        new Simulator(
            sites == null
                ? network
                : network.sharingHeapAmong(SiteSimulation.COPIES * network.size()),
            config.runtime(),
            config.writesPredictions() ? output::write : prediction -> notePrediction(),
            rejection -> results.rejection(rejection, this::write));
    if (start != null) {
      simulator.startFrom(start);
    }
    HoldoutRun holdout = HoldoutRun.beside(simulator, network, holdoutPlan);
    long due = System.nanoTime() + PROGRESS_NANOS;
    long rows = 0;
    long bytes = 0;
    for (Input input = cursor.next(); input != null; input = cursor.next()) {
      if (!takesRejections && input instanceof Rejection) {
        return Optional.empty();
      }
      holdout.offer(input);
      simulator.offer(input);
      if (sites != null && input instanceof Sample sample) {
        sites.offer(sample, cursor.bytesRead() - bytes);
        bytes = cursor.bytesRead();
      }
      if (++rows % ROWS_PER_CLOCK_READ == 0 && System.nanoTime() - due > 0) {
        due = System.nanoTime() + PROGRESS_NANOS;
        results.latest(simulator.currentTotals(), this::write);
      }
    }
    HoldoutRun.Outcome forecast = holdout.finish();
    MetricsAggregator aggregator = simulator.finish();
    IntStream.range(0, aggregator.history().size())
        .forEach(milestone -> results.milestone(aggregator, milestone, this::write));
    results.lastModels(network, aggregator, this::write);
    results.end(
        network,
        aggregator,
        forecast,
        sites == null ? List.of() : sites.finish(aggregator),
        this::write);
    output.flush();
    return Optional.of(summary);
  }

  private void notePrediction() {
    if (!hasPredicted) {
      hasPredicted = true;
      output.write(OutputKind.PREDICTION, ResultDirectory.UNWRITTEN);
    }
  }

  private void write(Tuple2<Byte, byte[]> record) {
    OutputKind kind = OutputKind.kindOf(record);
    output.write(kind, record.f1);
    if (kind == OutputKind.SUMMARY) {
      summary = record.f1;
    }
  }
}
