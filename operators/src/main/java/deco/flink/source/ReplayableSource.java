package deco.flink.source;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.input.ReplayableInput;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource.NumberSequenceSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@link ReplayableInput} in one subtask, since its order decides which agent gets a row.
 * Its state is how many records it has read, and it resumes by reading past that many.
 */
public final class ReplayableSource
    extends ForwardingSource<Long, Input, NumberSequenceSplit, Collection<NumberSequenceSplit>>
    implements MeteredSource<Input, NumberSequenceSplit, Collection<NumberSequenceSplit>> {
  private static final long serialVersionUID = 1;

  private final ReplayableInput replayable;

  public ReplayableSource(ReplayableInput replayable) {
    super(new NumberSequenceSource(0, 0));
    this.replayable = replayable;
  }

  private static NumberSequenceSplit splitAt(long position) {
    return new NumberSequenceSplit("0", position, Long.MAX_VALUE);
  }

  /** There is one split, which goes to the first reader to ask. */
  @Override
  public SplitEnumerator<NumberSequenceSplit, Collection<NumberSequenceSplit>> createEnumerator(
      SplitEnumeratorContext<NumberSequenceSplit> context) throws Exception {
    return restoreEnumerator(context, List.of(splitAt(0)));
  }

  @Override
  public SourceReader<Input, NumberSequenceSplit> createReader(
      SourceReaderContext context, LongConsumer bytes) {
    return new FeedReader(context, bytes);
  }

  private final class FeedReader implements SourceReader<Input, NumberSequenceSplit> {
    private final SourceReaderContext context;
    private final CompletableFuture<Void> answered = new CompletableFuture<>();
    private ReplayableInput.@Nullable Cursor cursor;
    private boolean hasSplit;
    private long position;
    private long read;

    private final LongConsumer bytes;

    FeedReader(SourceReaderContext context, LongConsumer bytes) {
      this.bytes = bytes;
      this.context = context;
    }

    @Override
    public void start() {
      if (!hasSplit) {
        context.sendSplitRequest();
      }
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Input> output) throws IOException {
      if (!hasSplit) {
        return answered.isDone() ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
      }
      if (cursor == null) {
        cursor = replayable.open();
      }
      long before = cursor.bytesRead();
      Input input = cursor.next();
      if (input == null) {
        if (read < position) {
          throw new SuppressRestartsException(
              new BadInputException(
                  "The input has "
                      + read
                      + " records, but the saved state has already learned "
                      + position
                      + ". Resume with the earlier input, or start with new state."));
        }
        hasSplit = false;
        return InputStatus.END_OF_INPUT;
      }
      if (++read > position) {
        position = read;
        bytes.accept(cursor.bytesRead() - before);
        output.collect(input);
      }
      return InputStatus.MORE_AVAILABLE;
    }

    @Override
    public List<NumberSequenceSplit> snapshotState(long checkpoint) {
      return hasSplit ? List.of(splitAt(position)) : List.of();
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
      return answered;
    }

    @Override
    public void addSplits(List<NumberSequenceSplit> splits) {
      position = splits.get(0).from();
      hasSplit = true;
      answered.complete(null);
    }

    @Override
    public void notifyNoMoreSplits() {
      answered.complete(null);
    }

    @Override
    public void close() throws IOException {
      if (cursor != null) {
        cursor.close();
      }
    }
  }
}
