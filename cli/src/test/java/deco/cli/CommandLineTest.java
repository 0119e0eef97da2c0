package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.input.Settings;
import deco.jobs.config.Flags;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
  @TempDir Path temp;

  @Test
  void eachCommandsHelpHasAnExampleWhoseFlagsItTakes() {
    for (Command command : Commands.ALL) {
      assertThat(Cli.ok(command.name(), "--help").out())
          .contains("Example:", "deco " + command.name());
      List<String> words =
          Cli.split(
              command.example().replace("\\%n", "").substring(("deco " + command.name()).length()));
      Settings example = Flags.read(words, command.settings());
      assertThat(command.settings().stream().filter(example::has).map(example::get)).isNotEmpty();
    }
    assertThat(Cli.ok("completion").out()).contains("--compressor", "complete -F");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "simulte | Did you mean simulate?",
        "simulate --agnets 3 | Did you mean agents?",
        "simulate --output out | input is missing",
        "simulate --input none.csv --output out | no such file",
        "simulate --input | --input",
        "simulate --input x.csv --output out --buffer-limit lots | such as 64MB",
        "--agents 3 plan | The command comes first",
        "plan --agents 1,000 | digits alone",
        "plan --agents 2O | digits alone",
        "simulate --input x.csv --output - | expected a path",
        "simulate --evaluate --agnets 3 | Did you mean agents?",
        "simulate data.csv | Each value follows its flag",
        "experiment | libsvm, synthetic",
        "run --input kafka://host/in --output out | kafka://host:port/topic",
        "run --input kafka://127.0.0.1:1/in --output out | dimension is missing",
        "plan --config none.yaml | no such file",
        "predict --model none.json --input x | no such file",
        "bench --cases fast --output out | the cases are"
      })
  void aMistakeGetsOneLineWithItsFix(String line, String message) {
    assertThat(Cli.refused(line)).startsWith("deco: ").contains(message);
  }

  @Test
  void aKafkaFlagMayFollowASwitchAndIsCheckedForTypos() throws IOException {
    Path input = Files.writeString(temp.resolve("in.libsvm"), "1 1:1\n");
    assertThat(
            Cli.ok(
                    "simulate --evaluate --kafka.auto.ofset.reset latest --kafka.acks all --input",
                    input,
                    "--output",
                    temp)
                .err()
                .lines())
        .containsExactly(
            "Warning: Kafka has no setting 'auto.ofset.reset'. Did you mean"
                + " kafka.auto.offset.reset?");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void resultsThatCannotBeWrittenAreAFailure() throws Exception {
    Process plan =
        new ProcessBuilder(
                Cli.split(
                    Path.of(System.getProperty("java.home"), "bin", "java"),
                    "-cp",
                    Path.of(Child.CLASS_PATH),
                    Main.class.getName(),
                    "plan --gamma 0.5"))
            .redirectOutput(Path.of("/dev/full").toFile())
            .start();
    assertThat(plan.errorReader().lines())
        .singleElement()
        .asString()
        .startsWith("deco: Cannot write to standard output");
    assertThat(plan.waitFor()).isOne();
  }

  @Test
  void aTakenPortIsNamed() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(Cli.refused("broker --port", taken.getLocalPort()))
          .contains(":" + taken.getLocalPort(), "another --port");
    }
  }

  @Test
  void flagsWinOverTheFileAndUnknownKeysAreRefused() throws IOException {
    Path config =
        Files.writeString(
            temp.resolve("job.yaml"), "agents: [a, b, 'c, d']\ndimension: 4\nstate: elsewhere\n");
    JsonNode plan = Cli.json(Cli.ok("plan --json --dimension 9 --config", config).out());
    assertThat(List.of(plan.get("agents").asInt(), plan.get("dimension").asInt()))
        .containsExactly(3, 9);
    assertThat(Cli.refused("plan --config", Files.writeString(config, "grahp: ring\n")))
        .contains("job.yaml", "Did you mean graph?");
    assertThat(Cli.refused("plan --config", Files.writeString(config, "seed: 1\nseed: 2\n")))
        .contains("line 2", "twice");
  }

  @Test
  @Timeout(180)
  void theDemoLearnsAndLeavesAReport() throws IOException {
    Cli demo = Cli.ok("demo --output", temp);
    assertThat(demo.out())
        .contains("60,000 learned in 3,000 rounds", "9.7 times fewer", "samples a second");
    assertThat(demo.err()).contains("round     1", "round  3000");
    assertThat(Files.readAllLines(temp.resolve("predictions.jsonl"))).hasSize(60_000);
    assertThat(temp.resolve("report.html")).content().contains("\"title\":\"Regret\"");
  }

  @Test
  @Tag("long")
  @Timeout(300)
  void theBenchmarkWritesARatioForEachCase() throws IOException {
    Cli.ok(
        "bench --window 20ms --repeats 1 --cases"
            + " loop,auto_kafka_batch32,sparse_dimension,latency_p99 --output",
        temp);
    assertThat(Cli.json(temp.resolve("bench.json")).get("ratios").properties())
        .allMatch(ratio -> ratio.getValue().asDouble() > 0)
        .extracting(Map.Entry::getKey)
        .containsExactly("loop", "auto_kafka_batch32", "sparse_dimension", "latency_p99");
    Cli.ok(
        "bench --window 20ms --repeats 1 --sweep substeps=1,2 --sweep batch=1,2 --overwrite"
            + " --output",
        temp);
    assertThat(Files.readString(temp.resolve("report.html"))).contains("By substeps", "By batch");
  }
}
