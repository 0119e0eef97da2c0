package deco.cli.bench;

import deco.cli.engine.LocalCluster;
import deco.cli.engine.LocalJob;
import deco.cli.engine.TempDirectory;
import deco.flink.loop.GossipTopology;
import deco.jobs.Job;
import java.io.IOException;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * One Flink cluster for all trials. A new cluster for each would load and JIT-compile its classes
 * again.
 */
public final class BenchCluster implements AutoCloseable {
  private final TempDirectory scratch = new TempDirectory();
  private @Nullable LocalCluster cluster;

  public BenchCluster() throws IOException {}

  public Configuration configuration() {
    return Job.tuned(LocalCluster.configuration(scratch.path()));
  }

  public LocalJob submit(StreamExecutionEnvironment environment) throws Exception {
    if (cluster == null) {
      cluster = new LocalCluster(configuration(), GossipTopology.KEY_GROUPS);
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
