package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import deco.core.Model;
import deco.io.kafka.KafkaTransport;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import deco.jobs.config.EarlierJob;
import deco.jobs.config.Flags;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(300)
class SitesTest {
  @TempDir Path temp;

  private final Random random = new Random(4);

  /** The label is 10·a, and 50 more for the word "north", which not every site sees. */
  private List<byte[]> rows(int count, boolean seesNorth) {
    return Stream.generate(
            () -> {
              double a = random.nextGaussian();
              boolean isNorth = seesNorth && random.nextBoolean();
              return ("{\"a\":"
                      + a
                      + ",\"zone\":\""
                      + (isNorth ? "north" : "south")
                      + "\",\"y\":"
                      + (10 * a + (isNorth ? 50 : 0))
                      + "}")
                  .getBytes(UTF_8);
            })
        .limit(count)
        .toList();
  }

  private Object[] site(String name, Topic in, Topic exchange) {
    return new Object[] {
      "run --learner auto --label y --features a --categories zone --model-interval 200ms"
          + " --checkpoint-interval 200ms --exchange-interval 100ms --site",
      name,
      "--input",
      in,
      "--output",
      temp.resolve(name),
      "--state",
      temp.resolve(name + "-state"),
      "--exchange",
      exchange
    };
  }

  private double effectOfNorth(String site) {
    Path file = temp.resolve(site + "/model.json");
    Model model = Files.exists(file) ? Model.read(file) : null;
    return model == null
        ? 0
        : model.predict(Map.of("a", 0, "zone", "north"))
            - model.predict(Map.of("a", 0, "zone", "south"));
  }

  private JsonNode status(String site) throws IOException {
    Path file = temp.resolve(site + "/status.json");
    return Files.exists(file) ? Cli.json(file) : MissingNode.getInstance();
  }

