package deco.cli.engine;

import io.prometheus.client.CollectorRegistry;
import io.prometheus.client.exporter.HTTPServer;
import java.io.IOException;
import java.lang.reflect.Field;
import java.net.InetSocketAddress;
import java.util.Properties;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.prometheus.AbstractPrometheusReporter;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;
import org.jspecify.annotations.Nullable;

/** Flink's Prometheus reporter on an address of our choice: its own listens on every interface. */
public final class LoopbackPrometheus implements MetricReporterFactory {
  static void enable(Configuration configuration, InetSocketAddress address) {
    configuration.setString(
        "metrics.reporter.deco.factory.class", LoopbackPrometheus.class.getName());
    configuration.setString("metrics.reporter.deco.host", address.getHostString());
    configuration.setString("metrics.reporter.deco.port", Integer.toString(address.getPort()));
  }

  @Override
  public MetricReporter createMetricReporter(Properties properties) {
    return new Reporter();
  }

  private static final class Reporter extends AbstractPrometheusReporter {
    private @Nullable HTTPServer server;

    @Override
    public void open(MetricConfig config) {
      super.open(config);
      try {
        Field registry = AbstractPrometheusReporter.class.getDeclaredField("registry");
        registry.setAccessible(true);
        server =
            new HTTPServer(
                new InetSocketAddress(config.getProperty("host"), config.getInteger("port", 0)),
                (CollectorRegistry) registry.get(this),
                true);
      } catch (IOException | ReflectiveOperationException e) {
        throw new IllegalStateException("Could not serve metrics", e);
      }
    }

    @Override
    public void close() {
      if (server != null) {
        server.stop();
      }
      super.close();
    }
  }
}
