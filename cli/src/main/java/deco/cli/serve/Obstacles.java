package deco.cli.serve;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.BadInputException;
import deco.core.input.SettingType;
import deco.flink.metrics.Heartbeat;
import deco.io.kafka.Topic;
import deco.io.kafka.TopicReader;
import deco.io.kafka.Topics;
import deco.jobs.config.OutputKind;
import deco.jobs.results.Trouble;
import deco.jobs.state.DiskSpace;
import java.io.File;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Looks for troubles that a job cannot report, since they keep its status from being written or
 * read. For one thread.
 */
final class Obstacles implements AutoCloseable {
  /** Another producer's transaction that is younger than this may still end by itself. */
  private static final Duration LONG_OPEN = Duration.ofSeconds(10);

  private final JobOutput output;
  private @Nullable Topics brokers;

  Obstacles(JobOutput output) {
    this.output = output;
  }

  /** Takes the job's last visible status, which may be missing. */
  Optional<Trouble> find(JsonNode status, long now) {
    try {
      return (output.place().isTopic() ? hidingTransaction(now) : Optional.<Trouble>empty())
          .or(() -> fullDisk(status));
    } catch (BadInputException | KafkaException e) {
      return Optional.of(
          new Trouble(Trouble.Cause.UNKNOWN, Trouble.sentence(String.valueOf(e.getMessage()))));
    }
  }

  /** Only the disks that this machine has too can be looked at. */
  private Optional<Trouble> fullDisk(JsonNode status) {
    if (!status.path("phase").asText().equals(SettingType.nameOf(Heartbeat.Phase.RUNNING))) {
      return Optional.empty();
    }
    return Stream.of(
            output.place().isTopic() ? "" : output.place().path().toString(),
            status.path("state").asText())
        .filter(path -> !path.isEmpty())
        .map(File::new)
        .filter(File::isDirectory)
        .flatMap(directory -> DiskSpace.problem(directory.toPath()).stream())
        .findFirst()
        .map(
            problem ->
                new Trouble(
                    Trouble.Cause.DISK,
                    Trouble.sentence(problem + ", so the job cannot go on until there is room")));
  }

  /**
   * A job that has crashed leaves its own transactions open. One hides something only if a job that
   * started after it is writing, which the status records that are not yet committed show.
   */
  private Optional<Trouble> hidingTransaction(long now) {
    Topic statuses = output.topic(OutputKind.STATUS);
    brokers = brokers == null ? new Topics(statuses) : brokers;
    Optional<Topics.OpenTransaction> oldest =
        brokers
            .openTransactions(
                Stream.of(OutputKind.PREDICTION, OutputKind.MODEL, OutputKind.STATUS)
                    .map(kind -> output.topic(kind).name())
                    .toList())
            .stream()
            .findFirst()
            .filter(open -> now - open.began().toEpochMilli() > LONG_OPEN.toMillis());
    if (oldest.isEmpty() || brokers.find(statuses.name()).isEmpty()) {
      return Optional.empty();
    }
    Topics.OpenTransaction open = oldest.get();
    return TopicReader.lastWritten(statuses)
        .map(JobOutput::status)
        .filter(last -> last.has("started") && !HealthCheck.isOverdue(last, now))
        .filter(last -> Instant.parse(last.path("started").asText()).isAfter(open.began()))
        .map(
            last ->
                new Trouble(
                    Trouble.Cause.TRANSACTION,
                    open.subject() + " hides what the job writes there. " + open.remedy()));
  }

  @Override
  public void close() {
    if (brokers != null) {
      brokers.close();
    }
  }
}
