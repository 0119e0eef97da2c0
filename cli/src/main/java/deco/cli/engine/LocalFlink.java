package deco.cli.engine;

import java.nio.file.Path;
import java.util.List;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;

/** The configuration of a Flink cluster inside this process. */
public final class LocalFlink {
  private LocalFlink() {}

  /** Returns a configuration that listens only on loopback, and keeps its files in a directory. */
  public static Configuration configuration(Path scratch) {
    Configuration configuration = new Configuration();
    for (ConfigOption<String> host :
        List.of(
            RestOptions.BIND_ADDRESS,
            RestOptions.ADDRESS,
            JobManagerOptions.BIND_HOST,
            JobManagerOptions.ADDRESS,
            TaskManagerOptions.BIND_HOST,
            TaskManagerOptions.HOST)) {
      configuration.set(host, Ports.LOOPBACK);
    }
    configuration.set(RestOptions.BIND_PORT, "0");
    configuration.set(WebOptions.SUBMIT_ENABLE, false);
    configuration.set(WebOptions.TMP_DIR, scratch.toString());
    configuration.set(CoreOptions.TMP_DIRS, scratch.toString());
    configuration.set(
        CheckpointingOptions.CHECKPOINTS_DIRECTORY,
        scratch.resolve("checkpoints").toUri().toString());
    configuration.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
    return configuration;
  }
}
