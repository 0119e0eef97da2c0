package deco.cli.engine;

import deco.core.input.Setting;
import deco.core.input.SettingType;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;

/** The settings of Flink and Kafka inside this process. */
public final class EngineSettings {
  public static final Setting<Path> LOG =
      Setting.of(
          "log",
          "FILE",
          SettingType.PATH,
          "Where Flink's and Kafka's logs go. By default a new file in the temporary directory.");
  public static final Setting<InetSocketAddress> WEB_UI =
      Setting.of(
          "web-ui",
          "[HOST:]PORT",
          Ports::parse,
          "Serve Flink's web UI, on loopback unless a host is given.");
  public static final Setting<InetSocketAddress> PROMETHEUS =
      Setting.of(
          "prometheus",
          "[HOST:]PORT",
          Ports::parse,
          "Serve metrics for Prometheus, on loopback unless a host is given.");

  public static final List<Setting<?>> ALL = List.of(WEB_UI, PROMETHEUS, LOG);

  private EngineSettings() {}
}
