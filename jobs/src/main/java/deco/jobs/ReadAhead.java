package deco.jobs;

import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.ReplayableInput;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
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

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "deco-reader"));
  private final ArrayDeque<CompletableFuture<List<Input>>> batches = new ArrayDeque<>();
  private final ReplayableInput.Cursor source;
  private Iterator<Input> batch = Collections.emptyIterator();

  ReadAhead(ReplayableInput.Cursor source) {
    this.source = source;
    batches.add(CompletableFuture.supplyAsync(this::fill, thread));
  }

  private List<Input> fill() {
    List<Input> records = new ArrayList<>(RECORDS);
    try {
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
    } catch (IOException e) {
      throw ExceptionUtils.asRuntimeException(e);
    }
    return records;
  }

  @Override
  public @Nullable Input next() {
    if (!batch.hasNext()) {
      // Nothing more is read after the end, or after a failure.
      while (batches.size() <= BATCHES) {
        batches.add(
            batches.getLast().thenApplyAsync(last -> last.isEmpty() ? last : fill(), thread));
      }
      try {
        batch = batches.remove().join().iterator();
      } catch (CompletionException e) {
        throw ExceptionUtils.asRuntimeException(e.getCause());
      }
    }
    return batch.hasNext() ? batch.next() : null;
  }

  @Override
  public void close() throws IOException {
    batches.forEach(unread -> unread.cancel(false));
    try (source) {
      // The batch that is being read must end before its source does.
      CompletableFuture.runAsync(thread::shutdown, thread).join();
    }
  }
}