  @Test
  void aSiteLearnsFromItsPeerShowsItAndKeepsItWithoutThePeersBroker() throws Exception {
    Topic inA = Kafka.newTopic();
    Topic inB = Kafka.newTopic();
    Topic ofA = Kafka.newTopic();
    Topic ofB = Kafka.newTopic();
    Kafka.writeValues(inA, rows(4000, true));
    Kafka.writeValues(
        inB,
        List.of(
            "{\"id\":\"q\",\"a\":1,\"zone\":\"north\",\"y\":null}".getBytes(UTF_8),
            rows(1, false).get(0)));
    Cli bounded = Cli.ok(site("a", inA, ofA), "--bounded --agents 4 --parallelism 2");
    assertThat(bounded.out())
        .contains("'a' sent", "no peer has been heard")
        .contains("about the same loss as this site would have had without its peers");
    JsonNode zone = Cli.json(temp.resolve("a/summary.json")).at("/drivers/0");
    assertThat(Math.abs(zone.path("effect").asDouble())).isGreaterThan(15);
    assertThat(Files.readString(temp.resolve("a/report.html")))
        .contains("What moves the next prediction", "linear model");
    assertThat(Cli.json(temp.resolve("a/summary.json")).at("/site/sample_bytes").asLong())
        .isBetween(4000L * 50, 4000L * 80);
    try (Topics topics = new Topics(ofA)) {
      assertThat(topics.configuration(ofA.name())).containsEntry("cleanup.policy", "compact");
    }

    int metrics = ReservedPorts.next();
    int page = ReservedPorts.next();
    Object[] b = {site("b", inB, ofB), "--agents 2 --rounds arrival --parallelism 2"};
    try (Background job = new Background(b, "--peers", ofA, "--prometheus", metrics);
        Background server =
            new Background(
                "serve --model", Files.createDirectories(temp.resolve("b")), "--port", page)) {
      job.until(() -> status("b").path("unlabelled").asInt() == 1);
      try (KafkaProducer<String, String> producer = Kafka.producer(ofA)) {
        producer.send(new ProducerRecord<>(ofA.name(), "key", "not a message")).get();
      }
      job.untilItSays("no message of a deco site");
      job.until(() -> status("b").at("/site/refused").asInt() == 1);
      assertThat(status("b").at("/site/peers/0/samples").asInt()).isEqualTo(4000);
      assertThat(Cli.ok("status --output", temp.resolve("b")).out())
          .contains("Peer a", "last heard", "bytes of samples stayed");
      server.until(() -> Http.text(page, "/").contains("Peer a"));
      assertThat(Http.metric(metrics, "exchangeSentBytes")).isPositive();
      assertThat(Http.text(metrics, "/metrics"))
          .containsPattern("deco_peer_silentMillis\\{.*peer=\"a\"");
      job.stop();
    }
    assertThat(
            Files.readAllLines(temp.resolve("b/predictions.jsonl")).stream()
                .map(Cli::json)
                .filter(line -> line.has("id")))
        .singleElement()
        .satisfies(
            first -> assertThat(first.path("prediction").asDouble()).isCloseTo(60, within(6.0)));

    Kafka.writeValues(inB, rows(500, false));
    try (Background job =
        new Background(b, "--peers kafka://127.0.0.1:" + ReservedPorts.next() + "/gone")) {
      job.until(() -> status("b").path("samples").asInt() == 501);
      assertThat(Cli.ok("status --output", temp.resolve("b")).out())
          .contains("less loss than this site would have had without its peers");
      job.untilItSays("its broker does not answer");
      job.stop();
    }
    assertThat(effectOfNorth("b")).isCloseTo(50, within(6.0));
    assertThat(Cli.refused(b, "--site c")).contains("site was 'b' and is now 'c'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--site a --exchange kafka://127.0.0.1:1/x | sites need the learner auto or adaptive",
        "--learner auto --site a | give --exchange",
        "--learner auto --peers kafka://127.0.0.1:1/x | has no effect without --site",
        "--learner auto --site a/b --exchange kafka://127.0.0.1:1/x | expected up to 64 letters",
        "--learner auto --site a --exchange kafka://127.0.0.1:1/x"
            + " --peer.127.0.0.2:1.security.protocol SSL | names no broker of exchange or peers"
      })
  void settingsThatCannotWorkAreRefusedWithTheReason(String flags, String reason)
      throws IOException {
    assertThat(
            Cli.refused(
                "run --input",
                Files.writeString(temp.resolve("rows.libsvm"), "1 1:1"),
                "--output",
                temp.resolve("out"),
                flags))
        .contains(reason);
  }

  @Test
  void eachBrokerGetsOnlyItsOwnCredentials() {
    JobConfig config =
        JobConfig.of(
            Flags.read(
                Cli.split(
                    "--learner adaptive --dimension 2 --input kafka://home:1/in --output"
                        + " kafka://home:1/out --site a --exchange kafka://home:1/x",
                    "--peers kafka://b1:1,b2:1/x,kafka://c:1/x --kafka.sasl.jaas.config ours"
                        + " --kafka.auto.offset.reset latest --peer.b1:1.sasl.jaas.config theirs"),
                JobSettings.ALL));
    assertThat(((KafkaTransport) config.site().transport()).topics())
        .extracting(Topic::options)
        .containsExactly(
            Map.of("sasl.jaas.config", "ours"), Map.of("sasl.jaas.config", "theirs"), Map.of());
    assertThat(config.usedTexts().toString()).doesNotContain("ours", "theirs");
  }

