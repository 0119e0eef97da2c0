package deco.jobs.config;

import deco.core.BadInputException;
import deco.core.agent.LearnedNetwork;
import deco.core.agent.StartingPoint;
import deco.core.input.Settings;
import deco.core.input.Texts;
import java.io.BufferedInputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.function.Consumer;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The setting {@code start-from}: reads what an earlier job left in the file {@code learned} of its
 * state directory, and changes nothing there.
 */
public final class StartFrom {
  public static final String FILE = "learned";

  private StartFrom() {}

  private interface Reader<T> {
    T read(DataInput in) throws IOException;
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

  private static <T> T read(Settings given, Reader<T> reader) {
    Path root = given.get(JobSettings.START_FROM).root();
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(root.getFileSystem().open(new Path(root, FILE))))) {
      return reader.read(in);
    } catch (FileNotFoundException e) {
      throw given.refusal(
          JobSettings.START_FROM,
          "it has no file "
              + FILE
              + ". A job with that state directory writes one with each model. If release 1.0.0"
              + " wrote the state, resume that job once and stop it.");
    } catch (IOException e) {
      throw given.refusal(
          JobSettings.START_FROM,
          "its file "
              + FILE
              + " cannot be read: "
              + (e instanceof EOFException ? "it is cut short" : Texts.reason(e))
              + ".");
    }
  }
}
