package deco.io.kafka;

import deco.core.BadInputException;
import deco.core.sites.Transport;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/**
 * The exchange between sites over Kafka. Each topic has a client and a thread of its own, so a
 * broker that is away holds up no other.
 *
 * @param exchange the topic that this site writes
 * @param topics those that it reads, its own among them
 * @param recipe this site's. It travels in a header, which release 1.1.0 passes over
 */
public record KafkaTransport(Topic exchange, List<Topic> topics, int recipe) implements Transport {
  private static final String RECIPE = "deco-recipe";
  private static final Duration POLL = Duration.ofMillis(500);
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final Duration RETRY = Duration.ofSeconds(1);

  /**
   * A consumer waits in silence for a broker that is away, so after this long without a record it
   * asks.
   */
  private static final Duration QUIET = Duration.ofSeconds(10);

  /**
   * A topic that does not exist yet is usual while sites start, and is reported only after this
   * long.
   */
  private static final Duration STARTING = Duration.ofSeconds(30);

  @Override
  public List<String> origins() {
    return topics.stream().map(Topic::toString).toList();
  }

  @Override
  public Connection connect(Listener listener) {
    List<Thread> readers = topics.stream().map(topic -> follow(topic, listener)).toList();
    return new Sender(exchange, recipe, readers, listener);
  }

  private static Thread follow(Topic topic, Listener listener) {
    Thread reader = new Thread(new Follower(topic, listener), "deco-site-reader");
    reader.setDaemon(true);
    reader.setUncaughtExceptionHandler(
        (thread, failure) ->
            listener.onTrouble(
                topic.toString(),
                "Reading " + topic + " has ended, so restart the job: " + reason(failure)));
    reader.start();
    return reader;
  }

  private static String reason(Throwable failure) {
    return ExceptionUtils.indexOfType(failure, TimeoutException.class) >= 0
        ? "its broker does not answer"
        : StringUtils.stripEnd(Topics.reason(failure, "its sasl.jaas.config"), ".");
  }

  /** Reads a topic from its start until its thread is interrupted. */
  private static final class Follower implements Runnable {
    private final Topic topic;
    private final Listener listener;
    private final long started = System.nanoTime();
    private @Nullable KafkaConsumer<byte[], byte[]> consumer;

    /** Where the topic's history ends, until that is reached. */
    private @Nullable Map<TopicPartition, Long> ends;

    private boolean isCaughtUp;
    private long lastAnswer;

    Follower(Topic topic, Listener listener) {
      this.topic = topic;
      this.listener = listener;
    }

    @Override
    public void run() {
      while (!Thread.currentThread().isInterrupted()) {
        try {
          step();
        } catch (InterruptException e) {
          break;
        } catch (RuntimeException | VirtualMachineError e) {
          listener.onTrouble(topic.toString(), "Cannot read " + topic + ": " + reason(e));
          LockSupport.parkNanos(RETRY.toNanos());
        }
      }
      Thread.interrupted();
      if (consumer != null) {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
      }
    }

    private void step() {
      if (consumer == null) {
        consumer =
            topic.consumer(Map.of("auto.offset.reset", "earliest", "enable.metrics.push", "false"));
      }
      KafkaConsumer<byte[], byte[]> reader = consumer;
      if (reader.assignment().isEmpty() && !assign(reader)) {
        return;
      }
      if (ends == null || System.nanoTime() - lastAnswer > QUIET.toNanos()) {
        Map<TopicPartition, Long> now = reader.endOffsets(reader.assignment(), TIMEOUT);
        ends = ends == null ? now : ends;
        answered();
      }
      if (!isCaughtUp
          && ends.entrySet().stream()
              .allMatch(end -> reader.position(end.getKey(), TIMEOUT) >= end.getValue())) {
        caughtUp();
      }
      for (ConsumerRecord<byte[], byte[]> record : reader.poll(POLL)) {
        answered();
        if (record.value() != null) {
          Header recipe = record.headers().lastHeader(RECIPE);
          boolean isNamed = recipe != null && recipe.value() != null && recipe.value().length == 1;
          listener.onRecipe(record.value(), isNamed ? recipe.value()[0] : 1);
          listener.onRecord(topic.toString(), record.offset(), record.value());
        }
      }
    }

