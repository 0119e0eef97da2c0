package deco.jobs.kafka;

import java.io.IOException;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletionException;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.internal.CheckpointTransaction;
import org.apache.flink.connector.kafka.sink.internal.TransactionalIdFactory;
import org.apache.flink.connector.kafka.util.AdminUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionListing;

/**
 * Aborts transactions that an earlier attempt of the job left open: only those whose ids the
 * restored writer owns, and only on the sink's own topics.
 *
 * @param prefix starts the id of each transaction that the sink now opens
 */
record LingeringTransactionAborter(String prefix, Properties properties, List<String> topics)
    implements Serializable {
  /** Returns a writer's saved states, cut down to what is its own. */
  List<KafkaWriterState> own(Collection<KafkaWriterState> states) {
    // The connector also aborts transactions under the prefix in the saved state. If nobody has
    // written to the sink's topics, it looks for them all over the broker, and could abort those of
    // a running job that this one was copied from.
    boolean forgetsPrefix =
        states.stream().anyMatch(state -> !state.getTransactionalIdPrefix().equals(prefix))
            && topicsAreUnwritten();
    return states.stream()
        .map(
            state ->
                new KafkaWriterState(
                    forgetsPrefix ? prefix : state.getTransactionalIdPrefix(),
                    state.getOwnedSubtaskId(),
                    state.getTotalNumberOfOwnedSubtasks(),
                    state.getTransactionOwnership(),
                    ownTransactions(state)))
        .toList();
  }

  /**
   * Rescaling can leave a committed transaction in another subtask's state, while its owner uses
   * the id again. One that still waits for its commit is always with its owner.
   */
  private static List<CheckpointTransaction> ownTransactions(KafkaWriterState state) {
    return state.getPrecommittedTransactionalIds().stream()
        .filter(
            transaction ->
                TransactionalIdFactory.extractSubtaskId(transaction.getTransactionalId())
                    == state.getOwnedSubtaskId())
        .toList();
  }

  private boolean topicsAreUnwritten() {
    try (Admin admin = Admin.create(properties)) {
      return AdminUtils.getProducerIds(admin, topics).isEmpty();
    }
  }

  /** Aborts the transactions that are open on the topics under any of these ids. */
  void abort(Set<String> ids) throws IOException {
    if (ids.isEmpty() || topicsAreUnwritten()) {
      return;
    }
    try (Admin admin = Admin.create(properties)) {
      List<String> open =
          AdminUtils.getOpenTransactionsForTopics(admin, topics).stream()
              .map(TransactionListing::transactionalId)
              .filter(ids::contains)
              .toList();
      admin.fenceProducers(open).all().toCompletionStage().toCompletableFuture().join();
    } catch (CompletionException e) {
      throw new IOException("Could not abort the open transactions among " + ids, e);
    }
  }
}
