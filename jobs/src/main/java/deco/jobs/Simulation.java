package deco.jobs;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Sample;
import deco.core.agent.RuntimeConfig;
import deco.core.agent.Simulator;
import deco.core.agent.StartingPoint;
import deco.core.input.ReplayableInput;
import deco.core.metrics.MetricsAggregator;
import deco.core.network.Network;
import deco.flink.metrics.JobEvent;
import deco.io.file.DataFile;
import deco.jobs.config.JobConfig;
import deco.jobs.config.OutputKind;
import deco.jobs.config.SiteSettings;
import deco.jobs.results.JsonResultPublisher;
import deco.jobs.results.PredictionWriter;
import deco.jobs.results.ResultDirectory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/** A run from a file to a directory without Flink. It writes what the job would. */
public final class Simulation {
  private static final int ROWS_PER_CLOCK_READ = 64;
  private static final long PROGRESS_NANOS = 500_000_000;

  private final JsonResultPublisher results;
  private final ResultDirectory directory;

  private final @Nullable SiteSimulation sites;
  private byte[] summary = new byte[0];

  private Simulation(
      JobConfig config,
      @Nullable SiteSimulation sites,
      ResultDirectory directory,
      Consumer<JobEvent> progress) {
    this.sites = sites;
    results = new JsonResultPublisher(config);
    this.directory = directory;
    results.open(progress);
  }

  /** Runs to the end, reporting progress now and then, and returns the summary. */
  public static byte[] run(
      JobConfig config, @Nullable StartingPoint start, Consumer<JobEvent> progress)
      throws IOException {
    DataFile file = config.file();
    if (file == null || config.directory() == null) {
      throw new BadInputException(
          "simulate reads a file and writes a directory. For Kafka, use run.");
    }
    SiteSimulation sites =
        config.settings().has(SiteSettings.SITES) ? new SiteSimulation(config) : null;
    ResultDirectory.claim(Path.of(config.directory()), config.settings());
    try (ResultDirectory directory = new ResultDirectory(Path.of(config.directory()));
        ReplayableInput.Cursor cursor = file.open()) {
      return new Simulation(config, sites, directory, progress)
          .play(config.network(), config.runtime(), start, cursor);
    }
  }

  private byte[] play(
      Network network,
      RuntimeConfig runtime,
      @Nullable StartingPoint start,
      ReplayableInput.Cursor cursor)
      throws IOException {
    PredictionWriter writer = new PredictionWriter(network.schema());
    Simulator simulator =
        new Simulator(
            network,
            runtime,
            prediction -> directory.write(OutputKind.PREDICTION, writer.write(prediction)),
            rejection -> results.rejection(rejection, this::write));
    if (start != null) {
      simulator.startFrom(start);
    }
    long due = System.nanoTime() + PROGRESS_NANOS;
    long rows = 0;
    long bytes = 0;
    for (Input input = cursor.next(); input != null; input = cursor.next()) {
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
    MetricsAggregator aggregator = simulator.finish();
    IntStream.range(0, aggregator.history().size())
        .forEach(milestone -> results.milestone(aggregator, milestone, this::write));
    results.models(network, aggregator, this::write);
    results.end(network, aggregator, sites == null ? null : sites.finish(aggregator), this::write);
    return summary;
  }

  private void write(Tuple2<Byte, byte[]> record) {
    OutputKind kind = OutputKind.kindOf(record);
    directory.write(kind, record.f1);
    if (kind == OutputKind.SUMMARY) {
      summary = record.f1;
    }
  }
}
