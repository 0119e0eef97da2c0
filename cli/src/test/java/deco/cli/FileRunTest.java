package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.apache.flink.runtime.jobgraph.JobVertexID;
import org.apache.flink.streaming.api.graph.StreamGraphHasherV2;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(180)
class FileRunTest {
  @TempDir Path temp;

  @Test
  void flinkWritesWhatSimulateDoes() throws IOException {
    Path input = temp.resolve("samples.jsonl");
    Cli.ok("generate --samples 2011 --dimension 5 --output", input);
    Files.writeString(input, "not json\n{\"features\": [1, 2]}\n", StandardOpenOption.APPEND);
    Cli.ok("simulate --evaluate --batch 2 --input", input, "--output", temp.resolve("plain"));
    Cli.ok(
        "run --evaluate --batch 2 --parallelism 3 --input",
        input,
        "--output",
        temp.resolve("flink"));

    assertThat(Cli.sortedLines(temp.resolve("flink/predictions.jsonl")))
        .hasSize(2011)
        .isEqualTo(Cli.sortedLines(temp.resolve("plain/predictions.jsonl")));
    for (String file : List.of("metrics.jsonl", "rejected.jsonl")) {
      assertThat(temp.resolve("flink").resolve(file))
          .isNotEmptyFile()
          .hasSameTextualContentAs(temp.resolve("plain").resolve(file));
    }
    assertThat(Cli.json(temp.resolve("flink/summary.json")).get("wire_bytes").asLong())
        .isPositive();
    for (String file : List.of("summary.json", "model.json")) {
      assertThat(
              ((ObjectNode) Cli.json(temp.resolve("flink").resolve(file)))
                  .<JsonNode>without(List.of("settings", "wire_bytes")))
          .isEqualTo(
              ((ObjectNode) Cli.json(temp.resolve("plain").resolve(file)))
                  .without(List.of("settings", "wire_bytes")));
    }
    JsonNode rejected = Cli.json(Files.readAllLines(temp.resolve("flink/rejected.jsonl")).get(0));
    assertThat(rejected.get("place").asText()).isEqualTo("samples.jsonl, line 2012");
    assertThat(rejected.get("record").asText()).isEqualTo("not json");
  }

  @ParameterizedTest
  @ValueSource(strings = {"simulate", "run --parallelism 2"})
  void withoutPredictionsTheRestIsTheSameAndNoOldOnesStay(String command) throws IOException {
    Path input = temp.resolve("samples.jsonl");
    Path out = temp.resolve("out");
    Cli.ok("generate --samples 500 --dimension 3 --output", input);
    Cli.ok("simulate --learner auto --input", input, "--output", out);
    JsonNode agents = Cli.json(out.resolve("model.json")).required("agents");
    JsonNode loss = Cli.json(out.resolve("summary.json")).required("mean_loss");
    Cli.ok(
        command, "--learner auto --predictions none --overwrite --input", input, "--output", out);
    assertThat(out.resolve("predictions.jsonl")).doesNotExist();
    assertThat(Cli.json(out.resolve("model.json")).get("agents")).isEqualTo(agents);
    assertThat(Cli.json(out.resolve("summary.json")).get("mean_loss")).isEqualTo(loss);
  }

