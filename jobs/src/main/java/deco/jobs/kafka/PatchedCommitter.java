package deco.jobs.kafka;

import deco.core.input.Texts;
import deco.flink.metrics.EventCounter;
import deco.flink.source.SafeClose;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.internal.KafkaCommitter;
import org.apache.flink.connector.kafka.sink.internal.TransactionFinished;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The connector's committer, which is left only the transactions that were opened since the last
 * restore. If the broker refuses one of those, the connector only logs that its output is lost. The
 * user must hear of it.
 *
 * <p>Each restore commits the checkpoint's transactions again, and the connector does that badly:
 *
 * <ul>
 *   <li>After a timeout it tries again with the same producer. The late answer to the first try
 *       breaks that producer, so each of ten more tries times out, though the broker is back.
 *   <li>If the broker has forgotten one, as it does after a week, it fails, and so at every restart
 *       (FLINK-39072).
 *   <li>If one had been committed and its id used again, it warns of data loss.
 * </ul>
 */
record PatchedCommitter(KafkaCommitter inner, Properties properties, EventCounter lost)
    implements Committer<KafkaCommittable> {
  private static final Logger LOG = LoggerFactory.getLogger(PatchedCommitter.class);

  @Override
  public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
      throws IOException, InterruptedException {
    for (CommitRequest<KafkaCommittable> request : requests) {
      // Only a transaction that was opened since the last restore comes with its producer.
      if (request.getCommittable().getProducer().isPresent()) {
        inner.commit(List.of(new Request(request, lost)));
      } else {
        commitRestored(request);
      }
    }
  }

  private void commitRestored(CommitRequest<KafkaCommittable> request) {
    String id = request.getCommittable().getTransactionalId();
    try {
      OpenTransactions.commit(properties, request.getCommittable());
      // The writer may now use the id again.
      inner.getBackchannel().send(TransactionFinished.successful(id));
    } catch (RetriableException e) {
      LOG.warn("The restored transaction {} waits for its broker: {}", id, e.toString());
      request.retryLater();
    }
  }

  @Override
  public void close() {
    SafeClose.close(inner, "a Kafka committer");
  }

  private record Request(CommitRequest<KafkaCommittable> inner, EventCounter lost)
      implements CommitRequest<KafkaCommittable> {
    @Override
    public void signalFailedWithUnknownReason(Throwable failure) {
      inner.signalFailedWithUnknownReason(failure);
    }

    @Override
    public void signalFailedWithKnownReason(Throwable failure) {
      lost.warn(
          "Kafka has aborted the transaction "
              + Texts.quote(getCommittable().getTransactionalId())
              + ", so one checkpoint's output is missing. Either it timed out, or another job has"
              + " the same kafka.transactional.id.");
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

    /** The connector's producer cannot commit twice, so the job restarts and commits it then. */
    @Override
    public void retryLater() {
      inner.signalFailedWithUnknownReason(
          new TimeoutException("The broker has not confirmed a commit"));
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
