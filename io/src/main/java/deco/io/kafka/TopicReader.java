package deco.io.kafka;

import deco.core.BadInputException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/** Reads the committed values of a topic from its start. */
public final class TopicReader implements AutoCloseable {
  private static final Duration MOMENT = Duration.ofMillis(100);
  private static final Duration LONGEST_LOOK = Duration.ofSeconds(20);
  private static final Duration LONGEST_SILENCE = Duration.ofMinutes(5);
  private static final long MOST_BYTES = 32 << 20;

  private final KafkaConsumer<byte[], byte[]> consumer;

  public TopicReader(Topic topic) {
    this(topic, "read_committed");
  }

  private TopicReader(Topic topic, String isolation) {
    consumer = topic.consumer(Map.of("isolation.level", isolation, "fetch.max.wait.ms", "100"));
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
      Map<TopicPartition, Long> ends = all.ends();
      while (reader.isBefore(ends)) {
        reader.poll(values);
      }
    }
  }

  /** Returns a topic's last value, whether it is committed or not. */
  public static Optional<byte[]> lastWritten(Topic topic) {
    try (TopicReader reader = new TopicReader(topic, "read_uncommitted")) {
      return reader.readLast(1).stream().reduce((earlier, later) -> later);
    }
  }

  /** Reads a topic's records up to its present end, each partition's in order. */
  public static void readToEnd(Topic topic, Consumer<ConsumerRecord<byte[], byte[]>> records) {
    try (TopicReader reader = new TopicReader(topic)) {
      Map<TopicPartition, Long> ends = reader.ends();
      long deadline = System.nanoTime() + LONGEST_SILENCE.toNanos();
      while (reader.isBefore(ends)) {
        ConsumerRecords<byte[], byte[]> polled = reader.consumer.poll(MOMENT);
        for (TopicPartition partition : polled.partitions()) {
          polled.records(partition).stream()
              .filter(record -> record.offset() < ends.getOrDefault(partition, 0L))
              .forEach(records);
          deadline = System.nanoTime() + LONGEST_SILENCE.toNanos();
        }
        if (System.nanoTime() - deadline > 0) {
          throw new BadInputException(
              "Cannot read %s: its brokers gave no record for %s seconds."
                  .formatted(topic, LONGEST_SILENCE.toSeconds()));
        }
      }
    }
  }

  /**
   * Returns up to so many of a topic's first records, an equal share from each partition, by
   * partition. It stops at the present end, at 32 MB, or after some seconds.
   */
  public static List<ConsumerRecord<byte[], byte[]>> readStart(Topic topic, int most) {
    try (TopicReader reader = new TopicReader(topic)) {
      Map<TopicPartition, Long> ends = new HashMap<>(reader.ends());
      int partitions = Math.max(1, ends.size());
      Map<TopicPartition, long[]> taken = new HashMap<>();
      List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
      reader.lookUpTo(
          ends,
          record -> {
            TopicPartition partition = new TopicPartition(record.topic(), record.partition());
            long[] countAndBytes = taken.computeIfAbsent(partition, unused -> new long[2]);
            if (countAndBytes[0]++ * partitions < most
                && countAndBytes[1] * partitions < MOST_BYTES) {
              countAndBytes[1] += Math.max(0, record.serializedValueSize());
              records.add(record);
            } else if (ends.remove(partition) != null) {
              reader.consumer.pause(List.of(partition));
            }
          });
      records.sort(Comparator.comparingInt(ConsumerRecord::partition));
      return records;
    }
  }

  private Map<TopicPartition, Long> ends() {
    return consumer.endOffsets(consumer.assignment());
  }

  private boolean isBefore(Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .anyMatch(end -> consumer.position(end.getKey()) < end.getValue());
  }

  /** Reads on to the ends for at most some seconds, and returns whether it got there. */
  private boolean lookUpTo(
      Map<TopicPartition, Long> ends, Consumer<ConsumerRecord<byte[], byte[]>> records) {
    for (long start = System.nanoTime(); isBefore(ends); ) {
      if (System.nanoTime() - start > LONGEST_LOOK.toNanos()) {
        return false;
      }
      consumer.poll(MOMENT).forEach(records);
    }
    return true;
  }

  /** Keeps each partition's order, and puts the partition with the latest record last. */
  private static List<byte[]> inOrder(List<ConsumerRecord<byte[], byte[]>> records) {
    Map<Integer, Long> latest =
        records.stream()
            .collect(
                Collectors.toMap(ConsumerRecord::partition, ConsumerRecord::timestamp, Math::max));
    return records.stream()
        .sorted(Comparator.comparingLong(record -> latest.getOrDefault(record.partition(), 0L)))
        .map(ConsumerRecord::value)
        .toList();
  }

  /**
   * Returns at least so many of the latest committed values if the topic has them, the latest last.
   * Later polls go on from the end.
   */
  public List<byte[]> readLast(int count) {
    Map<TopicPartition, Long> starts =
        consumer.beginningOffsets(consumer.assignment(), LONGEST_LOOK);
    Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment(), LONGEST_LOOK);
    List<ConsumerRecord<byte[], byte[]>> last = new ArrayList<>();
    // Transaction markers and aborted records take offsets too, so the search goes ever further
    // back. Many records are the parts of a large model, so it then takes smaller steps.
    long longest =
        ends.entrySet().stream()
            .mapToLong(end -> end.getValue() - starts.getOrDefault(end.getKey(), 0L))
            .max()
            .orElse(0);
    for (long back = count + 1L;
        last.size() < count && back < 8 * longest + count + 1;
        back = count == 1 ? 8 * back : back + back / 2 + 8) {
      last.clear();
      for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
        consumer.seek(
            end.getKey(), Math.max(starts.getOrDefault(end.getKey(), 0L), end.getValue() - back));
      }
      if (!lookUpTo(ends, last::add)) {
        throw new TimeoutException("The broker did not give the topic's last record");
      }
      last.removeIf(record -> record.value() == null);
    }
    return inOrder(last);
  }

  /** Hands over the next values, if any come within a moment. */
  public void poll(Consumer<byte[]> values) {
    consumer.poll(MOMENT).forEach(record -> values.accept(record.value()));
  }

  /**
   * Does the same and, if some came, goes on to the present end. One poll gives only about 1 MB.
   */
  public void pollToEnd(Consumer<byte[]> values) {
    ConsumerRecords<byte[], byte[]> first = consumer.poll(MOMENT);
    first.forEach(record -> values.accept(record.value()));
    if (!first.isEmpty()) {
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment(), LONGEST_LOOK);
      lookUpTo(ends, record -> values.accept(record.value()));
    }
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
