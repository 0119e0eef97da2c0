package deco.cli.engine;

import deco.io.kafka.Topics;
import deco.jobs.config.JobConfig;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.runtime.scheduler.exceptionhistory.RootExceptionHistoryEntry;
import org.jspecify.annotations.Nullable;

/**
 * Warns of a running job's restarts, from its exception history, and of brokers that do not answer.
 */
final class JobMonitor implements AutoCloseable {
  private static final long PING_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long WARN_AGAIN_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final LocalJob job;
  private final Consumer<String> warnings;
  private final List<Topics> brokers;
  private long lastFailure;
  private long nextPing = System.nanoTime();
  private long nextBrokerWarning = System.nanoTime();
  private @Nullable CompletableFuture<Boolean> allAnswer;

  JobMonitor(LocalJob job, JobConfig config, Consumer<String> warnings) {
    this.job = job;
    this.warnings = warnings;
    Set<String> servers = new HashSet<>();
    brokers =
        Stream.of(config.inputTopic(), config.outputTopic())
            .filter(Objects::nonNull)
            .filter(topic -> servers.add(topic.servers()))
            .map(Topics::new)
            .toList();
  }

  /** Looks for news. Call it about once a second. */
  void poll() {
    for (RootExceptionHistoryEntry restart : job.restarts()) {
      if (restart.getTimestamp() > lastFailure) {
        lastFailure = restart.getTimestamp();
        warnings.accept(
            "the job failed ("
                + Failures.gist(restart.getException())
                + "), and restarts from its last checkpoint. Details are in "
                + EngineLog.location()
                + ".");
      }
    }
    pingBrokers(System.nanoTime());
  }

  private void pingBrokers(long now) {
    if (allAnswer != null && allAnswer.isDone()) {
      if (!allAnswer.join() && now - nextBrokerWarning >= 0) {
        nextBrokerWarning = now + WARN_AGAIN_NANOS;
        warnings.accept("a Kafka broker does not answer. The job keeps trying.");
      }
      allAnswer = null;
    }
    if (allAnswer == null && now - nextPing >= 0) {
      nextPing = now + PING_NANOS;
      allAnswer =
          brokers.stream()
              .map(Topics::ping)
              .reduce(
                  CompletableFuture.completedFuture(true),
                  (a, b) -> a.thenCombine(b, Boolean::logicalAnd));
    }
  }

  @Override
  public void close() {
    brokers.forEach(Topics::close);
  }
}
