package deco.io.kafka;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.input.Texts;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.admin.TopicListing;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;

/** Looks at and creates topics before a job starts, so that a mistake gets one quick message. */
public final class Topics implements AutoCloseable {
  private static final String TIMEOUT = "default.api.timeout.ms";
  private static final String REQUEST_TIMEOUT = "request.timeout.ms";
  private static final int DEFAULT_MILLIS = 6000;
  private static final Duration LISTING_PAUSE = Duration.ofMillis(20);

  private final Topic home;
  private final Admin admin;
  private final int millis;

  /** Connects to the brokers of a topic. */
  public Topics(Topic home) {
    this.home = home;
    // Kafka refuses a timeout below that of one request, so each default yields to the other
    // setting.
    int ofRequest = NumberUtils.toInt(home.options().get(REQUEST_TIMEOUT));
    millis = NumberUtils.toInt(home.options().get(TIMEOUT), Math.max(DEFAULT_MILLIS, ofRequest));
    Map<String, String> timeouts =
        Map.of(
            REQUEST_TIMEOUT,
            Integer.toString(Math.min(DEFAULT_MILLIS, millis)),
            TIMEOUT,
            Integer.toString(millis));
    try {
      admin = Admin.create(home.properties(timeouts));
    } catch (KafkaException e) {
      // The cause is dropped, since it may quote a password.
      throw new BadInputException(
          "Cannot make a client for the broker at %s: %s. Check the address and the kafka.* settings."
              .formatted(home.servers(), reason(e, "kafka.sasl.jaas.config")));
    }
  }

  /**
   * Returns why a client failed. Kafka's message may quote a password from the login, so that one
   * is not passed on.
   */
  static String reason(Throwable failure, String loginSetting) {
    String why = Texts.reason(ExceptionUtils.getRootCause(failure));
    return why.toLowerCase(Locale.ROOT).matches(".*(jaas|login ?module).*")
        ? loginSetting + " is missing or cannot be read"
        : why;
  }

  /** Returns the id that the brokers gave a topic, and refuses one that does not exist. */
  public Uuid require(Topic topic) {
    Map<String, TopicListing> listings = answer(admin.listTopics().namesToListings());

    TopicListing listing = listings.get(topic.name());
    if (listing == null) {
      List<String> nearest = Texts.byLikeness(topic.name(), listings.keySet());
      String others = nearest.isEmpty() ? " no topics" : ": " + Texts.list(nearest);
      throw new BadInputException(
          "The topic %s does not exist at %s. Create it, or write samples to it first. The broker has%s."
              .formatted(Texts.quote(topic.name()), topic.servers(), others));
    }
    return listing.topicId();
  }

  /** Returns a topic's configuration, or nothing if the brokers do not show it to this client. */
  public Map<String, String> configuration(String topic) {
    return configurations(ConfigResource.Type.TOPIC, List.of(topic)).getOrDefault(topic, Map.of());
  }

