package deco.cli;

import deco.cli.engine.Broker;
import deco.cli.engine.DirectoryLock;
import deco.cli.engine.EngineLog;
import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.core.BadInputException;
import deco.core.input.Settings;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;

/** The command {@code broker}. */
final class BrokerCommand {
  private BrokerCommand() {}

  static void run(Settings settings, Terminal terminal) throws Exception {
    int port = settings.get(CommandSettings.PORT);
    Map<String, String> options = new HashMap<>(settings.withPrefix("kafka."));
    settings
        .find(CommandSettings.PARTITIONS)
        .ifPresent(partitions -> options.put("num.partitions", partitions.toString()));
    EngineLog.open(settings);
    AutoCloseable signals = terminal.catchSignals();
    try (signals;
        TempDirectory scratch = new TempDirectory()) {
      Path directory = settings.find(CommandSettings.DIR).orElse(scratch.path());
      DirectoryLock lock = new DirectoryLock(directory, "broker");
      try (lock;
          Broker broker = new Broker(port, directory, options)) {
        terminal.out().println("Kafka is ready at " + broker.servers() + ". Stop it with Ctrl-C.");
        terminal.out().flush();
        terminal.interrupted().join();
      } catch (ConfigException e) {
        throw new BadInputException("Cannot use the kafka.* settings: " + e.getMessage(), e);
      }
    }
  }
}
