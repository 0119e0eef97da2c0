package deco.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.jobs.config.AutoChoices;
import deco.jobs.config.Flags;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.OutputKind;
import deco.jobs.state.StateDirectory;
import java.util.List;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.DetachedJobExecutionResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The entry point of the jar for {@code flink run}. It takes the flags of {@code deco run}. */
public final class ClusterMain {
  private ClusterMain() {}

  public static void main(String[] arguments) throws Exception {
    JobConfig config =
        JobConfig.of(
            AutoChoices.complete(
                Flags.read(List.of(arguments), JobSettings.ALL), System.err::println));
    config.notes().forEach(System.err::println);
    StreamExecutionEnvironment environment = StreamExecutionEnvironment.getExecutionEnvironment();
    Configuration cluster = (Configuration) environment.getConfiguration();
    StateDirectory state = StateDirectory.of(config.settings());
    if (state != null
        && state.isFinished(config, Job.withFlinkSettings(cluster, config.settings()))) {
      System.out.println(state.finishedMessage());
      return;
    }
    environment.configure(Job.prepare(config, cluster));
    Job.write(config, Job.learn(config, environment));
    JobExecutionResult result =
        environment.execute("deco " + config.settings().text(JobSettings.INPUT));
    if (!(result instanceof DetachedJobExecutionResult)) {
      CompletionReporter.result(result, OutputKind.SUMMARY)
          .ifPresent(summary -> System.out.println(new String(summary, UTF_8)));
    }
  }
}
