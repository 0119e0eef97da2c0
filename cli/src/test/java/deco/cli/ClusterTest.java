package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.cli.engine.Ports;
import deco.data.kafka.Topic;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The job jar on a JobManager and two TaskManagers, each in a JVM that has only Flink. */
class ClusterTest {
  private static final Path JAR = Cli.ROOT.resolve("jobs/target/deco-job.jar");
  private static final Pattern FLINK =
      Pattern.compile(
          "(flink-(?!connector-kafka|metrics-prom|runtime-web)|commons-(cli|io|lang3|text|compress|collections|math3)|kryo|minlog|objenesis|reflectasm"
              + "|javassist|snakeyaml-engine|slf4j-api|log4j-|lz4|snappy|jsr305|async-prof).*");

  @TempDir Path temp;

  private final List<Child> children = new ArrayList<>();

  @AfterEach
  void endChildren() {
    children.forEach(Child::close);
  }

  private Child flink(String main, Object... words) throws IOException {
    String classPath =
        Arrays.stream(Child.CLASS_PATH.split(File.pathSeparator))
            .filter(entry -> FLINK.matcher(Path.of(entry).getFileName().toString()).matches())
            .collect(Collectors.joining(File.pathSeparator));
    List<String> options = new ArrayList<>(Child.QUICK_START);
    options.add("-Dlog4j2.level=INFO");
    // Flink's own start scripts open these.
    Stream.of("util", "lang")
        .forEach(name -> options.add("--add-opens=java.base/java." + name + "=ALL-UNNAMED"));
    children.add(new Child(temp, options, classPath, "org.apache.flink." + main, words));
    return children.get(children.size() - 1);
  }

  private Child taskManager() throws IOException {
    return flink("runtime.taskexecutor.TaskManagerRunner", "--configDir", temp);
  }

  private Child broker(int port) throws IOException {
    Child broker = Child.deco(temp, "broker --port", port, "--dir", temp.resolve("kafka"));
    children.add(broker);
    broker.untilItSays("Kafka is ready");
    return broker;
  }

  private void configure() throws IOException {
    StringBuilder yaml = new StringBuilder();
    Stream.of(
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host",
            "rest.address",
            "rest.bind-address")
        .forEach(key -> yaml.append(key).append(": 127.0.0.1\n"));
    yaml.append("jobmanager.rpc.port: " + Ports.free() + "\nrest.port: " + Ports.free() + "\n")
        .append(
            """
            heartbeat.interval: 1s
            taskmanager.numberOfTaskSlots: 1
            taskmanager.cpu.cores: 1
            taskmanager.memory.task.heap.size: 256m
            taskmanager.memory.task.off-heap.size: 32m
            taskmanager.memory.framework.heap.size: 128m
            taskmanager.memory.framework.off-heap.size: 128m
            taskmanager.memory.managed.size: 16m
            taskmanager.memory.network.min: 32m
            taskmanager.memory.network.max: 32m
            taskmanager.memory.jvm-metaspace.size: 256m
            taskmanager.memory.jvm-overhead.min: 192m
            taskmanager.memory.jvm-overhead.max: 192m
            """);
    Files.writeString(temp.resolve("config.yaml"), yaml);
  }

  @Test
  void theJarHoldsNeitherFlinkNorTheBrokerNorTheCommandLine() throws IOException {
    try (ZipFile jar = new ZipFile(JAR.toFile())) {
      List<String> names = jar.stream().map(ZipEntry::getName).toList();
      assertThat(names).contains("deco/jobs/ClusterMain.class");
      assertThat(
              names.stream()
                  .filter(
                      name ->
                          name.matches(
                              "(org/apache/flink/(runtime|core|api|streaming/(api|runtime))|kafka|scala|picocli|deco/cli|org/slf4j)/.*class")))
          .isEmpty();
    }
  }

  @Test
  void survivesAKilledTaskManagerAndARestartedBroker() throws Exception {
    Workload workload = Workload.of(temp, 20, 18_000, "");
    configure();
    Child jobManager =
        flink("runtime.entrypoint.StandaloneSessionClusterEntrypoint", "--configDir", temp);
    Child doomed = taskManager();
    taskManager();
    int port = Ports.free();
    Child broker = broker(port);
    Topic in = new Topic("127.0.0.1:" + port, "in", Map.of());
    Topic out = new Topic(in.servers(), "out", Map.of());
    Kafka.write(in, 4, workload, workload.samples().subList(0, 4000));
    Object[] job = {
      JAR,
      workload.flags(),
      "--checkpoint-interval 300ms --state",
      temp.resolve("state"),
      "--input",
      in,
      "--output",
      out
    };
    Child client = flink("client.cli.CliFrontend", "run -d -p 2", job);
    client.endsWith(0);

    try (Kafka.Tail predictions = new Kafka.Tail(out)) {
      jobManager.until(() -> predictions.count() > 0);
      Kafka.write(in, 4, workload, workload.samples().subList(4000, 8000));
      doomed.close();
      taskManager();
      Kafka.write(in, 4, workload, workload.samples().subList(8000, 12_000));
      jobManager.until(() -> predictions.step() > 8000);
      Kafka.write(in, 4, workload, workload.samples().subList(12_000, 16_000));
      broker.close();
      broker(port);
      jobManager.until(() -> predictions.count() >= 16_000);

      String id = client.output().replaceFirst("(?s).*with JobID (\\w+).*", "$1");
      Child stop =
          flink("client.cli.CliFrontend", "stop --savepointPath", temp.resolve("savepoints"), id);
      stop.endsWith(0);
      Kafka.write(in, 4, workload, workload.samples().subList(16_000, 18_000));
      flink(
              "client.cli.CliFrontend",
              "run -d -p 1 -s",
              Path.of(stop.output().replaceFirst("(?s).*Path: file:([^\\n]*).*", "$1")),
              job)
          .endsWith(0);
      jobManager.until(() -> predictions.count() >= 18_000);
    }
    assertThat(jobManager.output()).contains("to RESTARTING");
    workload.assertPredicted(Kafka.read(out));
  }
}
