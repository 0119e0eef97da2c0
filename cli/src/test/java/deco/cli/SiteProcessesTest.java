package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.Schema;
import deco.generators.Pacer;
import deco.generators.SampleProducer;
import deco.generators.SyntheticStream;
import deco.io.infer.DataFile;
import deco.io.kafka.Topic;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Three sites as processes of their own. The first two share a broker and a topic, and the third
 * has its own of both.
 */
@Timeout(1200)
class SiteProcessesTest {
  private static final int SITES = 3;

  @TempDir Path temp;

  private final List<AutoCloseable> running = new ArrayList<>();
  private final Child[] jobs = new Child[SITES];
  private final Topic[] homes = new Topic[SITES];
  private BrokerProcess farBroker;

  @BeforeEach
  void startBrokers() throws Exception {
    farBroker = new BrokerProcess(Files.createDirectory(temp.resolve("far"))).start();
    running.add(farBroker);
    homes[0] = Kafka.newTopic();
    homes[1] = homes[0];
    homes[2] = farBroker.topic("far");
  }

  @AfterEach
  void endAll() throws Exception {
    Collections.reverse(running);
    for (AutoCloseable one : running) {
      one.close();
    }
  }

  private Topic topic(int site, String kind) {
    return Kafka.beside(homes[site], kind + site);
  }

  private void start(int site, Object... flags) throws IOException {
    Kafka.created(topic(site, "in"), 1);
    jobs[site] =
        Child.deco(
            temp,
            "run --checkpoint-interval 500ms --site s" + site,
            flags,
            "--input",
            topic(site, "in"),
            "--output",
            topic(site, "out"),
            "--state",
            temp.resolve("state" + site),
            "--exchange",
            homes[site],
            "--peers",
            homes[site == 2 ? 0 : 2]);
    running.add(jobs[site]);
  }

  private Kafka.Tail tail(Topic topic) {
    Kafka.Tail tail = new Kafka.Tail(topic);
    running.add(tail);
    return tail;
  }

  private JsonNode status(Kafka.Tail statuses) {
    return statuses.count() == 0
        ? MissingNode.getInstance()
        : Cli.json(statuses.values.get(statuses.values.size() - 1));
  }

  /** Starts the sites, and returns their statuses once each has heard both peers. */
  private List<Kafka.Tail> startAll(Object... flags) throws IOException {
    List<Kafka.Tail> statuses = new ArrayList<>();
    for (int site = 0; site < SITES; site++) {
      statuses.add(tail(Kafka.beside(topic(site, "out"), "status")));
      start(site, flags);
    }
    IntStream.range(0, SITES)
        .forEach(
            site ->
                jobs[site].until(() -> status(statuses.get(site)).at("/site/peers").size() == 2));
    return statuses;
  }

  /** Deals samples to the sites' agents in turn, at so many a second for each site. */
  private void feed(List<Sample> samples, Schema schema, double rate) {
    int agents = schema.agentNames().size();
    List<SampleProducer> producers =
        IntStream.range(0, SITES)
            .mapToObj(site -> new SampleProducer(topic(site, "in"), schema, Optional.empty()))
            .toList();
    Pacer pacer = new Pacer(SITES * rate);
    for (int i = 0; i < samples.size(); i++) {
      Sample row = samples.get(i);
      pacer.waitFor(i);
      producers
          .get(i / agents % SITES)
          .accept(
              row.indices() == null
                  ? Sample.dense(i % agents, row.values(), row.label())
                  : Sample.sparse(i % agents, row.indices(), row.values(), row.label()));
    }
    producers.forEach(SampleProducer::close);
  }

  @ParameterizedTest
  @Tag("long")
  @CsvSource({
    "cpusmall, absolute, 12, 100ms",
    "cpusmall, absolute, 12, 3s",
    "a9a, logistic, 123, 100ms",
    "a9a, logistic, 123, 10s",
    "w8a, logistic, 300, 100ms",
    "w8a, logistic, 300, 10s"
  })
  void sitesComeCloseToOneJobAndAreNoWorseThanAlone(
      String name, String loss, int dimension, String interval) throws Exception {
    String learner =
        "--learner auto --recipe 2 --loss "
            + loss
            + " --dimension "
            + dimension
            + " --gossip "
            + (dimension > 200 ? "sparse" : "dense");
    Cli.ok(
        "simulate --shuffle --agents 6 --sites 3",
        learner,
        "--input",
        Cli.dataSet(name + ".libsvm"),
        "--output",
        temp.resolve("one"));
    JsonNode simulated = Cli.json(temp.resolve("one/summary.json")).path("sites");
    // Shuffled as in the simulation, whose agents these rows keep.
    List<Sample> shuffled =
        DataFile.inspect(
                Cli.dataSet(name + ".libsvm"),
                Flags.read(Cli.split(learner, "--shuffle --agents 6"), JobSettings.ALL))
            .samples();
    List<ArrayDeque<Sample>> ofAgents = Stream.generate(ArrayDeque<Sample>::new).limit(6).toList();
    shuffled.forEach(sample -> ofAgents.get(sample.agent()).add(sample));
    List<Sample> dealt =
        IntStream.range(0, shuffled.size() / 6 * 6)
            .mapToObj(i -> ofAgents.get(i % 6).remove())
            .toList();

    List<Kafka.Tail> statuses = startAll(learner, "--agents 2 --exchange-interval", interval);
    feed(dealt, Schema.of(Flags.read(Cli.split(learner, "--agents 2"), JobSettings.ALL)), 200);
    for (int site = 0; site < SITES; site++) {
      Kafka.Tail own = statuses.get(site);
      jobs[site].until(() -> status(own).path("samples").asInt() == dealt.size() / SITES);
      double overOneJob =
          status(own).path("mean_loss").asDouble()
              / simulated.get(site).path("one_job_loss").asDouble();
      double overAlone =
          status(own).path("mean_loss").asDouble()
              / simulated.get(site).path("alone_loss").asDouble();
      System.out.printf(
          Locale.ROOT,
          "%s every %s, site %d: %.3f of one job, %.3f of alone%n",
          name,
          interval,
          site,
          overOneJob,
          overAlone);
      assertThat(overAlone).isLessThanOrEqualTo(1.02);
      assertThat(overOneJob).isLessThanOrEqualTo(interval.equals("100ms") ? 1.10 : 1.30);
    }
  }

