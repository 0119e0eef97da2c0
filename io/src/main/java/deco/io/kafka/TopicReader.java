package deco.io.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads the committed values of a topic from its start. */
public final class TopicReader implements AutoCloseable {
  private static final Duration MOMENT = Duration.ofMillis(100);

  private final KafkaConsumer<byte[], byte[]> consumer;

  public TopicReader(Topic topic) {
    this(topic, "read_committed");
  }

  private TopicReader(Topic topic, String isolation) {
    consumer =
        new KafkaConsumer<>(
            topic.properties(Map.of("isolation.level", isolation, "fetch.max.wait.ms", "100")),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer());
    // A broker hears of a new topic a moment after it is created.
    List<PartitionInfo> partitions = consumer.partitionsFor(topic.name());
    for (int tries = 0; partitions.isEmpty() && tries < 100; tries++) {
      LockSupport.parkNanos(MOMENT.toNanos());
      partitions = consumer.partitionsFor(topic.name());
    }
    consumer.assign(
        partitions.stream()
            .map(partition -> new TopicPartition(topic.name(), partition.partition()))
            .toList());
    consumer.seekToBeginning(consumer.assignment());
  }

  /**
   * Reads a topic that no one is writing to any more. A commit is acknowledged before readers see
   * it, so this waits until every transaction on the topic has ended.
   */
  public static void readAll(Topic topic, Consumer<byte[]> values) {
    try (TopicReader all = new TopicReader(topic, "read_uncommitted");
        TopicReader reader = new TopicReader(topic)) {
      Map<TopicPartition, Long> ends = all.consumer.endOffsets(all.consumer.assignment());
      while (ends.entrySet().stream()
          .anyMatch(end -> reader.consumer.position(end.getKey()) < end.getValue())) {
        reader.poll(values);
      }
    }
  }

  /** Hands over the next values, if any come within a moment. */
  public void poll(Consumer<byte[]> values) {
    consumer.poll(MOMENT).forEach(record -> values.accept(record.value()));
  }

  @Override
  public void close() {
    consumer.close();
  }
}
