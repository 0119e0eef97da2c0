package deco.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.jobs.results.Artifact;
import java.util.List;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.DetachedJobExecutionResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The entry point of the jar for {@code flink run}. It takes the flags of {@code deco run}. */
public final class ClusterMain {
  private ClusterMain() {}

  public static void main(String[] arguments) throws Exception {
    Run run = Run.of(Flags.settings(Flags.parse(List.of(arguments)), JobSetting.all()));
    run.notes().forEach(System.err::println);
    StreamExecutionEnvironment environment = StreamExecutionEnvironment.getExecutionEnvironment();
    Configuration cluster = (Configuration) environment.getConfiguration();
    StateDirectory state = Job.stateOf(run.settings());
    if (state != null && state.isFinished(run, Job.withFlinkSettings(cluster, run.settings()))) {
      System.out.println(state.finishedMessage());
      return;
    }
    environment.configure(Job.prepare(run, cluster));
    Job.write(run, Job.learn(run, environment));
    JobExecutionResult result =
        environment.execute("deco " + run.settings().get(JobSetting.INPUT).text());
    if (!(result instanceof DetachedJobExecutionResult)) {
      Herald.result(result, Artifact.SUMMARY)
          .ifPresent(summary -> System.out.println(new String(summary, UTF_8)));
    }
  }
}
