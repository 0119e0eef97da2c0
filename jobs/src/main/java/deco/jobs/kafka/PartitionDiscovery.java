package deco.jobs.kafka;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionException;
import org.apache.flink.connector.kafka.source.enumerator.subscriber.KafkaSubscriber;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;

/**
 * Lists the input's partitions for the connector. A failure to list them restarts the job only
 * while none are known.
 */
final class PartitionDiscovery implements KafkaSubscriber {
  private static final long serialVersionUID = 1;
  private static final int TIMEOUT_MILLIS = 5_000;

  private final String topic;
  private final HashSet<TopicPartition> known;
  private final boolean findsMore;

  /** A bounded run that resumes reads the partitions that it began with, and so finds no more. */
  PartitionDiscovery(String topic, Set<TopicPartition> known, boolean findsMore) {
    this.topic = topic;
    this.known = new HashSet<>(known);
    this.findsMore = findsMore;
  }

  @Override
  public Set<TopicPartition> getSubscribedTopicPartitions(AdminClient admin) {
    try {
      if (findsMore) {
        DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs(TIMEOUT_MILLIS);
        KafkaFuture<TopicDescription> found =
            requireNonNull(
                admin.describeTopics(List.of(topic), options).topicNameValues().get(topic));
        found
            .toCompletionStage()
            .toCompletableFuture()
            .join()
            .partitions()
            .forEach(partition -> known.add(new TopicPartition(topic, partition.partition())));
      }
    } catch (CompletionException e) {
      if (known.isEmpty()) {
        throw e;
      }
    }
    return new HashSet<>(known);
  }
}
