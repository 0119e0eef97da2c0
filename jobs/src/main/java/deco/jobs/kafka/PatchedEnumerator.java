package deco.jobs.kafka;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.flink.source.SafeClose;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.jspecify.annotations.Nullable;

/**
 * The connector's enumerator, which here also stops the job if the input topic is deleted, and can
 * end restored bounded input.
 */
final class PatchedEnumerator<S extends SourceSplit, E> implements SplitEnumerator<S, E> {
  private static final long CHECK_MILLIS = 2_000;

  private final SplitEnumerator<S, E> inner;
  private final SplitEnumeratorContext<S> context;
  private final Topic topic;
  private final String topicId;
  private final boolean knowsAllSplits;
  private final Topics topics;
  private boolean wasGone;

  /** If {@code knowsAllSplits}, a reader gets its share and then is told that no more will come. */
  PatchedEnumerator(
      SplitEnumerator<S, E> inner,
      SplitEnumeratorContext<S> context,
      Topic topic,
      String topicId,
      boolean knowsAllSplits) {
    this.inner = inner;
    this.context = context;
    this.topic = topic;
    this.topicId = topicId;
    this.knowsAllSplits = knowsAllSplits;
    topics = new Topics(topic);
  }

  @Override
  public void start() {
    context.callAsync(
        () -> topics.find(topic.name()).filter(id -> id.toString().equals(topicId)).isEmpty(),
        this::onCheck,
        0,
        CHECK_MILLIS);
    inner.start();
  }

  /**
   * A broker that is away says nothing of the topic, and one that has just started may not know it
   * yet. So it must be gone twice in a row.
   */
  private void onCheck(@Nullable Boolean isGone, @Nullable Throwable failure) {
    boolean before = wasGone;
    wasGone = failure == null && Objects.equals(isGone, true);
    if (before && wasGone) {
      throw new SuppressRestartsException(
          new BadInputException(
              "The input topic "
                  + Texts.quote(topic.name())
                  + " was deleted, or this job may no longer read it. To go on with a new topic and"
                  + " keep what was learned, give a new --state, and the old one as"
                  + " --start-from."));
    }
  }

  @Override
  public void addReader(int subtask) {
    inner.addReader(subtask);
    if (knowsAllSplits) {
      context.signalNoMoreSplits(subtask);
    }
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
  public void close() {
    SafeClose.close(topics, "an admin client");
    SafeClose.close(inner, "the Kafka enumerator");
  }
}
