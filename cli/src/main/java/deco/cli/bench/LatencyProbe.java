package deco.cli.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.cli.engine.LocalJob;
import deco.generators.Pacer;
import deco.generators.SyntheticStream;
import deco.io.json.SampleWriter;
import deco.io.kafka.Topic;
import deco.io.kafka.TopicReader;
import deco.jobs.config.JobConfig;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Sends samples to a running job, and reads their predictions. Each probe measures once. */
final class LatencyProbe implements AutoCloseable {
  private static final byte[] ID = "\"id\":".getBytes(UTF_8);
  private static final int ROUNDS_IN_MEMORY = 200;

  /** Enough samples under way to keep the job busy, and too few to make a backlog. */
  private static final int MOST_UNDER_WAY = 20_000;

  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final String topic;
  private final int agents;
  private final int partitions;
  private final Duration window;
  private final LocalJob job;
  private final KafkaProducer<byte[], byte[]> producer;
  private final TopicReader predictions;

  /**
   * Records without their opening brace, so that sending one costs only putting an id before it.
   */
  private final List<String> bodies;

  private long received;

  /** Returns once the job has predicted a first sample of each agent. */
  LatencyProbe(JobConfig config, int partitions, Duration window, LocalJob job) {
    Topic input = requireNonNull(config.inputTopic());
    topic = input.name();
    agents = config.network().size();
    this.partitions = partitions;
    this.window = window;
    this.job = job;
    SampleWriter writer = new SampleWriter(config.network().schema());
    bodies =
        new SyntheticStream(
                agents, config.network().dimension(), (long) ROUNDS_IN_MEMORY * agents, 0)
            .samples().stream()
                .map(sample -> new String(writer.write(sample), UTF_8).substring(1))
                .toList();
    producer =
        new KafkaProducer<>(
            input.properties(Map.of("batch.size", "262144")),
            new ByteArraySerializer(),
            new ByteArraySerializer());
    predictions = new TopicReader(requireNonNull(config.outputTopic()));
    LongStream.range(0, agents).forEach(this::send);
    readUntil(agents, id -> {});
    received = 0;
  }

  /**
   * Returns the most samples a second that go round, with the probe's own work on the same cores.
   */
  double topRate() {
    long sent = 0;
    long start = System.nanoTime();
    while (System.nanoTime() - start < 2 * window.toNanos()) {
      for (; sent < received + MOST_UNDER_WAY; sent++) {
        send(sent);
      }
      readUntil(received + 1, id -> {});
    }
    return received * 1e9 / (System.nanoTime() - start);
  }

  /**
   * Offers samples at a fixed rate for three windows, and returns the latencies of the last two in
   * nanoseconds. Each runs from when the sample should have been sent, so a stall counts for every
   * sample that it delays, also those not yet sent.
   */
  Histogram latencies(double rate) {
    long perWindow = (long) Math.ceil(rate * window.toNanos() / 1e9);
    Pacer pacer = new Pacer(rate);
    // Samples go out a millisecond's worth at a time, since waking for each would take a core.
    long burst = (long) Math.ceil(rate / 1000);
    CompletableFuture<Void> sent =
        CompletableFuture.runAsync(
            () ->
                LongStream.range(0, 3 * perWindow)
                    .forEach(
                        id -> {
                          pacer.waitFor(id / burst * burst + burst - 1);
                          send(id);
                        }),
            task -> new Thread(task, "offer").start());
    Histogram latencies = new Histogram(3);
    readUntil(
        3 * perWindow,
        id -> {
          if (id >= perWindow) {
            latencies.recordValue(System.nanoTime() - pacer.due(id));
          }
        });
    sent.join();
    return latencies;
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // A lost sample shows as a prediction that never comes.
  private void send(long id) {
    producer.send(
        new ProducerRecord<>(
            topic,
            (int) (id % agents * partitions / agents),
            null,
            ("{\"id\":" + id + "," + bodies.get((int) (id % bodies.size()))).getBytes(UTF_8)));
  }

  private void readUntil(long count, LongConsumer ids) {
    long lastNews = System.nanoTime();
    while (received < count) {
      long before = received;
      predictions.poll(
          value -> {
            received++;
            ids.accept(id(value));
          });
      if (received > before) {
        lastNews = System.nanoTime();
      } else if (job.ended().isDone() || System.nanoTime() - lastNews > PATIENCE.toNanos()) {
        throw new IllegalStateException(
            "The job stopped with " + (count - received) + " predictions missing");
      }
    }
  }

  /** Finds the id without a parser, which would take time from the job. */
  private static long id(byte[] prediction) {
    int at = 0;
    while (prediction[at + 2] != 'd'
        || !Arrays.equals(prediction, at, at + ID.length, ID, 0, ID.length)) {
      at++;
    }
    long id = 0;
    for (at += ID.length; prediction[at] >= '0'; at++) {
      id = 10 * id + prediction[at] - '0';
    }
    return id;
  }

  @Override
  public void close() {
    producer.close();
    predictions.close();
  }
}
