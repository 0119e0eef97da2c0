package deco.jobs.config;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.agent.EarlierAgents;
import deco.core.agent.LearnedNetwork;
import deco.core.agent.StartingPoint;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.flink.loop.SavedAgents;
import deco.flink.wire.SavedState;
import deco.jobs.state.Savepoints;
import deco.jobs.state.SeriesFiles;
import deco.jobs.state.StateDirectory;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.flink.core.fs.Path;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.util.function.FunctionWithException;
import org.jspecify.annotations.Nullable;

/**
 * The job that {@code start-from} names. What it has learned is in the file {@code learned} of its
 * state directory. Its named series and waiting samples are in its newest checkpoint or, if it has
 * finished, in its {@link SeriesFiles}. Nothing there is changed.
 */
public record EarlierJob(StateDirectory directory, int agents) implements EarlierAgents {
  private static final String AGENTS_UID = "deco-agents";

  /** A job that is still running deletes each checkpoint once it has the next. */
  private static final int TRIES = 10;

  public static EarlierJob of(JobConfig config, StartingPoint start) {
    return new EarlierJob(config.settings().get(JobSettings.START_FROM), start.earlierSize());
  }

  /** Returns the settings of the earlier job. */
  static Settings settings(Settings given) {
    return read(given, LearnedNetwork::readSettings).settings();
  }

  /** Returns what the agents begin with, or null if the setting is not given. */
  public static @Nullable StartingPoint load(JobConfig config, Consumer<String> notes) {
    Settings given = config.settings();
    if (!given.has(JobSettings.START_FROM)) {
      return null;
    }
    if (given.find(JobSettings.STATE).equals(given.find(JobSettings.START_FROM))) {
      throw given.refusal(
          JobSettings.START_FROM,
          "it is also this job's state. Give the new job a state directory of its own.");
    }
    LearnedNetwork earlier = read(given, LearnedNetwork::read);
    try {

      StartingPoint start =
          new StartingPoint(earlier, config.network(), given.has(SiteSettings.SITE));
      notes.accept(
          "Starting from "
              + Texts.quote(given.text(JobSettings.START_FROM))
              + ": "
              + start.description()
              + ".");
      return start;
    } catch (BadInputException e) {
      throw given.refusal(JobSettings.START_FROM, e.getMessage() + ".");
    }
  }

  private static <T> T read(
      Settings given, FunctionWithException<DataInput, T, IOException> reader) {
    try (DataInputStream in = given.get(JobSettings.START_FROM).open(StateDirectory.LEARNED)) {
      return reader.apply(in);
    } catch (FileNotFoundException e) {
      throw given.refusal(
          JobSettings.START_FROM,
          "it has no file learned. A job with that state directory writes one with each model. If"
              + " release 1.0.0 wrote the state, resume that job once and stop it.");
    } catch (IOException e) {
      throw given.refusal(
          JobSettings.START_FROM, "its file learned cannot be read: " + reason(e) + ".");
    }
  }

  private static String reason(Exception failure) {
    return failure instanceof EOFException ? "it is cut short" : Texts.reason(failure);
  }

  /**
   * Returns what the agents of a job that reads its input anew begin with, or null without {@code
   * start-from}.
   */
  public static @Nullable StartingPoint startingPoint(JobConfig config, Consumer<String> notes) {
    StartingPoint start = load(config, notes);
    return start == null ? null : of(config, start).addSeries(config, start);
  }

  /** Adds this job's series to a starting point. */
  public StartingPoint addSeries(JobConfig config, StartingPoint start) {
    return config.network().predictor().forecasts() ? start.with(this, false) : start;
  }

  /** Returns its newest checkpoint or savepoint, unless it has finished since. */
  public Optional<CheckpointMetadata> checkpoint() {
    for (int tries = 1; ; tries++) {
      try {
        Optional<Path> newest = directory.newest();
        return newest.isEmpty() || directory.hasFinished()
            ? Optional.empty()
            : Optional.of(Savepoints.metadata(newest.get().toString()));
      } catch (IOException | BadInputException e) {
        if (tries == TRIES) {
          throw unreadable(e);
        }
      }
    }
  }

  public BadInputException unreadable(Exception cause) {
    return new BadInputException(
        "Cannot use start-from "
            + Texts.quote(directory)
            + ": its saved state cannot be read: "
            + reason(cause)
            + ".",
        cause);
  }

  private Optional<OperatorState> agentsState() {
    return checkpoint()
        .flatMap(saved -> Savepoints.operator(saved, AGENTS_UID))
        .filter(operator -> !operator.isFullyFinished());
  }

  /**
   * Returns the samples that waited for their rounds, or nothing if its checkpoint does not show
   * them.
   */
  public Optional<List<Sample>> waiting() {
    Optional<OperatorState> operator = agentsState();
    if (operator.isEmpty()) {
      return directory.hasFinished() ? Optional.of(List.of()) : Optional.empty();
    }
    List<Sample> samples = new ArrayList<>();
    try (SavedAgents saved = new SavedAgents(operator.get(), agents)) {
      for (int agent = 0; agent < agents; agent++) {
        Optional<SavedAgents.Held> held = saved.read(agent);
        if (held.isEmpty()) {
          return Optional.empty();
        }
        samples.addAll(held.get().waiting());
      }
    } catch (IOException e) {
      throw unreadable(e);
    }
    return Optional.of(samples);
  }

  @Override
  public void read(EarlierAgents.Reader reader) {
    for (int agent = 0, failures = 0; agent < agents; ) {
      OperatorState operator = agentsState().orElse(null);
      try (SavedAgents saved = operator == null ? null : new SavedAgents(operator, agents)) {
        for (; agent < agents; agent++, failures = 0) {
          if (saved == null) {
            new SeriesFiles(directory).read(agent, reader);
          } else {
            give(
                agent,
                saved.read(agent).orElse(new SavedAgents.Held(List.of(), new TreeMap<>())),
                reader);
          }
        }
      } catch (IOException e) {
        if (++failures == TRIES) {
          throw unreadable(e);
        }
      }
    }
  }

  private static void give(int agent, SavedAgents.Held held, EarlierAgents.Reader reader)
      throws IOException {
    for (Map.Entry<String, byte[]> series : held.series().entrySet()) {
      reader.series(agent, series.getKey(), SavedState.unpack(series.getValue()));
    }
    held.waiting().forEach(reader::waiting);
  }
}
