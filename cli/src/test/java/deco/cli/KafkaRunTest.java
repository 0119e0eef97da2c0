package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.kafka.Topic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(180)
class KafkaRunTest {
  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({"1,20,1,2003", "2,20,3,2003", "4,20,32,2003", "2,1,2,50", "4,2,1,51", "2,20,2,0"})
  void predictsAsSimulateDoes(int parallelism, int agents, int partitions, int count)
      throws Exception {
    Workload workload = Workload.of(temp, agents, count, "--gamma 0.5");
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Kafka.write(in, partitions, workload, workload.samples());

    Cli result =
        Cli.ok(
            "run --bounded",
            workload.flags(),
            "--parallelism",
            parallelism,
            "--input",
            in,
            "--output",
            out);

    workload.assertPredicted(Kafka.read(out));
    assertThat(Cli.json(result.out()).get("mean_loss"))
        .isEqualTo(Cli.json(workload.file().resolveSibling("summary.json")).get("mean_loss"));
    assertThat(Kafka.read(Kafka.beside(out, "metrics")))
        .isEqualTo(Cli.sortedLines(workload.file().resolveSibling("metrics.jsonl")));
    assertThat(Kafka.read(Kafka.beside(out, "models"))).isNotEmpty();
  }

  @Test
  void partitionsThatRunAheadArePausedAndNoneIsStarved() throws Exception {
    Workload workload = Workload.of(temp, 8, 120_000, "--gamma 0.5");
    Topic in = Kafka.newTopic();
    Kafka.write(in, 8, workload, workload.samples());
    // All samples together are 13 MB, so the run ends only if most wait in Kafka.
    Cli.ok(
        "run --bounded --buffer-limit 2MB --parallelism 2",
        workload.flags(),
        "--input",
        in,
        "--output",
        temp.resolve("out"));
    workload.assertPredicted(Cli.sortedLines(temp.resolve("out/predictions.jsonl")));
  }

  @Test
  void badRecordsAreRejectedWithTheirPlaceAndTheJobGoesOn() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 2);
    Topic out = Kafka.newTopic();
    try (KafkaProducer<String, String> producer = Kafka.producer(in)) {
      for (String bad :
          Arrays.asList(
              "{oops",
              null,
              "{\"features\":[1],\"label\":1}",
              "{\"features\":[1,1e999],\"label\":1}",
              "{\"agent\":\"west\",\"features\":[1,2],\"label\":1}",
              "\2".repeat(900_000))) {
        producer.send(new ProducerRecord<>(in.name(), 0, null, bad));
      }
      producer.send(
          new ProducerRecord<>(
              in.name(), 0, "south", "{\"id\":\"key\",\"features\":[1,2],\"label\":1}"));
      producer.send(
          new ProducerRecord<>(in.name(), 1, null, "{\"id\":7,\"features\":[1,2],\"label\":1}"));
      producer.send(
          new ProducerRecord<>(
              in.name(), 1, "south", "{\"agent\":0,\"id\":\"field\",\"features\":[1,2]}"));
    }
    assertThat(
            Cli.ok(
                    "run --bounded --agents north,east,south --dimension 2 --input",
                    in,
                    "--output",
                    out)
                .err())
        .containsOnlyOnce(
            "Warning: Refused topic " + in.name() + ", partition 0, offset 0: not JSON");

    assertThat(Kafka.read(out))
        .map(Cli::json)
        .map(line -> line.get("agent").asText() + " " + line.get("id"))
        .containsExactly("east 7", "north \"field\"", "south \"key\"");
    List<JsonNode> rejected =
        Kafka.read(Kafka.beside(out, "rejected")).stream().map(Cli::json).toList();
    List<String> reasons =
        List.of(
            "not JSON",
            "the value is null",
            "wrong length",
            "not finite",
            "unknown agent 'west'",
            "not JSON");
    assertThat(rejected).hasSameSizeAs(reasons);
    for (int offset = 0; offset < reasons.size(); offset++) {
      assertThat(rejected.get(offset).get("place").asText())
          .isEqualTo("topic " + in.name() + ", partition 0, offset " + offset);
      assertThat(rejected.get(offset).get("reason").asText()).contains(reasons.get(offset));
    }
    assertThat(rejected.get(0).get("record").asText()).isEqualTo("{oops");
    assertThat(rejected.get(5).get("truncated").asBoolean()).isTrue();
  }

  @Test
  void generateFeedsTheJobThatAConfigurationDescribes() throws Exception {
    Topic in = Kafka.newTopic();
    Cli.ok(
        "generate --samples 7 --config",
        Files.writeString(
            temp.resolve("job.yaml"),
            "input: " + in + "\noutput: " + Kafka.newTopic() + "\ndimension: 2\n"));
    assertThat(Kafka.read(in))
        .hasSize(7)
        .allMatch(sample -> Cli.json(sample).get("features").size() == 2);
  }

  @Test
  void aWrongBrokerOrTopicGetsOneMessage() throws Exception {
    Topic missing = Kafka.newTopic();
    assertThat(
            Cli.refused(
                "run --dimension 2 --kafka.request.timeout.ms 30000 --input",
                missing,
                "--output",
                temp))
        .contains("'" + missing.name() + "' does not exist");
    assertThat(
            Cli.refused(
                "run --dimension 2 --input kafka://127.0.0.1:"
                    + ReservedPorts.next()
                    + "/in --kafka.default.api.timeout.ms 1000 --output",
                temp))
        .contains("No Kafka broker answered", "within 1000 ms");
    assertThat(Cli.refused("run --dimension 2 --input", missing, "--output", missing))
        .contains("its own output");
  }
}
