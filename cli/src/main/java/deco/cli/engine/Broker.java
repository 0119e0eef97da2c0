package deco.cli.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Texts;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.Server;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.properties.MetaPropertiesEnsemble;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.raft.QuorumConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A real single-node Apache Kafka in KRaft mode, on loopback. */
public final class Broker implements AutoCloseable {
  private static final String HOST = Ports.LOOPBACK;

  /** Short waits suit one node, and the cleaner's default buffer alone would take 128 MB. */
  private static final String DEFAULTS =
      """
      process.roles=broker,controller
      node.id=1
      listeners=CLIENTS://%1$s:%2$s,CONTROLLER://%1$s:%3$s
      advertised.listeners=CLIENTS://%1$s:%2$s
      listener.security.protocol.map=CLIENTS:PLAINTEXT,CONTROLLER:PLAINTEXT
      inter.broker.listener.name=CLIENTS
      controller.listener.names=CONTROLLER
      controller.quorum.voters=1@%1$s:%3$s
      offsets.topic.replication.factor=1
      offsets.topic.num.partitions=1
      transaction.state.log.replication.factor=1
      transaction.state.log.min.isr=1
      transaction.state.log.num.partitions=1
      share.coordinator.state.topic.replication.factor=1
      group.initial.rebalance.delay.ms=0
      broker.heartbeat.interval.ms=500
      broker.session.timeout.ms=4000
      log.cleaner.dedupe.buffer.size=4194304
      """;

  private final ControllerServer controller;
  private final BrokerServer broker;
  private final int port;
  private @Nullable TempDirectory scratch;

  /**
   * Starts a broker, with the topics that an earlier one left in the directory.
   *
   * @param port the port for clients, or 0 for any that is free
   * @param options broker properties, over the defaults
   */
  public Broker(int port, Path directory, Map<String, String> options) throws Exception {
    BrokerSockets sockets = new BrokerSockets();
    try (sockets) {
      this.port = sockets.open("CLIENTS", port);
      Properties properties = defaults(directory, this.port, sockets.open("CONTROLLER", 0));
      properties.putAll(options);
      if (options.containsKey("listeners")) {
        // Kafka opens the user's own listeners itself.
        sockets.close();
      }
      KafkaConfig config = KafkaConfig.fromProps(properties, false);
      format(directory);
      var stored =
          KafkaRaftServer.initializeLogDirs(config, LoggerFactory.getLogger(Broker.class), "");
      SharedServer shared = shared(config, stored._1(), sockets);
      controller = new ControllerServer(shared, KafkaRaftServer.configSchema(), stored._2());
      broker = new BrokerServer(shared);
      controller.startup();
      broker.startup();
    }
  }

  /** Builds what {@link KafkaRaftServer} does, which cannot be given sockets. */
  private static SharedServer shared(
      KafkaConfig config, MetaPropertiesEnsemble stored, BrokerSockets sockets) {
    return new SharedServer(
        config,
        stored,
        Time.SYSTEM,
        Server.initializeMetrics(config, Time.SYSTEM, stored.clusterId().orElseThrow()),
        CompletableFuture.completedFuture(
            QuorumConfig.parseVoterConnections(config.quorumConfig().voters())),
        QuorumConfig.parseBootstrapServers(config.quorumConfig().bootstrapServers()),
        new StandardFaultHandlerFactory(),
        sockets);
  }

  private static Properties defaults(Path directory, int port, int controllerPort)
      throws IOException {
    Properties properties = new Properties();
    properties.load(new StringReader(DEFAULTS.formatted(HOST, port, controllerPort)));
    properties.put("log.dirs", directory.toAbsolutePath().toString());
    return properties;
  }

  private static void format(Path directory) throws Exception {
    if (Files.exists(directory.resolve("meta.properties"))) {
      return;
    }
    String[] present = directory.toFile().list();
    if (present == null
        ? Files.exists(directory)
        : Arrays.stream(present).anyMatch(name -> !name.equals(DirectoryLock.FILE))) {
      throw new BadInputException(
          "Cannot use dir "
              + Texts.quote(directory)
              + ": it holds other things than a broker's data. Choose a new or empty directory.");
    }
    String path = directory.toAbsolutePath().toString();
    new Formatter()
        .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
        .setNodeId(1)
        .setClusterId(Uuid.randomUuid().toString())
        .setControllerListenerName("CONTROLLER")
        .addDirectory(path)
        .setMetadataLogDirectory(path)
        .run();
  }

  /** Starts a broker on a free port, whose topics end with it. */
  public static Broker temporary() throws Exception {
    TempDirectory scratch = new TempDirectory();
    Broker broker = new Broker(0, scratch.path(), Map.of());
    broker.scratch = scratch;
    return broker;
  }

  public String servers() {
    return HOST + ":" + port;
  }

  public String address(String topic) {
    return "kafka://" + servers() + "/" + topic;
  }

  @Override
  public void close() throws IOException {
    broker.shutdown();
    controller.shutdown();
    broker.awaitShutdown();
    controller.awaitShutdown();
    if (scratch != null) {
      scratch.close();
    }
  }
}
