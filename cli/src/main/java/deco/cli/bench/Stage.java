package deco.cli.bench;

import deco.cli.engine.LocalCluster;
import deco.cli.engine.LocalJob;
import deco.cli.engine.Scratch;
import deco.flink.loop.Topology;
import deco.jobs.Job;
import java.io.IOException;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * One Flink cluster for all trials. A new one for each would load, and compile, its classes anew.
 */
final class Stage implements AutoCloseable {
  private final Scratch scratch = new Scratch();
  private @Nullable LocalCluster cluster;

  Stage() throws IOException {}

  Configuration configuration() {
    return Job.tuned(LocalCluster.configuration(scratch.path()));
  }

  LocalJob submit(StreamExecutionEnvironment environment) throws Exception {
    if (cluster == null) {
      cluster = new LocalCluster(configuration(), Topology.KEY_GROUPS);
    }
    return cluster.submit(environment);
  }

  @Override
  public void close() {
    if (cluster != null) {
      cluster.close();
    }
    scratch.close();
  }
}
