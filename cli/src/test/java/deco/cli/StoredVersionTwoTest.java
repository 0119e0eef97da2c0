package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.engine.Broker;
import deco.core.Model;
import deco.core.Sample;
import deco.core.agent.AgentGroup;
import deco.core.agent.Simulator;
import deco.core.engine.AgentModel;
import deco.core.engine.Forecaster;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.core.sites.SiteMemory;
import deco.flink.wire.SavedState;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files under {@code stored/v2} were written by release 1.1.0, and must never change. */
@Timeout(180)
class StoredVersionTwoTest {
  static final Path STORED = CompatibilityTest.STORED.resolveSibling("v2");
  static final Path SHOPS = STORED.resolve("inputs/shops.jsonl");
  static final String SALES = "--learner auto --label sales --ignore kind,bought";
  static final String SITE =
      "run --learner auto --label sales --features price --categories item --ignore"
          + " kind,bought,note,shop,time --exchange-interval 100ms --checkpoint-interval 200ms";

  @TempDir Path temp;

  static List<byte[]> values(List<String> lines) {
    return lines.stream().map(line -> line.getBytes(UTF_8)).toList();
  }

  private static String scores(Object model) {
    return Cli.ok("predict --model", model, "--input", STORED.resolve("rows.jsonl")).out();
  }

