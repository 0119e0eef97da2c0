package deco.jobs;

import deco.core.DetailedPrediction;
import deco.core.plan.Schema;
import deco.jobs.config.OutputKind;
import deco.jobs.results.PredictionWriter;
import deco.jobs.results.ResultDirectory;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Turns predictions into JSON and writes all output, in order, on a thread of its own. */
final class WriteBehind implements AutoCloseable {
  private static final int PREDICTIONS_A_BATCH = 1024;
  private static final int MOST_PENDING = 16;

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "deco-writer"));
  private final ArrayDeque<CompletableFuture<Void>> pending = new ArrayDeque<>();
  private final ResultDirectory directory;
  private final PredictionWriter writer;
  private List<DetailedPrediction> batch = new ArrayList<>();

  WriteBehind(ResultDirectory directory, Schema schema) {
    this.directory = directory;
    writer = new PredictionWriter(schema);
  }

  void write(DetailedPrediction prediction) {
    batch.add(prediction);
    if (batch.size() == PREDICTIONS_A_BATCH) {
      submitBatch();
    }
  }

  void write(OutputKind kind, byte[] content) {
    submitBatch();
    submit(() -> directory.write(kind, content));
  }

  private void submitBatch() {
    List<DetailedPrediction> full = batch;
    if (!full.isEmpty()) {
      batch = new ArrayList<>();
      submit(
          () ->
              full.forEach(
                  prediction -> directory.write(OutputKind.PREDICTION, writer.write(prediction))));
    }
  }

  /**
   * Each write follows the last only if that succeeded, so that no summary vouches for predictions
   * that are missing.
   */
  private void submit(Runnable write) {
    pending.add(
        pending.isEmpty()
            ? CompletableFuture.runAsync(write, thread)
            : pending.getLast().thenRunAsync(write, thread));
    await(MOST_PENDING);
  }

  /** Waits until so many writes are left, and throws what one has thrown. */
  private void await(int left) {
    try {
      while (pending.size() > left) {
        pending.element().join();
        pending.remove();
      }
    } catch (CompletionException e) {
      throw ExceptionUtils.asRuntimeException(e.getCause());
    }
  }

  /** Waits until all is written, and throws if some of it could not be. */
  void flush() {
    submitBatch();
    await(0);
  }

  /** Writes what it still can. */
  @Override
  public void close() {
    try {
      flush();
    } catch (UncheckedIOException e) {
      // The write or the flush that met this has thrown it.
    } finally {
      thread.shutdown();
    }
  }
}
