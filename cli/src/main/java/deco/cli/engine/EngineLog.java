package deco.cli.engine;

import deco.cli.CliSetting;
import deco.core.BadInputException;
import deco.core.settings.Settings;
import deco.core.text.Texts;
import deco.jobs.Herald;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.config.Property;
import org.apache.logging.log4j.core.config.builder.api.ConfigurationBuilder;
import org.apache.logging.log4j.core.config.builder.api.ConfigurationBuilderFactory;
import org.apache.logging.log4j.core.config.builder.impl.BuiltConfiguration;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Sends Flink's and Kafka's logs to a file. Only a running job's {@link Notices} reach the
 * terminal.
 */
public final class EngineLog {
  private static @Nullable Path file;
  private static volatile Consumer<LogEvent> listener = event -> {};

  private EngineLog() {}

  /** Starts logging, once for the process. */
  public static synchronized void open(Settings settings) throws IOException {
    if (file != null) {
      return;
    }
    Path chosen =
        settings.has(CliSetting.LOG)
            ? settings.get(CliSetting.LOG).path().toAbsolutePath()
            : Files.createTempFile("deco-", ".log");
    try {
      Files.write(chosen, new byte[0], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot write the log " + Texts.quote(chosen) + ". Choose another --log.", e);
    }
    file = chosen;
    Log4j.configure(chosen);
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> LoggerFactory.getLogger("failure").error("{} ended", thread, failure));
  }

  /** Shows each event to a listener, until the result is closed. */
  static Closeable listen(Consumer<LogEvent> events) {
    listener = events;
    return () -> listener = event -> {};
  }

  static synchronized String location() {
    return String.valueOf(file);
  }

  /** Says in one line what went wrong, and keeps the whole failure in the log. */
  public static synchronized String explain(Throwable failure) {
    try {
      open(Settings.defaults());
      LoggerFactory.getLogger("failure").error("The command failed", failure);
      return "Failed: " + Failures.gist(failure) + ". Details are in " + file + ".";
    } catch (IOException e) {
      return "Failed: " + Failures.gist(failure) + ".";
    }
  }

  /** Apart, so that commands without an engine do not load the logging classes. */
  private static final class Log4j extends AbstractAppender {
    private Log4j() {
      super("terminal", null, null, true, Property.EMPTY_ARRAY);
    }

    static void configure(Path path) {
      ConfigurationBuilder<BuiltConfiguration> builder =
          ConfigurationBuilderFactory.newConfigurationBuilder();
      builder.setShutdownHook("disable").setStatusLevel(Level.OFF);
      builder.add(
          builder
              .newAppender("file", "RollingFile")
              .addAttribute("fileName", path.toString())
              .addAttribute("filePattern", path + ".%i")
              .add(
                  builder
                      .newLayout("PatternLayout")
                      .addAttribute("pattern", "%d{ISO8601} %-5p %c{1} %m%n"))
              .addComponent(
                  builder.newComponent("SizeBasedTriggeringPolicy").addAttribute("size", "20MB"))
              .addComponent(
                  builder.newComponent("DefaultRolloverStrategy").addAttribute("max", 3)));
      builder.add(builder.newLogger(Herald.PROGRESS_LOGGER, Level.DEBUG));
      // These print every client's configuration each time one is made.
      builder.add(builder.newLogger("org.apache.kafka.common.config", Level.WARN));
      builder.add(builder.newRootLogger(Level.INFO).add(builder.newAppenderRef("file")));
      Configurator.reconfigure(builder.build());
      Log4j appender = new Log4j();
      appender.start();
      LoggerContext context = LoggerContext.getContext(false);
      context.getConfiguration().getRootLogger().addAppender(appender, null, null);
      context.updateLoggers();
    }

    @Override
    public void append(LogEvent event) {
      listener.accept(event);
    }
  }
}
