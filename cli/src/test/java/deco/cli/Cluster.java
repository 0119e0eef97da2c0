package deco.cli;

import deco.cli.engine.Ports;
import deco.io.kafka.Topic;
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

/**
 * A JobManager and two TaskManagers, each in a JVM that has only Flink, and a broker in another.
 */
final class Cluster implements AutoCloseable {
  static final Path JAR = Cli.ROOT.resolve("jobs/target/deco-job.jar");

  private static final Pattern FLINK =
      Pattern.compile(
          "(flink-(?!connector-kafka|metrics-prom|runtime-web)|commons-(cli|io|lang3|text|compress|collections|math3)|kryo|minlog|objenesis|reflectasm"
              + "|javassist|snakeyaml-engine|slf4j-api|log4j-|lz4|snappy|jsr305|async-prof).*");

  private final Path directory;
  private final int brokerPort = Ports.free();
  private final List<Child> children = new ArrayList<>();
  private final Child[] taskManagers = new Child[2];
  private Child jobManager;
  private Child broker;

  Cluster(Path directory) throws IOException {
    this.directory = directory;
  }

  void start(int slotsOfEach) throws IOException {
    configure(slotsOfEach);
    startJobManager();
    startTaskManager(0);
    startTaskManager(1);
    startBroker();
  }

  private void configure(int slots) throws IOException {
    StringBuilder yaml = new StringBuilder();
    Stream.of(
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host",
            "rest.address",
            "rest.bind-address")
        .forEach(key -> yaml.append(key).append(": 127.0.0.1\n"));
    yaml.append("taskmanager.numberOfTaskSlots: " + slots + "\n")
        .append("jobmanager.rpc.port: " + Ports.free() + "\nrest.port: " + Ports.free() + "\n")
        .append(
            """
            heartbeat.interval: 1s
            taskmanager.load-balance.mode: SLOTS
            restart-strategy.exponential-delay.max-backoff: 2s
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
    Files.writeString(directory.resolve("config.yaml"), yaml);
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
    children.add(new Child(directory, options, classPath, "org.apache.flink." + main, words));
    return children.get(children.size() - 1);
  }

  private void startJobManager() throws IOException {
    jobManager =
        flink("runtime.entrypoint.StandaloneSessionClusterEntrypoint", "--configDir", directory);
  }

  private void startTaskManager(int which) throws IOException {
    taskManagers[which] = flink("runtime.taskexecutor.TaskManagerRunner", "--configDir", directory);
  }

  private void startBroker() throws IOException {
    broker =
        Child.deco(directory, "broker --port", brokerPort, "--dir", directory.resolve("kafka"));
    children.add(broker);
    broker.untilItSays("Kafka is ready");
  }

  Topic topic(String name) {
    return new Topic("127.0.0.1:" + brokerPort, name, Map.of());
  }

  Child jobManager() {
    return jobManager;
  }

  /** Runs Flink's command-line client, and returns what it said. */
  String client(Object... words) throws IOException {
    Child client = flink("client.cli.CliFrontend", words);
    client.endsWith(0);
    return client.output();
  }

  /** Kills a TaskManager, and starts another in its place. */
  void killTaskManager(int which) throws IOException {
    taskManagers[which].close();
    startTaskManager(which);
  }

  /** Kills the JobManager, and starts another, which knows of no job. */
  void killJobManager() throws IOException {
    jobManager.close();
    startJobManager();
  }

  /** Kills the broker, and starts it again on its data. */
  void killBroker() throws IOException {
    broker.close();
    startBroker();
  }

  @Override
  public void close() {
    children.forEach(Child::close);
  }
}
