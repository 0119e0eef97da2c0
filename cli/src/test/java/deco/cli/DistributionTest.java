package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import deco.core.Model;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The manual's steps on a Flink distribution with two TaskManagers, through its own scripts. */
@Tag("long")
@EnabledIfSystemProperty(named = "deco.flink", matches = ".+")
class DistributionTest {
  @TempDir Path temp;

  private final Path home = Path.of(System.getProperty("deco.flink", "")).toAbsolutePath();

  /** The configuration, the logs and the process ids are the test's own. */
  @BeforeEach
  void startCluster() throws IOException {
    for (String name : List.of("config.yaml", "log4j.properties", "log4j-cli.properties")) {
      Files.copy(home.resolve("conf").resolve(name), temp.resolve(name));
    }
    Files.writeString(temp.resolve("workers"), "localhost\nlocalhost\n");
    Files.writeString(
        temp.resolve("config.yaml"),
        """

        jobmanager.rpc.port: %s
        rest.port: %s
        rest.bind-address: localhost
        sql-gateway.endpoint.rest.bind-address: localhost
        io.tmp.dirs: %s
        heartbeat.interval: 1s
        """
            .formatted(ReservedPorts.next(), ReservedPorts.next(), temp),
        StandardOpenOption.APPEND);
    Files.createDirectory(temp.resolve("log"));
    script("start-cluster.sh");
  }

  @AfterEach
  void stopCluster() throws IOException {
    script("taskmanager.sh stop-all");
    script("jobmanager.sh stop-all");
  }

  /** Runs a script of the distribution, and returns what it said. */
  private String script(Object... words) throws IOException {
    String line =
        "env FLINK_CONF_DIR=\"$PWD\" FLINK_LOG_DIR=\"$PWD/log\" FLINK_PID_DIR=\"$PWD\" FLINK_IDENT_STRING=deco '%s'/bin/%s"
            .formatted(
                home,
                Cli.split(words).stream()
                    .map(word -> "'" + word + "'")
                    .collect(Collectors.joining(" ")));
    try (Child script = new Child(temp, line)) {
      script.endsWith(0);
      return script.output();
    }
  }

  private String logs() throws IOException {
    StringBuilder all = new StringBuilder();
    try (Stream<Path> files = Files.list(temp.resolve("log"))) {
      for (Path file : files.toList()) {
        all.append(Files.readString(file));
      }
    }
    return all.toString();
  }

  @Test
  void aJobSurvivesAKilledTaskManagerAndResumesAfterAStop() throws Exception {
    Workload workload = Workload.of(temp, 6, 3000, "");
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Path state = temp.resolve("state");
    Path file =
        Files.writeString(
            temp.resolve("job.yaml"),
            "input: %s\noutput: %s\nstate: %s\ncheckpoint-interval: 1s\n"
                .formatted(in, out, state));
    Object[] run = {"flink run -d -p 2", Cluster.JAR, "--config", file, workload.flags()};

    try (Kafka.Tail predictions = new Kafka.Tail(out)) {
      Kafka.write(in, 3, workload, workload.samples().subList(0, 1200));
      String id = script(run).replaceFirst("(?s).*with JobID (\\w+).*", "$1");
      awaitCount(predictions, 1200);

      String pid = Files.readAllLines(temp.resolve("flink-deco-taskexecutor.pid")).get(0);
      ProcessHandle.of(Long.parseLong(pid)).orElseThrow().destroyForcibly();
      script("taskmanager.sh start");
      Kafka.write(in, 3, workload, workload.samples().subList(1200, 2400));
      awaitCount(predictions, 2400);

      script("flink stop --savepointPath", state.resolve("checkpoints/stopped"), id);
      Kafka.write(in, 3, workload, workload.samples().subList(2400, 3000));
      id = script(run).replaceFirst("(?s).*with JobID (\\w+).*", "$1");
      awaitCount(predictions, 3000);
      script("flink cancel", id);
    }
    workload.assertPredicted(Kafka.read(out));
    assertThat(logs().lines())
        .anyMatch(line -> line.contains("to RESTARTING"))
        .anyMatch(line -> line.contains("Attempting to resume transaction"))
        .noneMatch(line -> line.contains("data loss"));
  }

  private static void awaitCount(Kafka.Tail predictions, int count) {
    await()
        .atMost(RunningCommand.PATIENCE)
        .pollInSameThread()
        .until(() -> predictions.count() >= count);
  }

  @Test
  void theSqlClientScoresTheManualsExampleAsTheLibraryDoes() throws Exception {
    Stream<String> flats =
        new Random(1)
            .ints(1000, 30, 130)
            .mapToObj(
                area ->
                    area + (area % 3 == 0 ? ",north," + (3 * area + 50) : ",south," + 3 * area));
    Path table =
        Files.write(
            temp.resolve("flats.csv"),
            Stream.concat(Stream.of("area,district,price"), flats).toList());
    Cli.ok("simulate --label price --learner auto --input", table, "--output", temp.resolve("out"));
    Path sql =
        Files.writeString(
            temp.resolve("flats.sql"),
            "SET 'sql-client.execution.result-mode' = 'tableau';\nADD JAR '%s';\n%s"
                .formatted(
                    Cli.ROOT.resolve("sql/target/deco-sql.jar"),
                    ManualPage.read("docs/sql.md").text().split("```(sql)?")[1]));

    String said = script("sql-client.sh -hist history -f", sql);

    Map<String, Double> scores =
        Pattern.compile("\\+I \\| +(\\d) \\| +([\\d.]+) \\|")
            .matcher(said)
            .results()
            .collect(Collectors.toMap(row -> row.group(1), row -> Double.valueOf(row.group(2))));
    Model library = Model.read(temp.resolve("out/model.json"));
    assertThat(scores)
        .as(said)
        .isEqualTo(
            Map.of(
                "1", library.predict(Map.of("area", 40, "district", "north")),
                "2", library.predict(Map.of("area", 120, "district", "south"))));
    assertThat(scores.get("1")).isCloseTo(170, within(10.0));
  }
}
