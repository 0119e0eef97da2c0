package deco.cli.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.cli.engine.LocalCluster;
import deco.data.json.SampleWriter;
import deco.data.kafka.Topic;
import deco.data.kafka.TopicReader;
import deco.data.kafka.Topics;
import deco.data.synthetic.Pacer;
import deco.data.synthetic.SyntheticStream;
import deco.jobs.Run;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Offers samples at a fixed rate, and times each from when it should have been sent to when its
 * prediction is read. So a stall counts for every sample that it delays, also those not yet sent.
 */
final class LatencyProbe implements AutoCloseable {
  private static final byte[] ID = "\"id\":".getBytes(UTF_8);
  private static final int ROUNDS_IN_MEMORY = 200;

  private final Run run;
  private final Topic input;
  private final int partitions;
  private final KafkaProducer<byte[], byte[]> producer;

  /**
   * Records without their opening brace, so that sending one costs only putting an id before it.
   */
  private final List<String> bodies;

  LatencyProbe(Run run, int partitions) {
    this.run = run;
    this.partitions = partitions;
    input = requireNonNull(run.inputTopic());
    try (Topics topics = new Topics(input)) {
      topics.create(List.of(new NewTopic(input.name(), partitions, (short) 1)));
    }
    SampleWriter writer = new SampleWriter(run.network().schema());
    bodies =
        new SyntheticStream(
                run.network().size(),
                run.network().dimension(),
                (long) ROUNDS_IN_MEMORY * run.network().size(),
                0)
            .samples().stream()
                .map(sample -> new String(writer.write(sample), UTF_8).substring(1))
                .toList();
    producer =
        new KafkaProducer<>(
            input.properties(Map.of("batch.size", "262144")),
            new ByteArraySerializer(),
            new ByteArraySerializer());
  }

  /** Returns the latencies in nanoseconds over two windows, after one that warms up. */
  Histogram measure(double rate, Duration window, LocalCluster job) throws Exception {
    int agents = run.network().size();
    try (TopicReader predictions = new TopicReader(requireNonNull(run.outputTopic()))) {
      IntStream.range(0, agents).forEach(agent -> send(-1, agent));
      read(predictions, agents, job, id -> {});
      long skipped = (long) (rate * window.toNanos() / 1e9);
      Pacer pacer = new Pacer(rate);
      CompletableFuture<Void> sent =
          CompletableFuture.runAsync(
              () ->
                  LongStream.range(0, 3 * skipped)
                      .forEach(
                          id -> {
                            pacer.waitFor(id);
                            send(id, id);
                          }),
              task -> new Thread(task, "offer").start());
      Histogram latencies = new Histogram(3);
      read(
          predictions,
          3 * skipped,
          job,
          id -> {
            if (id >= skipped) {
              latencies.recordValue(System.nanoTime() - pacer.due(id));
            }
          });
      sent.join();
      return latencies;
    }
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // A lost sample shows as a prediction that never comes.
  private void send(long id, long position) {
    int agents = run.network().size();
    producer.send(
        new ProducerRecord<>(
            input.name(),
            (int) (position % agents * partitions / agents),
            null,
            ("{\"id\":" + id + "," + bodies.get((int) (position % bodies.size())))
                .getBytes(UTF_8)));
  }

  private static void read(TopicReader predictions, long count, LocalCluster job, LongConsumer ids)
      throws Exception {
    long[] left = {count};
    for (long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1); left[0] > 0; ) {
      long before = left[0];
      predictions.poll(
          value -> {
            left[0]--;
            ids.accept(id(value));
          });
      if (left[0] < before) {
        deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
      } else if ((job.ended().isDone() && job.result() != null)
          || System.nanoTime() - deadline > 0) {
        throw new IllegalStateException(left[0] + " predictions never came");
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
  }
}
