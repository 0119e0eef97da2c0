package deco.jobs.kafka;

import deco.core.input.Texts;
import deco.flink.metrics.EventCounter;
import deco.flink.source.SafeClose;
import java.io.IOException;
import java.util.Collection;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.common.errors.InvalidPidMappingException;

/**
 * The connector's committer, with two kinds of failure handled differently.
 *
 * <ul>
 *   <li>Each restore commits the checkpoint's transactions again. If the broker has forgotten one,
 *       as it does after a week, the connector fails, and so at every restart (FLINK-39072). But
 *       such a transaction ended long ago, and there is nothing to do.
 *   <li>If the broker refuses the first commit of a transaction, the connector only logs that its
 *       output is lost. The user must hear of it.
 * </ul>
 */
record PatchedCommitter(Committer<KafkaCommittable> inner, EventCounter lost)
    implements Committer<KafkaCommittable> {

  @Override
  public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
      throws IOException, InterruptedException {
    inner.commit(
        requests.stream()
            .<CommitRequest<KafkaCommittable>>map(request -> new Request(request, lost))
            .toList());
  }

  @Override
  public void close() {
    SafeClose.close(inner, "a Kafka committer");
  }

  private record Request(CommitRequest<KafkaCommittable> inner, EventCounter lost)
      implements CommitRequest<KafkaCommittable> {
    /** Only a transaction that was opened since the last restore comes with its producer. */
    private boolean isRestored() {
      return getCommittable().getProducer().isEmpty();
    }

    @Override
    public void signalFailedWithUnknownReason(Throwable failure) {
      if (isRestored()
          && ExceptionUtils.findThrowable(failure, InvalidPidMappingException.class).isPresent()) {
        inner.signalFailedWithKnownReason(failure);
      } else {
        inner.signalFailedWithUnknownReason(failure);
      }
    }

    @Override
    public void signalFailedWithKnownReason(Throwable failure) {
      if (!isRestored()) {
        lost.warn(
            "Kafka has aborted the transaction "
                + Texts.quote(getCommittable().getTransactionalId())
                + ", so one checkpoint's output is missing. Either it timed out, or another job has"
                + " the same kafka.transactional.id.");
      }
      inner.signalFailedWithKnownReason(failure);
    }

    @Override
    public KafkaCommittable getCommittable() {
      return inner.getCommittable();
    }

    @Override
    public int getNumberOfRetries() {
      return inner.getNumberOfRetries();
    }

    @Override
    public void retryLater() {
      inner.retryLater();
    }

    @Override
    public void updateAndRetryLater(KafkaCommittable committable) {
      inner.updateAndRetryLater(committable);
    }

    @Override
    public void signalAlreadyCommitted() {
      inner.signalAlreadyCommitted();
    }
  }
}
