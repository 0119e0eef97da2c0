package deco.generators;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.AgentNames;
import deco.core.input.Texts;
import deco.core.plan.Schema;
import deco.io.json.SampleWriter;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Writes samples to a topic, keyed by agent. Consecutive agents share a partition, so each agent's
 * samples keep their order.
 */
public final class SampleProducer implements Consumer<Sample>, AutoCloseable {
  private final Topic topic;
  private final AgentNames agentNames;
  private final SampleWriter writer;
  private final KafkaProducer<byte[], byte[]> producer;
  private final int partitions;
  private volatile @Nullable Exception failure;

  /**
   * Creates the topic if it is missing, with the broker's number of partitions unless given one.
   */
  public SampleProducer(Topic topic, Schema schema, Optional<Integer> newPartitions) {
    this.topic = topic;
    agentNames = schema.agentNames();
    writer = new SampleWriter(schema);
    try (Topics topics = new Topics(topic)) {
      topics.create(List.of(new NewTopic(topic.name(), newPartitions, Optional.empty())));
    }
    // One request at a time keeps the order: a new partition may refuse the first request and
    // accept the second.
    producer =
        new KafkaProducer<>(
            topic.properties(
                Map.of("batch.size", "262144", "max.in.flight.requests.per.connection", "1")),
            new ByteArraySerializer(),
            new ByteArraySerializer());
    partitions = producer.partitionsFor(topic.name()).size();
  }

  @Override
  public void accept(Sample sample) {
    write(sample.agent(), writer.write(sample));
  }

  /** Writes any record for an agent. */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps the failure.
  public void write(int agent, byte[] value) {
    check();
    int partition = (int) ((long) agent * partitions / agentNames.size());
    producer.send(
        new ProducerRecord<>(
            topic.name(), partition, agentNames.name(agent).getBytes(UTF_8), value),
        (metadata, exception) -> {
          if (exception != null) {
            failure = exception;
          }
        });
  }

  private void check() {
    Exception failed = failure;
    if (failed != null) {
      throw new BadInputException(
          "Could not write to " + topic + ": " + Texts.reason(failed), failed);
    }
  }

  @Override
  public void close() {
    producer.close();
    check();
  }
}
