package deco.cli.engine;

import deco.core.BadInputException;
import deco.core.text.Texts;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.util.SerializedThrowable;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;

/** Finds the cause that matters inside Flink's layers of exceptions. */
public final class Failures {
  private static final int LONGEST_GIST = 300;

  private Failures() {}

  private static Stream<Throwable> chain(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(100)
        .map(
            link ->
                link instanceof SerializedThrowable wrapped
                    ? wrapped.deserializeError(Failures.class.getClassLoader())
                    : link);
  }

  /** Returns the refusal behind a failure, if the user's settings or input are its cause. */
  public static Optional<BadInputException> refusal(Throwable failure) {
    return chain(failure).map(Failures::asRefusal).flatMap(Optional::stream).findFirst();
  }

  private static Optional<BadInputException> asRefusal(Throwable link) {
    String message = Texts.plain(String.valueOf(link.getMessage()));
    if (link instanceof BadInputException refusal) {
      return Optional.of(refusal);
    }
    if (link instanceof ConfigException
        || link instanceof AuthenticationException
        || link instanceof AuthorizationException) {
      return Optional.of(
          new BadInputException("Kafka refused: " + message + ". Check the kafka.* settings."));
    }
    if (link instanceof IllegalConfigurationException
        || message.startsWith("Could not parse value")
        || message.startsWith("Cannot find configured")) {
      return Optional.of(
          new BadInputException("Flink refused: " + message + " Check the flink.* settings."));
    }
    if (message.startsWith("Unexpected state handle type")) {
      return Optional.of(
          new BadInputException(
              "The checkpoint was written by another state backend. Resume with the earlier"
                  + " flink.state.backend.type; after a clean stop, any backend can resume."));
    }
    if (message.startsWith("Failed to rollback to checkpoint")) {
      return Optional.of(
          new BadInputException(
              "The saved state does not fit the job: the kind of input or output, or the maximum"
                  + " parallelism, has changed. Resume with the earlier settings, or start with new"
                  + " state."));
    }
    return message.startsWith("Cannot find checkpoint or savepoint")
        ? Optional.of(new BadInputException(message))
        : Optional.empty();
  }

  /** Returns the innermost cause, in one line. */
  static String gist(Throwable failure) {
    String text = chain(failure).reduce((outer, inner) -> inner).orElse(failure).toString();
    return Texts.plain(
        text.length() > LONGEST_GIST ? text.substring(0, LONGEST_GIST) + "..." : text);
  }
}