  /**
   * Returns the most bytes of a record's value on each of some topics, as far as the brokers tell.
   */
  public Map<String, Integer> recordLimits(List<String> topics) {
    Map<String, Integer> limits = new HashMap<>();
    configurations(ConfigResource.Type.TOPIC, topics)
        .forEach(
            (topic, configuration) -> {
              String bytes = configuration.get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG);
              if (bytes != null) {
                limits.put(topic, RecordLimit.of(Integer.parseInt(bytes), home.options()));
              }
            });
    return limits;
  }

  /** Returns one broker's configuration, or nothing if it is not shown to this client. */
  public Map<String, String> brokerConfiguration() {
    List<String> first =
        answer(admin.describeCluster().nodes()).stream().limit(1).map(Node::idString).toList();
    return configurations(ConfigResource.Type.BROKER, first).values().stream()
        .findAny()
        .orElse(Map.of());
  }

  private Map<String, Map<String, String>> configurations(
      ConfigResource.Type type, List<String> names) {
    List<ConfigResource> resources =
        names.stream().map(name -> new ConfigResource(type, name)).toList();
    Map<String, Map<String, String>> found = new HashMap<>();
    for (Map.Entry<ConfigResource, KafkaFuture<Config>> asked :
        admin.describeConfigs(resources).values().entrySet()) {
      try {
        found.put(
            asked.getKey().name(),
            answer(asked.getValue()).entries().stream()
                .filter(entry -> entry.value() != null)
                .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value)));
      } catch (BadInputException e) {
        // It is missing or hidden, or the brokers are away.
      }
    }
    return found;
  }

  /** Returns the id of a topic, or nothing if it does not exist or is hidden from this client. */
  public Optional<Uuid> find(String topic) {
    return Optional.ofNullable(answer(admin.listTopics().namesToListings()).get(topic))
        .map(TopicListing::topicId);
  }

  /**
   * How many offsets of a topic a consumer group has yet to commit. Each partition may end with one
   * that is no record.
   */
  public record Lag(long offsets, int partitions) {}

  private List<TopicPartition> partitions(String topic) {
    return requireNonNull(answer(admin.describeTopics(List.of(topic)).allTopicNames()).get(topic))
        .partitions()
        .stream()
        .map(partition -> new TopicPartition(topic, partition.partition()))
        .toList();
  }

  /** Returns whether anything has been written to a topic. */
  public boolean isUsed(String topic) {
    return offsets(partitions(topic), OffsetSpec.latest()).values().stream()
        .anyMatch(end -> end > 0);
  }

  /**
   * A transaction that is open on a topic. Readers of committed records see nothing that follows
   * its first.
   */
  public record OpenTransaction(String topic, String id, Instant began, Instant timesOut) {
    /** Returns what it is, as the subject of a sentence. */
    public String subject() {
      return "The transaction %s, open on the topic %s since %s,"
          .formatted(Texts.quote(id), Texts.quote(topic), began.truncatedTo(ChronoUnit.SECONDS));
    }

    /** Returns sentences that say how it ends. */
    public String remedy() {
      return "The broker aborts it at "
          + timesOut.truncatedTo(ChronoUnit.SECONDS)
          + ". If its job has crashed, resume that job, or name its state in --start-from.";
    }
  }

  /**
   * Returns the transactions that are open on some topics, the oldest first, as far as this client
   * may see them. It fails only if no broker answers.
   */
  public List<OpenTransaction> openTransactions(List<String> topics) {
    Set<String> existing = answer(admin.listTopics().names());
    List<OpenTransaction> open = new ArrayList<>();
    for (String topic : topics.stream().filter(existing::contains).toList()) {
      try {
        open.addAll(openTransactions(topic));
      } catch (BadInputException e) {
        // This client lacks the right, or a transaction has ended meanwhile.
      }
    }
    open.sort(Comparator.comparing(OpenTransaction::began));
    return open;
  }

  private List<OpenTransaction> openTransactions(String topic) {
    List<Long> producers =
        answer(admin.describeProducers(partitions(topic)).all()).values().stream()
            .flatMap(partition -> partition.activeProducers().stream())
            .filter(producer -> producer.currentTransactionStartOffset().isPresent())
            .map(ProducerState::producerId)
            .toList();
    if (producers.isEmpty()) {
      return List.of();
    }
    ListTransactionsOptions theirs = new ListTransactionsOptions().filterProducerIds(producers);
    List<String> ids =
        answer(admin.listTransactions(theirs).all()).stream()
            .map(TransactionListing::transactionalId)
            .toList();
    List<OpenTransaction> open = new ArrayList<>();
    answer(admin.describeTransactions(ids).all())
        .forEach(
            (id, found) -> {
              if (found.state() == TransactionState.ONGOING
                  && found.transactionStartTimeMs().isPresent()) {
                Instant began = Instant.ofEpochMilli(found.transactionStartTimeMs().getAsLong());
                open.add(
                    new OpenTransaction(
                        topic, id, began, began.plusMillis(found.transactionTimeoutMs())));
              }
            });
    return open;
  }

  public Lag lag(String topic, String group) {
    List<TopicPartition> partitions = partitions(topic);
    Map<TopicPartition, OffsetAndMetadata> committed =
        answer(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata());
    Map<TopicPartition, Long> starts = offsets(partitions, OffsetSpec.earliest());
    Map<TopicPartition, Long> ends = offsets(partitions, OffsetSpec.latest());
    long lag = 0;
    for (TopicPartition partition : partitions) {
      OffsetAndMetadata read = committed.get(partition);
      long next = Math.max(starts.getOrDefault(partition, 0L), read == null ? 0 : read.offset());
      lag += Math.max(0, ends.getOrDefault(partition, 0L) - next);
    }
    return new Lag(lag, partitions.size());
  }

  private Map<TopicPartition, Long> offsets(List<TopicPartition> partitions, OffsetSpec which) {
    Map<TopicPartition, OffsetSpec> asked =
        partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> which));
    ListOffsetsOptions committed = new ListOffsetsOptions(IsolationLevel.READ_COMMITTED);
    return answer(admin.listOffsets(asked, committed).all()).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, found -> found.getValue().offset()));
  }

  /** Asks the brokers for a sign of life. The answer is false if none comes in time. */
  public CompletableFuture<Boolean> ping() {
    return admin
        .describeCluster()
        .clusterId()
        .toCompletionStage()
        .toCompletableFuture()
        .handle(
            (id, failure) -> !(ExceptionUtils.getRootCause(failure) instanceof TimeoutException));
  }

  /** Creates those of the topics that are missing. */
  public void create(List<NewTopic> topics) {
    Set<String> names = answer(admin.listTopics().names());
    List<NewTopic> missing =
        topics.stream().filter(topic -> !names.contains(topic.name())).toList();
    for (Map.Entry<String, KafkaFuture<Void>> created :
        new TreeMap<>(admin.createTopics(missing).values()).entrySet()) {
      try {
        answer(created.getValue());
      } catch (BadInputException e) {
        if (!(e.getCause() instanceof TopicExistsException)) {
          throw new BadInputException(
              "Cannot create the topic " + Texts.quote(created.getKey()) + ". " + e.getMessage(),
              e);
        }
      }
    }
    awaitListed(missing.stream().map(NewTopic::name).toList());
  }

  /**
   * The controller confirms a topic before the brokers know of it. One that is hidden from this
   * client is never listed, so the wait has an end.
   */
  private void awaitListed(List<String> names) {
    long end = System.nanoTime() + Duration.ofMillis(millis).toNanos();
    while (!names.isEmpty()
        && !answer(admin.listTopics().names()).containsAll(names)
        && end - System.nanoTime() > 0) {
      LockSupport.parkNanos(LISTING_PAUSE.toNanos());
    }
  }

  private <T> T answer(KafkaFuture<T> future) {
    try {
      return future.toCompletionStage().toCompletableFuture().join();
    } catch (CompletionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      if (cause instanceof TimeoutException) {
        throw new BadInputException(
            "No Kafka broker answered at %s within %s ms.".formatted(home.servers(), millis)
                + " Check the address and kafka.security.protocol, or start one with 'deco broker'."
                + " For a slow broker, raise kafka.default.api.timeout.ms.",
            cause);
      }
      throw new BadInputException(
          "The broker at " + home.servers() + " refused: " + Texts.reason(cause), cause);
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
