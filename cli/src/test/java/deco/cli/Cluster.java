package deco.cli;

import deco.io.kafka.Topic;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
              + "|frocksdbjni|javassist|snakeyaml-engine|slf4j-api|log4j-|lz4|snappy|jsr305|async-prof).*");

  private final Path directory;
  private final int restPort = ReservedPorts.next();
  private final List<Child> children = new ArrayList<>();
  private final Child[] taskManagers = new Child[2];
  private Child jobManager;
  private final BrokerProcess broker;
  private Pattern alsoInLib = FLINK;
  private String moreConfiguration = "";

  Cluster(Path directory) throws IOException {
    this.directory = directory;
    broker = new BrokerProcess(directory);
  }

  /** Puts more jars on the class path of the JVMs that start from now on. */
  void addToLib(String names) {
    alsoInLib = Pattern.compile(names);
  }

  /** Adds a line to the cluster's configuration, before it starts. */
  void configure(String line) {
    moreConfiguration += line + "\n";
  }

  void start(int slotsOfEach) throws IOException {
    writeConfiguration(slotsOfEach);
    startJobManager();
    startTaskManager(0);
    startTaskManager(1);
    broker.start();
  }

  private void writeConfiguration(int slots) throws IOException {
    StringBuilder yaml = new StringBuilder(moreConfiguration);
    Stream.of(
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host",
            "rest.address",
            "rest.bind-address")
        .forEach(key -> yaml.append(key).append(": 127.0.0.1\n"));
    yaml.append("taskmanager.numberOfTaskSlots: " + slots + "\n")
        .append("jobmanager.rpc.port: " + ReservedPorts.next() + "\nrest.port: " + restPort + "\n")
        .append(
            """
            heartbeat.interval: 1s
            jobmanager.adaptive-scheduler.executing.cooldown-after-rescaling: 0s
            jobmanager.adaptive-scheduler.submission.resource-stabilization-timeout: 1s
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
            .filter(
                entry ->
                    Stream.of(FLINK, alsoInLib)
                        .anyMatch(
                            names ->
                                names.matcher(Path.of(entry).getFileName().toString()).matches()))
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

  /**
   * Starts a cluster in application mode, with the job's jar, as {@code standalone-job.sh} does.
   */
  Child startApplication(Object... words) throws IOException {
    writeConfiguration(1);
    jobManager =
        flink(
            "container.entrypoint.StandaloneApplicationClusterEntryPoint",
            "--configDir",
            directory,
            "--jars",
            JAR.toUri(),
            words);
    startTaskManager(0);
    return jobManager;
  }

  BrokerProcess broker() {
    return broker;
  }

  List<Child> taskManagers() {
    return List.of(taskManagers);
  }

  int restPort() {
    return restPort;
  }

  Topic topic(String name) {
    return broker.topic(name);
  }

  /** Submits a job, and returns its id. */
  String submit(Object... words) throws IOException {
    return client("run -d", words).replaceFirst("(?s).*with JobID (\\w+).*", "$1");
  }

  /** Submits a job that must be refused, and returns what the client said. */
  String refused(Object... words) throws IOException {
    Child client = flink("client.cli.CliFrontend", "run -d", words);
    client.endsWith(1);
    return client.output();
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
    broker.kill();
    broker.start();
  }

  @Override
  public void close() {
    children.forEach(Child::close);
    broker.close();
  }
}
