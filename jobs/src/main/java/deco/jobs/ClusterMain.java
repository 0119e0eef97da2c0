package deco.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.input.Plugins;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.jobs.config.AutoChoices;
import deco.jobs.config.Flags;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.OutputKind;
import deco.jobs.results.RejectionCheck;
import deco.jobs.results.Summary;
import deco.jobs.state.StateDirectory;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.core.execution.DetachedJobExecutionResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;

/**
 * The entry point of the jar for {@code flink run} and for application mode. It takes the flags of
 * {@code deco run}.
 */
public final class ClusterMain {
  private ClusterMain() {}

  public static void main(String[] given) throws Exception {
    Consumer<String> notes = System.err::println;
    List<String> arguments =
        withSwallowedConfig(
            List.of(given),
            ProcessHandle.current()
                .info()
                .arguments()
                .map(List::of)
                .orElseGet(() -> List.of(System.getProperty("sun.java.command", "").split(" "))));
    Settings settings = Flags.read(arguments, JobSettings.ALL, notes);
    Closeable plugins = Plugins.open(settings);
    try (plugins) {
      submit(settings, arguments, notes);
    }
  }

  private static void submit(Settings settings, List<String> arguments, Consumer<String> notes)
      throws Exception {
    StreamExecutionEnvironment environment = StreamExecutionEnvironment.getExecutionEnvironment();
    Configuration cluster = new Configuration((Configuration) environment.getConfiguration());
    JobConfig config =
        JobConfig.plan(
            withClientsParallelism(
                AutoChoices.withRecipeOfSavepoint(settings, cluster), arguments, cluster, notes),
            notes);
    config.notes().forEach(notes);
    StateDirectory state = config.state();
    ClusterChecks.requireNoTwin(config, cluster);
    if (state != null && config.isFinished(cluster)) {
      System.out.println(state.finishedMessage());
      endApplication(environment);
      return;
    }
    Configuration configuration = Job.prepare(config, cluster, notes);
    ClusterChecks.requireRoomForCheckpoints(config, configuration, notes);
    // Flink sends these with the job's own jar, and loads them all together.
    List<String> jars = new ArrayList<>(configuration.get(PipelineOptions.JARS, List.of()));
    Plugins.jars(settings).forEach(jar -> jars.add(jar.toURI().toString()));
    environment.configure(configuration.set(PipelineOptions.JARS, jars));
    Job.write(config, Job.learn(config, environment, notes));
    JobExecutionResult result =
        environment.execute("deco " + config.settings().text(JobSettings.INPUT));
    if (result instanceof DetachedJobExecutionResult) {
      if (state != null) {
        notes.accept(
            "Stop it with: flink stop --savepointPath "
                + state.savepoints()
                + " "
                + result.getJobID());
      }
      return;
    }
    Optional<byte[]> summary = CompletionReporter.result(result, OutputKind.SUMMARY);
    if (summary.isPresent()) {
      System.out.println(new String(summary.get(), UTF_8));
      RejectionCheck.require(Summary.parse(summary.get()), config, notes);
    }
  }

  /**
   * Flink's entry points for application mode take a first argument {@code --config} as short for
   * their own {@code --configDir}, and drop it. It is still on the JVM's command line.
   */
  static List<String> withSwallowedConfig(List<String> arguments, List<String> commandLine) {
    int entryPoint =
        IntStream.range(0, commandLine.size())
            .filter(
                i ->
                    commandLine
                        .get(i)
                        .matches("org\\.apache\\.flink\\..*ApplicationClusterEntry[Pp]oint"))
            .findFirst()
            .orElse(commandLine.size());
    for (int i = entryPoint; i < commandLine.size() && !has(arguments, JobSettings.CONFIG); i++) {
      if (has(commandLine.subList(i, i + 1), JobSettings.CONFIG)) {
        List<String> flag =
            commandLine.subList(
                i, Math.min(commandLine.size(), i + (commandLine.get(i).contains("=") ? 1 : 2)));
        return Stream.concat(flag.stream(), arguments.stream()).toList();
      }
    }
    return arguments;
  }

  private static boolean has(List<String> arguments, Setting<?> setting) {
    return arguments.stream()
        .anyMatch(argument -> argument.split("=", 2)[0].equals("--" + setting.key()));
  }

  /**
   * Flags win over the file, and {@code flink run -p} is a flag. It shows as a parallelism other
   * than the cluster's default.
   */
  private static Settings withClientsParallelism(
      Settings settings, List<String> arguments, Configuration cluster, Consumer<String> notes) {
    int asked = cluster.get(CoreOptions.DEFAULT_PARALLELISM);
    if (!settings.has(JobSettings.PARALLELISM) || settings.get(JobSettings.PARALLELISM) == asked) {
      return settings;
    }
    boolean isFlag =
        asked != GlobalConfiguration.loadConfiguration().get(CoreOptions.DEFAULT_PARALLELISM)
            && !has(arguments, JobSettings.PARALLELISM);
    Settings chosen = isFlag ? settings.with(JobSettings.PARALLELISM, asked) : settings;
    notes.accept(
        "The parallelism is "
            + chosen.get(JobSettings.PARALLELISM)
            + (isFlag
                ? ", as given to Flink, and not the file's."
                : ", as the setting parallelism says."));
    return chosen;
  }

  /**
   * In application mode, a program that runs no job is a fatal error, so this runs an empty one.
   */
  private static void endApplication(StreamExecutionEnvironment environment) throws Exception {
    if (environment
        .getConfiguration()
        .getOptional(DeploymentOptions.TARGET)
        .equals(Optional.of("embedded"))) {
      environment.setParallelism(1).fromSequence(0, 0).sinkTo(new DiscardingSink<>());
      environment.execute("deco (already finished)");
    }
  }
}
