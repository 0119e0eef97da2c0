package deco.jobs;

import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.ReplayableInput;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reads and parses records on a thread of its own, a few batches ahead of the thread that takes
 * them.
 */
final class ReadAhead implements ReplayableInput.Cursor {
  private static final int BATCHES = 16;

  /** A batch ends at so many records, or so many of their values or bytes. */
  private static final int RECORDS = 512;

  private static final int VALUES = 1 << 15;

  /** The last batch has no records, and the failure if there was one. */
  private record Batch(List<Input> records, @Nullable Throwable failure) {}

  private final BlockingQueue<Batch> batches = new ArrayBlockingQueue<>(BATCHES);
  private final ReplayableInput.Cursor source;
  private final Thread thread;
  private Iterator<Input> batch = Collections.emptyIterator();

  ReadAhead(ReplayableInput.Cursor source) {
    this.source = source;
    thread = new Thread(this::read, "deco-reader");
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((failed, failure) -> end(failure));
    thread.start();
  }

  private void read() {
    try {
      for (List<Input> records = fill(); !records.isEmpty(); records = fill()) {
        batches.put(new Batch(records, null));
      }
      end(null);
    } catch (IOException e) {
      end(e);
    } catch (InterruptedException e) {
      // The cursor was closed.
    }
  }

  private List<Input> fill() throws IOException {
    List<Input> records = new ArrayList<>(RECORDS);
    for (long size = 0; records.size() < RECORDS && size < VALUES; ) {
      Input input = source.next();
      if (input == null) {
        break;
      }
      records.add(input);
      size +=
          input instanceof Sample sample
              ? sample.values().length
              : ArrayUtils.getLength(((Rejection) input).bytes());
    }
    return records;
  }

  private void end(@Nullable Throwable failure) {
    try {
      batches.put(new Batch(List.of(), failure));
    } catch (InterruptedException e) {
      // The cursor was closed.
    }
  }

  /** Once it has returned null, it must not be called again. */
  @Override
  public @Nullable Input next() throws IOException {
    if (!batch.hasNext()) {
      try {
        Batch taken = batches.take();
        if (taken.failure() != null) {
          throw ExceptionUtils.asRuntimeException(taken.failure());
        }
        batch = taken.records().iterator();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException();
      }
    }
    return batch.hasNext() ? batch.next() : null;
  }

  @Override
  public void close() throws IOException {
    thread.interrupt();
    try (source) {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
