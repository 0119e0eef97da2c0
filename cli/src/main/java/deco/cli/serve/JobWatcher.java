package deco.cli.serve;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.BadInputException;
import deco.flink.metrics.Heartbeat;
import deco.io.kafka.Topic;
import deco.io.kafka.TopicReader;
import deco.io.kafka.Topics;
import deco.jobs.config.OutputKind;
import deco.jobs.results.Status;
import deco.jobs.results.Trouble;
import deco.jobs.state.DiskSpace;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a {@link HealthCheck} from a job's output and from its input's brokers. It also looks for
 * obstacles: troubles that a job cannot report, since they keep its status from being written or
 * read. One thread polls, and any may ask.
 */
final class JobWatcher implements AutoCloseable {
  /** Another producer's transaction that is younger than this may still end by itself. */
  private static final Duration LONG_OPEN = Duration.ofSeconds(10);

  private final JobOutput output;
  private final LatestRecord<JsonNode> statuses;
  private final HealthCheck check = new HealthCheck();
  private @Nullable Topics inputBrokers;
  private @Nullable Topics outputBrokers;
  private long nextLook;

  JobWatcher(JobOutput output) {
    this.output = output;
    statuses = output.statuses();
  }

  /** Returns whether a new status has come. */
  boolean poll() throws IOException {
    Optional<Instant> before = check.status().map(Status::time);
    Optional<JsonNode> news;
    try {
      news = statuses.poll();
      news.ifPresent(check::onStatus);
    } catch (BadInputException | KafkaException e) {
      check.onObstacle(unknown(e));
      throw e;
    }
    if (news.isPresent() || System.currentTimeMillis() >= nextLook) {
      look();
    }
    return news.isPresent() || !before.equals(check.status().map(Status::time));
  }

  private static Optional<Trouble> unknown(RuntimeException failure) {
    return Optional.of(Trouble.Cause.UNKNOWN.trouble(String.valueOf(failure.getMessage())));
  }

  /** Finds what a status does not tell. The lag grows on when a job has died. */
  void look() {
    Optional<Status> status = check.status();
    try {
      status.ifPresent(this::hearUncommitted);
      check.onObstacle(hidingTransaction().or(() -> status.flatMap(this::fullDisk)));
    } catch (BadInputException | KafkaException e) {
      check.onObstacle(unknown(e));
    }
    check.onLag(status.map(Status::input).flatMap(this::lag), System.currentTimeMillis());
    nextLook = System.currentTimeMillis() + Heartbeat.PERIOD_MILLIS;
  }

  /** The lag is left out if the input's brokers do not give it. */
  private Optional<Topics.Lag> lag(Status.Source source) {
    Topic input = output.input(source).orElse(null);
    if (input == null) {
      return Optional.empty();
    }
    try {
      inputBrokers = inputBrokers == null ? new Topics(input) : inputBrokers;
      return Optional.of(inputBrokers.lag(input.name(), source.group()));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  /** Only the disks that this machine has too can be looked at. */
  private Optional<Trouble> fullDisk(Status status) {
    return Stream.of(
            output.place().isTopic() ? null : output.place().path().toString(), status.state())
        .filter(path -> path != null && status.isIn(Heartbeat.Phase.RUNNING))
        .map(File::new)
        .filter(File::isDirectory)
        .flatMap(directory -> DiskSpace.problem(directory.toPath()).stream())
        .findFirst()
        .map(problem -> problem + ", so the job cannot go on until there is room")
        .map(Trouble.Cause.DISK::trouble);
  }

  /**
   * A job that has crashed leaves its own transactions open. One hides something only if a job that
   * started after it is writing, which the status records that are not yet committed show.
   */
  private Optional<Trouble> hidingTransaction() {
    if (!output.place().isTopic()) {
      return Optional.empty();
    }
    long now = System.currentTimeMillis();
    Topic topic = output.topic(OutputKind.STATUS);
    outputBrokers = outputBrokers == null ? new Topics(topic) : outputBrokers;
    List<String> topics =
        Stream.of(OutputKind.PREDICTION, OutputKind.MODEL, OutputKind.STATUS)
            .map(kind -> output.topic(kind).name())
            .toList();
    Topics.OpenTransaction oldest =
        outputBrokers.openTransactions(topics).stream().findFirst().orElse(null);
    if (oldest == null
        || now - oldest.began().toEpochMilli() <= LONG_OPEN.toMillis()
        || outputBrokers.find(topic.name()).isEmpty()) {
      return Optional.empty();
    }
    String text = oldest.subject() + " hides what the job writes there. " + oldest.remedy();
    return written(now)
        .map(Status::read)
        .map(last -> last.intake().started())
        .filter(started -> started.isAfter(oldest.began()))
        .map(started -> new Trouble(Trouble.Cause.TRANSACTION, text));
  }

  /** Returns the last status on Kafka, committed or not, if a job is still writing them. */
  private Optional<JsonNode> written(long now) {
    return TopicReader.lastWritten(output.topic(OutputKind.STATUS))
        .map(JobOutput::status)
        .filter(record -> record.has("started"))
        .filter(record -> !HealthCheck.isOverdue(Status.read(record), now));
  }

  /** A busy job may be slow to commit, and is not dead while it writes. */
  private void hearUncommitted(Status last) {
    long now = System.currentTimeMillis();
    if (output.place().isTopic()
        && last.isIn(Heartbeat.Phase.RUNNING)
        && HealthCheck.isOverdue(last, now + Heartbeat.PERIOD_MILLIS)) {
      written(now)
          .filter(record -> Status.read(record).isIn(Heartbeat.Phase.RUNNING))
          .ifPresent(check::onStatus);
    }
  }

  HealthCheck check() {
    return check;
  }

  Health health() {
    return check.health(System.currentTimeMillis());
  }

  @Override
  public void close() {
    statuses.close();
    Stream.of(inputBrokers, outputBrokers).filter(Objects::nonNull).forEach(Topics::close);
  }
}
