package deco.cli.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.CliSetting;
import deco.cli.Terminal;
import deco.core.BadInputException;
import deco.core.settings.Settings;
import deco.core.text.Texts;
import deco.jobs.Herald;
import deco.jobs.results.Json;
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
 * Sends Flink's and Kafka's logs to a file. Only what the job has to say to the user reaches the
 * terminal: its progress, its warnings, and that it is restarting.
 */
public final class EngineLog {
  private static @Nullable Path file;
  private static volatile @Nullable Terminal user;
  private static volatile Consumer<JsonNode> progress = metrics -> {};

  private EngineLog() {}

  /** Starts logging, once for the process, and sends warnings to this terminal from now on. */
  public static synchronized void open(Settings settings, Terminal terminal) throws IOException {
    user = terminal;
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
  }

  static void onProgress(Consumer<JsonNode> listener) {
    progress = listener;
  }

  static synchronized String location() {
    return String.valueOf(file);
  }

  /** Says in one line what went wrong, and keeps the whole failure in the log. */
  public static synchronized String explain(Exception failure) {
    try {
      if (file == null) {
        open(Settings.defaults(), new Terminal(System.out, System.err, false));
      }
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
      Terminal terminal = requireNonNull(user);
      String logger = event.getLoggerName();
      if (logger.equals(Herald.PROGRESS_LOGGER)) {
        progress.accept(Json.parse(event.getMessage().getFormattedMessage().getBytes(UTF_8)));
      } else if (logger.startsWith("deco.") && event.getLevel().isMoreSpecificThan(Level.WARN)) {
        terminal.note("Warning: " + event.getMessage().getFormattedMessage());
      } else if (logger.endsWith(".ExecutionGraph")
          && event.getMessage().getFormattedMessage().contains("to RESTARTING")) {
        terminal.note(
            "Warning: the job failed, and restarts from its last checkpoint. The cause is in "
                + location()
                + ".");
      }
    }
  }
}