  @ParameterizedTest
  @ValueSource(strings = {"simulate", "run --parallelism 2"})
  void emptyInputEndsWithEmptyResults(String command) throws IOException {
    Cli.ok(
        command,
        "--evaluate --input",
        Files.createFile(temp.resolve("empty.libsvm")),
        "--output",
        temp);
    assertThat(temp.resolve("predictions.jsonl")).isEmptyFile();
    assertThat(Cli.json(temp.resolve("summary.json")).get("rounds").asLong(-1)).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"simulate", "run --parallelism 2"})
  void divergenceStopsTheRunBeforeAnyNumberOverflows(String command) throws IOException {
    Cli.ok("generate --output", temp.resolve("in.libsvm"));
    assertThat(
            Cli.refused(
                command,
                "--compressor top-k:1 --gamma 0.9 --input",
                temp.resolve("in.libsvm"),
                "--output",
                temp))
        .contains("gamma 0.9", "--gamma 0.1");
    assertThat(Files.readString(temp.resolve("predictions.jsonl")))
        .doesNotContain("NaN", "Infinity");
  }

  @Test
  void aSaturatedWagerLeavesEveryOutputFinite() throws IOException {
    Files.writeString(temp.resolve("in.libsvm"), "1e150 1:1e150\n".repeat(4000));
    Cli.ok("simulate --agents 2 --evaluate --input", temp.resolve("in.libsvm"), "--output", temp);
    for (String file :
        List.of("predictions.jsonl", "metrics.jsonl", "summary.json", "model.json")) {
      assertThat(Files.readString(temp.resolve(file))).doesNotContain("NaN", "Infinity");
    }
  }

  @Test
  void resultsAreNeverOverwrittenSilently() throws IOException {
    Path input = Files.writeString(temp.resolve("in.libsvm"), "1 1:1\n");
    Cli.ok("simulate --input", input, "--output", temp);
    Files.writeString(input, "1 1:1\n2 1:1\n");
    assertThat(Cli.refused("run --input", input, "--output", temp))
        .contains("already has", "--overwrite");
    assertThat(Files.readAllLines(temp.resolve("predictions.jsonl"))).hasSize(1);
    Cli.ok("simulate --overwrite --input", input, "--output", temp);
    assertThat(Files.readAllLines(temp.resolve("predictions.jsonl"))).hasSize(2);
  }

  @Test
  void namesStayTextInTheReport() throws IOException {
    Path input = Files.writeString(temp.resolve("in.libsvm"), "1 1:1\n2 1:1\n");
    Cli.ok("simulate --agents </script><img>,'onload='x --input", input, "--output", temp);
    assertThat(Files.readString(temp.resolve("report.html")))
        .contains("&lt;/script&gt;&lt;img&gt;")
        .doesNotContain("<img>", "'onload", " src=", " href=");
  }

  @Test
  void aCostlyScheduleIsAnnouncedFirst() throws IOException {
    Path input = Files.writeString(temp.resolve("in.libsvm"), "1 1:1\n".repeat(8));
    assertThat(
            Cli.ok("simulate --agents 2 --schedule linear:10 --input", input, "--output", temp)
                .err())
        .startsWith("This run's 4 rounds take 60 gossip substeps and send 4,440 bits.");
    assertThat(Cli.json(temp.resolve("summary.json")).get("payload_bits").asLong()).isEqualTo(4440);
  }

  @Test
  void stateThatCannotBeRestoredAndBadFlinkSettingsAreRefused() throws IOException {
    Object[] run = {
      "run --agents 3 --overwrite --input",
      CompatibilityTest.input(temp, 30),
      "--output",
      temp.resolve("out")
    };
    String from = "--flink.execution.state-recovery.path";
    assertThat(Cli.refused(run, from, temp.resolve("none")))
        .contains("Cannot read the checkpoint or savepoint");
    assertThat(
            Cli.refused(
                run,
                "--flink.pipeline.max-parallelism 64",
                from,
                CompatibilityTest.STORED.resolve("savepoint-deco-ef")))
        .contains("the maximum parallelism");
    assertThat(Cli.refused(run, from, CompatibilityTest.STORED.resolve("library-job/savepoint")))
        .contains("the kind of input or output");
    assertThat(Cli.refused(run, "--flink.execution.checkpointing.interval soon"))
        .contains("Flink refused", "'soon'");
    assertThat(Cli.refused(run, "--flink.state.backend.type paper"))
        .contains("Flink refused", "paper");
  }

  @ParameterizedTest
  @ValueSource(strings = {"checkpoints-after-tasks-finish.enabled", "create-subdir"})
  void aFlinkOptionThatWouldLoseOutputOrStateIsRefused(String option) throws IOException {
    Workload workload = Workload.of(temp, 4, 40, "");
    assertThat(
            Cli.refused(
                "run",
                workload.flags(),
                "--input",
                workload.file(),
                "--output",
                temp.resolve("out"),
                "--state",
                temp.resolve("state"),
                "--flink.execution.checkpointing." + option,
                "false"))
        .contains(
            "Cannot use Flink's execution.checkpointing."
                + option.replace(".enabled", "")
                + " false");
  }

  @ParameterizedTest
  @ValueSource(strings = {"deco-gossip", "deco-agents"})
  void aVertexOfTheLoopWithAnotherParallelismFailsByName(String uid) throws IOException {
    Workload workload = Workload.of(temp, 4, 400, "");
    JobVertexID vertex = new JobVertexID(StreamGraphHasherV2.generateUserSpecifiedHash(uid));
    assertThat(
            Cli.refused(
                "run --parallelism 2",
                workload.flags(),
                "--input",
                workload.file(),
                "--output",
                temp.resolve("out"),
                "--flink.pipeline.jobvertex-parallelism-overrides",
                vertex + ":1"))
        .contains("must have the same parallelism");
  }
}
