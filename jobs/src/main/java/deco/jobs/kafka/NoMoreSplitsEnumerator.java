package deco.jobs.kafka;

import java.io.IOException;
import java.util.List;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.jspecify.annotations.Nullable;

/** An enumerator that already knows all its splits: a reader gets its share, and then no more. */
record NoMoreSplitsEnumerator<S extends SourceSplit, E>(
    SplitEnumerator<S, E> inner, SplitEnumeratorContext<S> context)
    implements SplitEnumerator<S, E> {
  @Override
  public void addReader(int subtask) {
    inner.addReader(subtask);
    context.signalNoMoreSplits(subtask);
  }

  @Override
  public void start() {
    inner.start();
  }

  @Override
  public void handleSplitRequest(int subtask, @Nullable String host) {
    inner.handleSplitRequest(subtask, host);
  }

  @Override
  public void addSplitsBack(List<S> splits, int subtask) {
    inner.addSplitsBack(splits, subtask);
  }

  @Override
  public E snapshotState(long checkpoint) throws Exception {
    return inner.snapshotState(checkpoint);
  }

  @Override
  public void close() throws IOException {
    inner.close();
  }
}
