package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import deco.core.Model;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.io.infer.DataTopic;
import deco.io.infer.JobNeeds;
import deco.io.json.Json;
import deco.io.kafka.KafkaRecordParser;
import deco.io.kafka.Topic;
import deco.io.record.RecordDecoder;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import java.io.File;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class JsonTopicTest {
  @TempDir Path temp;

  private final Random random = new Random(7);

  @Test
  void aTopicOfMonthsListsThoseThatItHasNotSeenYet() throws Exception {
    Topic topic = Kafka.newTopic();
    Kafka.writeValues(
        topic,
        IntStream.rangeClosed(1, 4)
            .mapToObj(
                month ->
                    ("{\"at\":\"2024-0" + month + "-01\",\"price\":" + 10 * month + "}")
                        .getBytes(UTF_8))
            .toList());
    Settings given =
        Flags.read(Cli.split("--learner auto --label price --time-column at"), JobSettings.ALL);

    Settings chosen = new DataTopic(topic, given, note -> {}).inspect(false, JobNeeds.NONE);

    assertThat(Schema.featureNames(chosen)).hasSize(12).contains("month(at)=Jan", "month(at)=Dec");
  }

  private Path sales() throws IOException {
    List<String> lines = new ArrayList<>(List.of("id;store;area;zone;at;note;price"));
    for (int i = 0; i < 600; i++) {
      int area = 30 + random.nextInt(100);
      String zone = List.of("north", "old town", "NA", "").get(random.nextInt(4));
      lines.add(
          "r"
              + i
              + ";"
              + (5 + 7 * (i % 3))
              + ";"
              + (i % 11 == 0 ? "n/a" : area + ",5")
              + ";"
              + zone
              + ";"
              + LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(i / 3)
              + ";n"
              + i
              + ";"
              + (i % 50 == 7 ? "" : 3 * area + 10 * zone.length()));
    }
    return Files.write(temp.resolve("sales.csv"), lines);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--learner auto",
        "--learner auto --agent-column store --time-column at",
        "--learner adaptive --agents 4"
      })
  void aTableItsRowsInAFileAndItsRowsInATopicGiveTheSameModel(String learner) throws Exception {
    String flags = learner + " --label price";
    Path table = sales();
    Topic topic = Kafka.newTopic();
    Cli.ok("generate --rows", flags, "--input", table, "--output", temp.resolve("rows.jsonl"));
    Kafka.writeValues(topic, Collections.<byte[]>singletonList(null));
    Kafka.writeValues(
        topic,
        Files.readAllLines(temp.resolve("rows.jsonl")).stream()
            .map(line -> line.replaceAll("\"(area|zone)\":null,", "").getBytes(UTF_8))
            .toList());
    Cli.ok("simulate", flags, "--input", table, "--output", temp.resolve("table"));
    Cli.ok(
        "simulate", flags, "--input", temp.resolve("rows.jsonl"), "--output", temp.resolve("file"));
    Cli.ok("run --bounded", flags, "--input", topic, "--output", temp.resolve("topic"));

    JsonNode expected = Cli.json(temp.resolve("table/model.json"));
    String scores = Cli.ok("predict --model", temp.resolve("table"), "--input", table).out();
    assertThat(expected.path("samples").asInt()).isEqualTo(588);
    for (String run : List.of("table", "file", "topic")) {
      JsonNode model = Cli.json(temp.resolve(run + "/model.json"));
      Stream.of("features", "network", "agents", "mean_loss")
          .forEach(
              key -> assertThat(model.get(key)).as(run + " " + key).isEqualTo(expected.get(key)));
      assertThat(
              Cli.ok("predict --model", temp.resolve(run), "--input", temp.resolve("rows.jsonl"))
                  .out())
          .isEqualTo(scores);
    }
    Map<String, Object> first =
        new ObjectMapper()
            .readValue(
                Files.readAllLines(temp.resolve("rows.jsonl")).get(0), new TypeReference<>() {});
    double score = Double.parseDouble(scores.lines().findFirst().orElseThrow());
    assertThat(Model.read(temp.resolve("topic/model.json")).predict(first)).isEqualTo(score);
    int port = ReservedPorts.next();
    try (Background server =
        new Background("serve --model", temp.resolve("topic/model.json"), "--port", port)) {
      server.until(() -> Http.text(port, "/ready").contains("samples"));
      assertThat(
              Cli.json(
                      Http.send(port, "POST", "/predict", new String(Json.line(first), UTF_8))
                          .body())
                  .path("prediction")
                  .asDouble())
          .isEqualTo(score);
      assertThat(Http.send(port, "POST", "/predict", "{\"aera\":1}").body())
          .contains("none of the model's columns");
    }
  }

  @Test
  void generateWritesRowsToATopicAndAnOlderLearnerWarnsOfALaterField() throws Exception {
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    assertThat(
            Cli.ok(
                    "generate --rows --label price --agents 2 --partitions 2 --input",
                    sales(),
                    "--output",
                    in)
                .out())
        .contains("600 rows", "--label 'price'");
    try (Kafka.Tail predictions = new Kafka.Tail(out);
        Background job =
            new Background(
                "run --learner adaptive --agents 2 --rounds arrival --label price --input",
                in,
                "--output",
                out)) {
      job.until(() -> predictions.count() == 600);
      Kafka.writeValues(
          in, List.of("{\"area\":1,\"note\":\"x\",\"floor\":3,\"price\":2}".getBytes(UTF_8)));
      job.untilItSays("did not have the field 'floor'");
      assertThat(job.output()).doesNotContain("the field 'note'");
      job.stop();
    }
  }

  /**
   * Returns a line for each change, as kcat takes it: a key, a bar, and the value, which is empty
   * for a tombstone.
   */
  private List<String> changes() {
    String row =
        "{'type':'struct','field':'after','fields':[{'type':'int32','field':'id'},{'type':'double','field':'area'},"
            + "{'type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'},'field':'price'},{'type':'int32','name':'io.debezium.time.Date','field':'day'}]}";
    String envelope =
        "{'id':%d}|{'schema':{'type':'struct','fields':["
            + row
            + "]},'payload':{'before':null,'after':%s,'source':{'table':'flats','lsn':%1$d},'op':'%s','ts_ms':1}}";
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < 1500; i++) {
      int area = 30 + random.nextInt(100);
      String price =
          Base64.getEncoder().encodeToString(BigInteger.valueOf(300L * area).toByteArray());
      lines.add(
          envelope.formatted(
              i,
              "{'id':%d,'area':%s,'price':'%s','day':%d}"
                  .formatted(i, i == 700 ? "'large'" : area, price, 19_000 + i % 2),
              List.of("r", "c", "u").get(i % 3)));
      if (i % 100 == 0) {
        lines.addAll(List.of(envelope.formatted(i, "null", "d"), "{'id':" + i + "}|"));
      }
    }
    return lines.stream().map(line -> line.replace('\'', '"')).toList();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void oneCommandLearnsDebeziumsChanges(boolean withKcat) throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    if (withKcat) {
      assumeTrue(
          Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
              .anyMatch(directory -> Files.isExecutable(Path.of(directory, "kcat"))),
          "kcat is not installed");
      Path lines = Files.write(temp.resolve("changes"), changes());
      assertThat(
              new ProcessBuilder(
                      Cli.split("kcat -P -Z -K| -b", in.servers(), "-t", in.name(), "-l", lines))
                  .inheritIO()
                  .start()
                  .waitFor())
          .isZero();
    } else {
      Kafka.writeValues(
          in,
          changes().stream()
              .map(
                  line ->
                      line.endsWith("|")
                          ? null
                          : line.substring(line.indexOf('|') + 1).getBytes(UTF_8))
              .toList());
    }
    Cli run =
        Cli.ok(
            "run --bounded --learner auto --label price --input",
            in,
            "--output",
            temp.resolve("out"));

    assertThat(run.out())
        .contains(
            "1,499 learned",
            "1 rejected, 30 deletes, tombstones or heartbeats passed over",
            "'area', 'weekday(day)=Sat', 'weekday(day)=Sun'");
    assertThat(
            Model.read(temp.resolve("out/model.json"))
                .predict(Map.of("area", "100", "day", "2022-01-08")))
        .isCloseTo(300, within(10.0));
    JsonNode rejected = Cli.json(temp.resolve("out/rejected.jsonl"));
    assertThat(rejected.path("reason").asText()).contains("the field 'area' has 'large'");
    assertThat(Cli.json(rejected.path("record").asText()).at("/payload/after/id").asInt())
        .isEqualTo(700);
  }

  @Test
  void aLabelThatNoRowHasIsReported() {
    List<String> warnings = new ArrayList<>();
    KafkaRecordParser parser =
        new KafkaRecordParser(
            Schema.of(
                Settings.defaults()
                    .with(RowSettings.LABEL, "prize")
                    .with(LearnerSettings.FEATURES, "area")),
            RecordDecoder.PLAIN,
            warnings::add);
    IntStream.range(0, 3000)
        .forEach(
            i ->
                parser.parse(
                    new ConsumerRecord<>(
                        "t", 0, i, null, "{\"area\":1,\"price\":2}".getBytes(UTF_8))));
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("has the label 'prize'", "'area', 'price'");
  }
}