  @Test
  @Tag("long")
  void atTheDefaultIntervalASiteSendsUnderOnePercentOfItsSamples() throws Exception {
    String flags = "--learner auto --recipe 2 --agents 2 --loss logistic --dimension 300";
    Settings settings = Flags.read(Cli.split(flags), JobSettings.ALL);
    List<Sample> samples =
        DataFile.inspect(Cli.dataSet("w8a.libsvm"), settings).samples().subList(0, 45_000);
    List<Kafka.Tail> statuses = startAll(flags);
    feed(
        Collections.nCopies(4, samples).stream().flatMap(List::stream).toList(),
        Schema.of(settings),
        1000);
    jobs[2].until(() -> status(statuses.get(2)).path("samples").asInt() == 60_000);
    long sent =
        Kafka.records(homes[2]).stream()
            .mapToLong(record -> record.serializedKeySize() + record.serializedValueSize())
            .sum();
    long stayed =
        Kafka.records(topic(2, "in")).stream().mapToLong(ConsumerRecord::serializedValueSize).sum();
    System.out.printf(Locale.ROOT, "sent %d bytes for %d of samples%n", sent, stayed);
    assertThat(Kafka.records(homes[2])).hasSizeGreaterThan(5);
    assertThat(sent).isLessThan(stayed / 100);
  }

  @Test
  @Tag("long")
  void everyPredictionComesOnceThroughKillsAndABrokersOutage() throws Exception {
    String flags = "--learner adaptive --agents 2 --dimension 6 --exchange-interval 200ms";
    Schema schema = Schema.of(Flags.read(Cli.split(flags), JobSettings.ALL));
    Iterator<Sample> stream = new SyntheticStream(2, 6, 1_000_000, 0).samples().iterator();
    List<Kafka.Tail> statuses = startAll(flags);
    List<Kafka.Tail> outputs =
        IntStream.range(0, SITES).mapToObj(site -> tail(topic(site, "out"))).toList();
    int[] written = new int[SITES];
    IntConsumer write =
        site -> {
          try (SampleProducer producer =
              new SampleProducer(topic(site, "in"), schema, Optional.empty())) {
            IntStream.range(0, 400)
                .forEach(i -> producer.accept(stream.next().withId(written[site]++)));
          }
        };
    IntConsumer keepsPredicting =
        write.andThen(site -> jobs[site].until(() -> outputs.get(site).count() >= written[site]));
    for (int site = 0; site < SITES; site++) {
      int killed = site;
      IntStream.range(0, SITES).forEach(write);
      jobs[killed].close();
      write.accept(killed);
      IntStream.range(0, SITES).filter(other -> other != killed).forEach(keepsPredicting);
      start(killed, flags);
      keepsPredicting.accept(killed);
    }
    farBroker.kill();
    for (long end = System.nanoTime() + Duration.ofMinutes(2).toNanos();
        System.nanoTime() < end; ) {
      IntStream.of(0, 1).forEach(keepsPredicting);
    }
    assertThat(jobs[0].output())
        .contains("its broker does not answer", "The site 's2' has not been heard");
    farBroker.start();
    IntStream.range(0, SITES).forEach(keepsPredicting);
    for (int site = 0; site < SITES; site++) {
      Kafka.Tail own = statuses.get(site);
      int others = Arrays.stream(written).sum() - written[site];
      jobs[site].until(
          () ->
              status(own)
                      .at("/site/peers")
                      .valueStream()
                      .mapToInt(peer -> peer.path("samples").asInt())
                      .sum()
                  == others);
      assertThat(
              outputs.get(site).values.stream()
                  .mapToInt(line -> Cli.json(line).path("id").asInt())
                  .sorted()
                  .toArray())
          .isEqualTo(IntStream.range(0, written[site]).toArray());
      assertThat(jobs[site].output()).doesNotContain("Refused");
    }
  }
}