  @ParameterizedTest(name = "{0} {1}")
  @CsvFileSource(resources = "/stored/v2/digests.tsv", delimiter = '\t', numLinesToSkip = 1)
  void aCommandGivesWhatItGave(
      String file, String flags, String predictions, String scores, String summary)
      throws Exception {
    assertThat(Released.digests(STORED.resolve("inputs/" + file), flags, temp))
        .containsExactly(predictions, scores, summary);
  }

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "/stored/v2/sites.tsv", delimiter = '\t', numLinesToSkip = 1)
  void simulatedSitesSendAndLearnWhatTheyDid(String flags, String figures) throws IOException {
    assertThat(Released.figuresOfSites(SHOPS, flags, temp)).isEqualTo(figures);
  }

  @ParameterizedTest(name = "{0} {1}")
  @CsvFileSource(resources = "/stored/v2/start-from.tsv", delimiter = '\t', numLinesToSkip = 1)
  void aJobThatStartsFromAStoredOnePredictsWhatItDid(String state, String flags, String predictions)
      throws Exception {
    Released.simulate(
        flags, "--input", SHOPS, "--start-from", STORED.resolve(state), "--output", temp);
    assertThat(Released.digest(Files.readString(temp.resolve("predictions.jsonl"))))
        .isEqualTo(predictions);
  }

  @ParameterizedTest
  @ValueSource(strings = {"amounts", "two-classes", "softmax"})
  void aModelWithTimesAnswersAsItDidWhereverItIsAsked(String kind) throws Exception {
    Path stored = STORED.resolve("timed-models");
    assertThat(Answers.of(stored.resolve(kind + ".json"), stored.resolve("rows.jsonl")))
        .containsExactlyElementsOf(Files.readAllLines(stored.resolve(kind + ".txt")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"dense", "sparse", "softmax"})
  void aModelScoresAsItDid(String kind) {
    assertThat(STORED.resolve("scores-" + kind + ".txt"))
        .hasContent(scores(STORED.resolve("model-" + kind + ".json")));
  }

  @Test
  void aModelInPartsScoresAsItDid() throws Exception {
    Topic out = Kafka.newTopic();
    Kafka.writeValues(
        Kafka.beside(out, "models"),
        values(Files.readAllLines(STORED.resolve("model-parts.jsonl"))));
    assertThat(STORED.resolve("scores-sparse.txt")).hasContent(scores(out));
  }

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "/stored/v2/savepoints.tsv", delimiter = '\t', numLinesToSkip = 1)
  void aSavepointResumesWithAllThatWaited(String name, String file, String flags)
      throws IOException {
    Object[] job = {flags, "--input", STORED.resolve("inputs/" + file), "--output"};
    Released.simulate(job, temp.resolve("whole"));
    Cli.ok(
        "run --parallelism 2",
        job,
        temp.resolve("rest"),
        "--flink.execution.state-recovery.path",
        STORED.resolve(name));
    List<String> whole = Files.readAllLines(temp.resolve("whole/predictions.jsonl"));
    List<String> rest = Files.readAllLines(temp.resolve("rest/predictions.jsonl"));
    assertThat(rest).hasSizeBetween(50, whole.size() - 50);
    JsonNode summary = Cli.json(temp.resolve("rest/summary.json"));
    for (String key : List.of("samples", "rejected", "expired", "rounds")) {
      assertThat(summary.get(key))
          .as(key)
          .isEqualTo(Cli.json(temp.resolve("whole/summary.json")).get(key));
    }
    assertThat(summary.at("/settings/recipe").asInt(1)).isOne();
    // What a waiting record is served depends on timing.
    if (!flags.contains("label-wait")) {
      assertThat(new HashSet<>(whole).containsAll(rest)).isTrue();
    }
  }

  /** The savepoint was taken in the middle of a round, so its messages are for three classes. */
  @Test
  void aSavepointResumesWithOneMoreClass() throws IOException {
    Cli.ok(
        "run --parallelism 2 --learner auto --label kind --ignore sales,bought --agents 4",
        "--schedule constant:600 --gamma 0.25 --classes high,low,mid,none --input",
        SHOPS,
        "--output",
        temp,
        "--flink.execution.state-recovery.path",
        STORED.resolve("savepoint-softmax"));

    assertThat(Cli.json(temp.resolve("summary.json")).get("samples").asInt())
        .isEqualTo(Files.readAllLines(SHOPS).size());
    assertThat(Files.readAllLines(temp.resolve("predictions.jsonl")))
        .allMatch(line -> line.contains("\"none\""));
  }

  /** In the data, item 1 adds 20 to the sales, and item 0 nothing. */
  private static double effectOfItem(Path file) {
    Model model = Model.read(file);
    return model.predict(Map.of("price", 5, "item", "item-1"))
        - model.predict(Map.of("price", 5, "item", "item-0"));
  }

  @Test
  void kafkaJobsResumeAndTheirTopicsAreRead() throws Exception {
    List<String> rows = Files.readAllLines(SHOPS);
    try (Broker broker = CompatibilityTest.storedBroker(STORED.resolve("kafka-job"), temp)) {
      Topic in = new Topic(broker.servers(), "in", Map.of());
      Topic out = new Topic(broker.servers(), "out", Map.of());
      assertThat(Cli.run("status --output", out).out()).contains("stopped", "600 learned");
      assertThat(STORED.resolve("kafka-job/scores.txt")).hasContent(scores(out));

      Kafka.writeValues(in, values(rows.subList(600, rows.size())));
      try (Kafka.Tail predictions = new Kafka.Tail(out);
          Background job =
              new Background(
                  "run --agent-column shop --rounds count --checkpoint-interval 200ms",
                  SALES,
                  "--kafka.transactional.id stored --state",
                  CompatibilityTest.copyOf(STORED.resolve("kafka-job/state"), temp),
                  "--input",
                  in,
                  "--output",
                  out)) {
        job.untilItSays("Resuming from");
        job.until(() -> predictions.count() >= rows.size());
        job.stop();
      }
      assertThat(Kafka.read(out))
          .isEqualTo(Cli.sortedLines(STORED.resolve("kafka-job/predictions.jsonl")));

      // Sites b and c see only item 0. Of item 1, b knows from its state and c from the messages.
      Topic ofB = new Topic(broker.servers(), "in-b", Map.of());
      Path state = CompatibilityTest.copyOf(STORED.resolve("kafka-job/state-site"), temp);
      long stored = Cli.lastCheckpoint(state);
      try (Background job =
          new Background(
              SITE,
              "--site b --state",
              state,
              "--input",
              ofB,
              "--exchange",
              broker.address("empty"),
              "--output",
              temp.resolve("b"))) {
        job.untilItSays("Resuming from");
        job.until(() -> Cli.lastCheckpoint(state) > stored);
        job.stop();
      }
      Cli.ok(
          SITE,
          "--site c --bounded --input",
          ofB,
          "--exchange",
          broker.address("exchange"),
          "--output",
          temp.resolve("c"));
      assertThat(effectOfItem(temp.resolve("b/model.json")))
          .isCloseTo(effectOfItem(STORED.resolve("kafka-job/model-b.json")), within(0.5));
      assertThat(effectOfItem(temp.resolve("c/model.json"))).isGreaterThan(10);
      assertThat(List.of("b", "c"))
          .allSatisfy(
              site ->
                  assertThat(
                          Cli.json(temp.resolve(site + "/model.json"))
                              .at("/settings/recipe")
                              .asInt())
                      .isOne());
    }
  }

  /** The peer's label was 50 higher with feature 5000 than with 6000, which alone this site saw. */
  @Test
  void aSitesMemoryStillHasTheEffectThatOnlyItsPeerKnew() throws IOException {
    SiteMemory memory =
        SiteMemory.read(
            SavedState.unpack(Files.readAllBytes(STORED.resolve("site-memory.bin"))), true);
    Network network =
        Network.of(
            Settings.of(
                Map.of(
                    "learner",
                    "auto",
                    "recipe",
                    "1",
                    "agents",
                    "2",
                    "features",
                    "a",
                    "gossip",
                    "sparse",
                    "dimension",
                    "10000"),
                LearnerSettings.ALL));
    AgentGroup agents = new Simulator(network, RuntimeConfig.DEFAULT, prediction -> {}).group();
    agents.adopt(memory.offsets());
    AgentModel saved = agents.report(0, true, false).model();
    Forecaster model =
        network.pipeline().engine().open(List.of(saved)).series(saved, saved.parts());
    IntToDoubleFunction scoreWith =
        feature ->
            model
                .forecast(Sample.sparse(0, new int[] {feature}, new double[] {1}, Double.NaN), 1)
                .prediction();
    assertThat(scoreWith.applyAsDouble(5000) - scoreWith.applyAsDouble(6000))
        .isCloseTo(50, within(0.5));
  }

  @Test
  void aNewJobStartsFromWhatWasLearned() throws IOException {
    Object[] job = {"simulate --agent-column shop", SALES, "--input", SHOPS, "--output"};
    Cli.ok(job, temp.resolve("warm"), "--start-from", STORED.resolve("kafka-job/state"));
    JsonNode first = Cli.json(Files.readAllLines(temp.resolve("warm/predictions.jsonl")).get(0));
    assertThat(first.path("loss").asDouble()).isLessThan(0.1 * first.path("label").asDouble());
  }
}