    private boolean assign(KafkaConsumer<byte[], byte[]> reader) {
      List<TopicPartition> partitions =
          reader.partitionsFor(topic.name(), TIMEOUT).stream()
              .map(info -> new TopicPartition(topic.name(), info.partition()))
              .toList();
      if (partitions.isEmpty()) {
        caughtUp();
        listener.onTrouble(
            topic.toString(),
            System.nanoTime() - started > STARTING.toNanos()
                ? "Cannot read " + topic + ": the topic does not exist"
                : null);
        LockSupport.parkNanos(POLL.toNanos() / 2);
        return false;
      }
      reader.assign(partitions);
      reader.seekToBeginning(partitions);
      return true;
    }

    private void answered() {
      lastAnswer = System.nanoTime();
      listener.onTrouble(topic.toString(), null);
    }

    private void caughtUp() {
      if (!isCaughtUp) {
        isCaughtUp = true;
        listener.onCaughtUp(topic.toString());
      }
    }
  }

  private static final class Sender implements Connection {
    /**
     * Compaction then bounds the topic, since a site's keys repeat. It works only on closed
     * segments.
     */
    private static final Map<String, String> COMPACTED =
        Map.of("cleanup.policy", "compact", "segment.ms", "600000", "segment.bytes", "16777216");

    private static final Map<String, String> PROMPT =
        Map.of(
            "max.block.ms", Long.toString(TIMEOUT.toMillis()),
            "request.timeout.ms", Long.toString(TIMEOUT.toMillis()),
            "delivery.timeout.ms", Long.toString(3 * TIMEOUT.toMillis()),
            "linger.ms", "0",
            "max.in.flight.requests.per.connection", "1");

    private final Topic topic;
    private final List<Thread> readers;
    private final List<Header> headers;
    private @Nullable KafkaProducer<String, byte[]> producer;
    private boolean isClosed;

    private final Listener listener;
    private long lastOffset = -1;
    private int largestRecord;

    Sender(Topic topic, int recipe, List<Thread> readers, Listener listener) {
      headers = List.of(new RecordHeader(RECIPE, new byte[] {(byte) recipe}));
      this.listener = listener;
      this.topic = topic;
      this.readers = readers;
    }

    /**
     * After a failure the topic is looked for again, or a broker might make it anew without
     * compaction.
     */
    private KafkaProducer<String, byte[]> open() throws InterruptedException {
      synchronized (this) {
        if (producer != null) {
          return producer;
        }
      }
      try (Topics admin = new Topics(topic)) {
        admin.create(
            List.of(
                new NewTopic(topic.name(), Optional.of(1), Optional.empty()).configs(COMPACTED)));
        largestRecord =
            admin
                .recordLimits(List.of(topic.name()))
                .getOrDefault(topic.name(), RecordLimit.assumed(topic));
        if (!admin
            .configuration(topic.name())
            .getOrDefault("cleanup.policy", "compact")
            .contains("compact")) {
          listener.onWarning(
              "The topic "
                  + topic
                  + " is not compacted, so it keeps every message until its retention ends, and"
                  + " then none. Set its cleanup.policy to compact.");
        }
      }

      synchronized (this) {
        if (isClosed) {
          throw new InterruptedException();
        }
        producer =
            new KafkaProducer<>(
                topic.properties(PROMPT), new StringSerializer(), new ByteArraySerializer());
        return producer;
      }
    }

    @Override
    public int largestRecord() throws IOException, InterruptedException {
      // Sending nothing opens the topic.
      send(List.of());
      return largestRecord;
    }

    @Override
    public void send(List<Keyed> records) throws IOException, InterruptedException {
      try {
        KafkaProducer<String, byte[]> writer = open();
        for (Keyed record : records) {
          long before = lastOffset;
          lastOffset =
              writer
                  .send(
                      new ProducerRecord<>(topic.name(), 0, record.key(), record.value(), headers))
                  .get()
                  .offset();
          if (lastOffset >= 0 && lastOffset <= before) {
            throw new KafkaException("the topic was made anew");
          }
        }
      } catch (InterruptException e) {
        throw new InterruptedException();
      } catch (ExecutionException | KafkaException | BadInputException | IllegalStateException e) {
        lastOffset = -1;
        dropProducer();
        throw new IOException("cannot write " + topic + ": " + reason(e), e);
      }
    }

    private synchronized void dropProducer() {
      if (producer != null) {
        producer.close(Duration.ZERO);
        producer = null;
      }
    }

    @Override
    public void close() {
      readers.forEach(Thread::interrupt);
      synchronized (this) {
        isClosed = true;
      }
      try {
        dropProducer();
        for (Thread reader : readers) {
          reader.join(POLL.toMillis());
        }
      } catch (InterruptedException | InterruptException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
