package deco.jobs;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Rejection;
import deco.core.agent.Simulator;
import deco.core.feed.Feed;
import deco.core.metrics.Ledger;
import deco.core.network.Network;
import deco.data.file.DataFile;
import deco.jobs.results.Artifact;
import deco.jobs.results.PredictionWriter;
import deco.jobs.results.ResultDirectory;
import deco.jobs.results.Results;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.flink.api.java.tuple.Tuple2;

/** A run from a file to a directory without Flink. It writes what the job would. */
public final class Simulation {
  private static final int ROWS_BETWEEN_LOOKS = 64;
  private static final long PROGRESS_NANOS = 500_000_000;

  private final Results results;
  private final ResultDirectory directory;
  private final Consumer<byte[]> progress;
  private byte[] summary = new byte[0];

  private Simulation(Run run, ResultDirectory directory, Consumer<byte[]> progress) {
    results = new Results(run);
    this.directory = directory;
    this.progress = progress;
  }

  /** Runs to the end, handing over a line of metrics now and then, and returns the summary. */
  public static byte[] run(Run run, Consumer<byte[]> progress) throws IOException {
    DataFile file = run.file();
    if (file == null || run.directory() == null) {
      throw new BadInputException(
          "simulate reads a file and writes a directory. For Kafka, use run.");
    }
    ResultDirectory.claim(Path.of(run.directory()), run.settings());
    try (ResultDirectory directory = new ResultDirectory(Path.of(run.directory()), Map.of());
        Feed.Cursor cursor = file.open()) {
      return new Simulation(run, directory, progress).play(run.network(), cursor);
    }
  }

  private byte[] play(Network network, Feed.Cursor cursor) throws IOException {
    PredictionWriter writer = new PredictionWriter(network.roster());
    Simulator simulator =
        new Simulator(
            network, prediction -> directory.write(Artifact.PREDICTION, writer.write(prediction)));
    long due = System.nanoTime() + PROGRESS_NANOS;
    long rows = 0;
    for (Input input = cursor.next(); input != null; input = cursor.next()) {
      simulator.offer(input);
      if (input instanceof Rejection rejection) {
        results.rejection(rejection, this::write);
      }
      if (++rows % ROWS_BETWEEN_LOOKS == 0 && System.nanoTime() - due > 0) {
        due = System.nanoTime() + PROGRESS_NANOS;
        results.latest(simulator.look(), this::write);
      }
    }
    Ledger ledger = simulator.finish();
    IntStream.range(0, ledger.history().size())
        .forEach(milestone -> results.milestone(ledger, milestone, this::write));
    results.models(network, ledger, this::write);
    results.end(network, ledger, this::write);
    return summary;
  }

  private void write(Tuple2<Byte, byte[]> record) {
    Artifact kind = Artifact.kindOf(record);
    directory.write(kind, record.f1);
    if (kind == Artifact.PROGRESS) {
      progress.accept(record.f1);
    } else if (kind == Artifact.SUMMARY) {
      summary = record.f1;
    }
  }
}
