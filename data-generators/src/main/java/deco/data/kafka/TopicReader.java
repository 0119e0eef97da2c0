package deco.data.kafka;

import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads the committed values of a topic from its start. */
public final class TopicReader implements AutoCloseable {
  private final KafkaConsumer<byte[], byte[]> consumer;

  public TopicReader(Topic topic) {
    consumer =
        new KafkaConsumer<>(
            topic.properties(
                Map.of("isolation.level", "read_committed", "fetch.max.wait.ms", "100")),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer());
    consumer.assign(
        consumer.partitionsFor(topic.name()).stream()
            .map(partition -> new TopicPartition(topic.name(), partition.partition()))
            .toList());
    consumer.seekToBeginning(consumer.assignment());
  }

  /** Reads a topic that no one is writing to any more. */
  public static void readAll(Topic topic, Consumer<byte[]> values) {
    try (TopicReader reader = new TopicReader(topic)) {
      Map<TopicPartition, Long> ends = reader.consumer.endOffsets(reader.consumer.assignment());
      while (ends.entrySet().stream()
          .anyMatch(end -> reader.consumer.position(end.getKey()) < end.getValue())) {
        reader.poll(values);
      }
    }
  }

  /** Hands over the next values, if any come within a moment. */
  public void poll(Consumer<byte[]> values) {
    consumer.poll(Duration.ofMillis(100)).forEach(record -> values.accept(record.value()));
  }

  @Override
  public void close() {
    consumer.close();
  }
}
