package deco.cli.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.Terminal;
import deco.jobs.Herald;
import deco.jobs.results.Json;
import java.util.function.Consumer;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.LogEvent;

/** Picks from a running job's log what its user should hear. */
final class Notices implements Consumer<LogEvent> {
  private static final long REPEAT_MILLIS = 60_000;

  private final Terminal terminal;
  private final Consumer<JsonNode> progress;
  private volatile String failure = "the job failed";
  private volatile long lastUnreachable;

  Notices(Terminal terminal, Consumer<JsonNode> progress) {
    this.terminal = terminal;
    this.progress = progress;
  }

  @Override
  public void accept(LogEvent event) {
    String logger = event.getLoggerName();
    boolean warns = event.getLevel().isMoreSpecificThan(Level.WARN);
    if (logger.equals(Herald.PROGRESS_LOGGER)) {
      progress.accept(Json.parse(text(event).getBytes(UTF_8)));
    } else if (logger.startsWith("deco.") && warns) {
      terminal.note("Warning: " + text(event));
    } else if (logger.endsWith(".ExecutionGraph")) {
      followJob(event);
    } else if (logger.endsWith(".NetworkClient")
        && warns
        && text(event).contains("could not be established")
        && event.getTimeMillis() - lastUnreachable > REPEAT_MILLIS) {
      lastUnreachable = event.getTimeMillis();
      terminal.note("Warning: a Kafka broker does not answer. The job keeps trying.");
    }
  }

  private void followJob(LogEvent event) {
    if (event.getThrown() != null) {
      failure = "the job failed (" + Failures.gist(event.getThrown()) + ")";
    }
    if (text(event).contains("to RESTARTING")) {
      terminal.note(
          "Warning: "
              + failure
              + ", and restarts from its last checkpoint. Details are in "
              + EngineLog.location()
              + ".");
    }
  }

  private static String text(LogEvent event) {
    return event.getMessage().getFormattedMessage();
  }
}