  @ParameterizedTest
  @CsvSource("w8a, logistic")
  void simulatedSitesComeCloseToOneJobAndAreNoWorseThanAlone(String name, String loss)
      throws IOException {
    for (int rounds : new int[] {10, 500}) {
      Cli run =
          Cli.ok(
              "simulate --learner auto --shuffle --sites 3 --overwrite --loss",
              loss,
              "--exchange-interval",
              rounds,
              "--input",
              Cli.dataSet(name + ".libsvm"),
              "--output",
              temp);
      assertThat(run.out()).contains("Site 3", "together", "alone");
      assertThat(Cli.json(temp.resolve("summary.json")).path("sites"))
          .hasSize(3)
          .allSatisfy(
              site -> {
                assertThat(site.path("together_loss").asDouble())
                    .isLessThan(1.01 * site.path("alone_loss").asDouble());
                assertThat(site.path("together_loss").asDouble())
                    .isLessThan(
                        (rounds == 10 ? 1.10 : 1.30) * site.path("one_job_loss").asDouble());
              });
    }
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource({"cpusmall, absolute", "a9a, logistic"})
  void soDoThoseOfTheSlowerSets(String name, String loss) throws IOException {
    simulatedSitesComeCloseToOneJobAndAreNoWorseThanAlone(name, loss);
  }

  @Test
  void aSimulatedSiteAloneIsAJobOfItsOwnAgents() throws IOException {
    List<String> lines =
        IntStream.range(0, 900)
            .mapToObj(
                i ->
                    "abc".charAt(i % 3)
                        + ","
                        + i % 17
                        + ","
                        + (3 * (i % 17) + random.nextGaussian()))
            .toList();
    Path all =
        Files.write(
            temp.resolve("all.csv"),
            Stream.concat(Stream.of("shop,x,label"), lines.stream()).toList());
    Path own =
        Files.write(
            temp.resolve("own.csv"),
            Stream.concat(
                    Stream.of("shop,x,label"), lines.stream().filter(line -> !line.startsWith("b")))
                .toList());
    Object[] learn = {
      "simulate --learner auto --agent-column shop --overwrite --output",
      temp.resolve("out"),
      "--input"
    };
    assertThat(Cli.ok(learn, all, "--sites a+c,b --graph circulant:1").err())
        .contains("The setting graph 'circulant:1'", "a ring");
    assertThat(Cli.ok(learn, all, "--sites a+c,b").err()).doesNotContain("The setting graph");
    JsonNode site = Cli.json(temp.resolve("out/summary.json")).at("/sites/0");
    Cli.ok(learn, own);
    assertThat(site.path("agents").toString()).isEqualTo("[\"a\",\"c\"]");
    assertThat(site.get("alone_loss"))
        .isEqualTo(Cli.json(temp.resolve("out/summary.json")).get("mean_loss"));
    assertThat(Cli.refused(learn, all, "--sites a,b")).contains("name each agent once");
    assertThat(Cli.refused(learn, all, "--sites 4")).contains("there are only 3");
  }

  @Test
  @Tag("long")
  void theDemoStopsASiteWhichThenCatchesUp() {
    List<String> lines =
        Cli.ok("demo --sites 3 --output", temp)
            .out()
            .lines()
            .filter(line -> line.startsWith("c "))
            .toList();
    assertThat(lines).hasSize(3);
    assertThat(lines.get(1)).contains("stopped");
    double[] firstEffects =
        lines.stream()
            .map(line -> line.split(" +"))
            .mapToDouble(cells -> Double.parseDouble(cells[cells.length - 3]))
            .toArray();
    assertThat(firstEffects).containsExactly(new double[] {10, 10, -10}, within(2.0));
  }

  @Test
  void aSiteThatStartsFromItsEarlierStateWithMoreAgentsPublishesTheSameTotal() throws Exception {
    Path rows =
        Files.write(
            temp.resolve("rows.jsonl"),
            rows(2000, true).stream().map(row -> new String(row, UTF_8)).toList());
    String flags = "--learner adaptive --label y --input";
    Cli.ok(
        "run --agents 2",
        flags,
        rows,
        "--state",
        temp.resolve("state"),
        "--output",
        temp.resolve("out"));
    double[] evidence =
        IntStream.of(2, 16)
            .mapToDouble(
                agents -> {
                  JobConfig config =
                      JobConfig.of(
                          Flags.read(
                              Cli.split(
                                  flags,
                                  rows,
                                  "--site a --exchange kafka://127.0.0.1:1/x --output x --agents",
                                  agents,
                                  "--start-from",
                                  temp.resolve("state")),
                              JobSettings.ALL));
                  return EarlierJob.load(config, note -> {}).siteSums(config.network()).evidence();
                })
            .toArray();
    assertThat(evidence[0]).isCloseTo(2000, within(50.0));
    assertThat(evidence[1]).isCloseTo(evidence[0], within(20.0));
  }
}
