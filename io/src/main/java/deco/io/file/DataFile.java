package deco.io.file;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.Encodings;
import deco.core.input.ReplayableInput;
import deco.core.input.Texts;
import deco.core.network.LearnerSettings;
import deco.core.network.Schema;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file of samples, inspected and ready to read. Labelled rows that name no agent go to the agents
 * in turn. Refused rows are skipped in that rotation, so they do not change the result.
 */
public final class DataFile implements ReplayableInput {
  private static final long serialVersionUID = 1;
  private static final Pattern LIBSVM_LINE =
      Pattern.compile(
          "(?i)\\s*(?:(?:[-+]?[\\d.]+(?:e[-+]?\\d+)?|true|false)\\s+)?(?:qid:\\w+\\s+)?(?:\\d+:[-+.\\w]+\\s*)++(?:#.*)?");
  private static final Pattern EXTENSION = Pattern.compile(".*?\\.(\\w+?)(\\.gz|\\.bz2)?");
  private static final int LINES_TO_SNIFF = 50;

  private final TextFile file;
  private final Format format;
  private final Settings settings;
  private final Schema schema;
  private final boolean toPredict;
  private final long rows;
  private final String[] notes;

  private DataFile(
      TextFile file, InferredSchema inspect, List<String> earlierNotes, boolean toPredict) {
    this.toPredict = toPredict;
    this.file = file;
    format = inspect.format();
    settings = inspect.settings();
    schema = toPredict ? Schema.of(settings).toPredict() : Schema.of(settings);
    rows = inspect.rows();
    notes = Stream.concat(earlierNotes.stream(), inspect.notes().stream()).toArray(String[]::new);
  }

  /** Reads through a file to learn from, to find its format and its features. */
  public static DataFile inspect(Path path, Settings settings) {
    DataFile file = inspect(path, settings, false);
    return settings.get(LearnerSettings.LEARNER).isAutomatic() ? file.withAutomaticChoices() : file;
  }

  /**
   * Chooses what only the whole of the file tells: the agents if it names none, and the kind of
   * rounds.
   */
  private DataFile withAutomaticChoices() {
    if (!settings.has(LearnerSettings.AGENTS)) {
      return with(
          LearnerSettings.AGENTS,
          "1",
          "The file names no agents, so one agent learns from all rows. See --agent-column and"
              + " --agents.");
    }
    int agents = schema.agentNames().size();
    if (agents == 1
        || schema.fields().timeField() == null
        || settings.has(LearnerSettings.ROUNDS)
        || settings.has(LearnerSettings.BATCH)) {
      return this;
    }
    return RoundChoice.of(this, agents)
        .map(
            rounds ->
                with(
                    LearnerSettings.ROUNDS,
                    rounds,
                    "The rows are in time order, so rounds follow their time: --rounds "
                        + rounds
                        + "."))
        .orElse(this);
  }

  private DataFile with(Setting<?> setting, String value, String note) {
    return new DataFile(
        file,
        new InferredSchema(format, settings.with(setting, value), rows, List.of(note)),
        notes(),
        toPredict);
  }

  private static DataFile inspect(Path path, Settings settings, boolean toPredict) {
    try {
      TextFile named = TextFile.of(path, settings);
      String kind = kind(named);
      // LIBSVM has no text to decode, and JSON is Unicode by its standard.
      List<String> notes = new ArrayList<>();
      TextFile file =
          kind.equals("table") && (toPredict || !settings.has(FileSettings.ENCODING))
              ? named.withLikelyEncoding(notes)
              : named;
      if (!toPredict && !kind.equals("table")) {
        settings.refuse(
            "on a file that is not a table",
            List.of(FileSettings.LABEL, FileSettings.AGENT_COLUMN, FileSettings.DECIMAL));
      }
      if (!toPredict && kind.equals("libsvm")) {
        settings.refuse(
            "on a LIBSVM file, which has no named columns",
            List.of(
                LearnerSettings.IGNORE,
                LearnerSettings.CATEGORIES,
                LearnerSettings.TEXT,
                LearnerSettings.CROSS,
                LearnerSettings.TIME_COLUMN,
                LearnerSettings.WEIGHT_COLUMN));
      }
      if (!toPredict && !kind.equals("libsvm")) {
        settings.refuse("on a file that is not LIBSVM", List.of(FileSettings.FIRST_INDEX));
      }
      return new DataFile(
          file,
          switch (kind) {
            case "libsvm" -> Libsvm.inspect(file, settings, toPredict);
            case "json" -> JsonLines.inspect(file, settings, toPredict);
            default -> new TableSchemaInference(file, settings, toPredict).run();
          },
          notes,
          toPredict);
    } catch (IOException e) {
      throw Encodings.unreadable(path, e);
    }
  }

  /** Reads through a file to score, under the settings of a model. It needs no labels. */
  public static DataFile inspectToPredict(Path path, Settings settings) {
    return inspect(path, settings, true);
  }

  /** Tells the format by the file's name or, if that does not say, by its first lines. */
  private static String kind(TextFile file) throws IOException {
    Matcher name = EXTENSION.matcher(file.name().toLowerCase(Locale.ROOT));
    return switch (name.matches() ? name.group(1) : "") {
      case "libsvm", "svm", "svmlight" -> "libsvm";
      case "jsonl", "ndjson", "json" -> "json";
      case "csv", "tsv", "tab" -> "table";
      default -> sniff(file);
    };
  }

  private static String sniff(TextFile file) throws IOException {
    try (Lines lines = file.lines()) {
      while (lines.nextFilled() && lines.number() <= LINES_TO_SNIFF) {
        String text = lines.text();
        if (text.stripLeading().startsWith("{")) {
          return "json";
        }
        if (LIBSVM_LINE
            .matcher(text.length() > 200 ? text.substring(0, 200).replaceFirst("\\S*$", "") : text)
            .matches()) {
          return "libsvm";
        }
      }
      return lines.number() == 0 ? "libsvm" : "table";
    }
  }

  /** Returns the user's settings, with what the file decides filled in. */
  public Settings settings() {
    return settings;
  }

  /** Returns about how many rows there are. */
  public long rows() {
    return rows;
  }

  /** Returns what the user should know of how the file is read. */
  public List<String> notes() {
    return List.of(notes);
  }

  /**
   * Reads the file until it has met a name for each of some hashed positions, and returns those
   * that it found.
   */
  public Map<Integer, String> hashedNames(Set<Integer> positions) {
    Map<Integer, String> names = new HashMap<>();
    try (Cursor rows =
        open(
            schema.observedBy(
                (name, position) -> {
                  if (positions.contains(position)) {
                    names.putIfAbsent(position, name);
                  }
                }))) {
      boolean isDone = format instanceof Libsvm;
      while (!isDone) {
        isDone = names.size() == positions.size() || rows.next() == null;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return names;
  }

  @Override
  public Cursor open() throws IOException {
    return open(schema);
  }

  private Cursor open(Schema reading) throws IOException {
    Lines lines = file.lines();
    Format.Rows reader = format.open(lines, reading);
    boolean mustNameAgents = schema.fields().waitsForLabels() && schema.agentNames().size() > 1;
    return new Cursor() {
      private int turn = toPredict ? schema.agentNames().size() - 1 : 0;
      private final long[] negatives = new long[4];

      /** Two different negative labels mean a third class, so the rarer of them is refused. */
      private void checkClass(double label) {
        long count = label == 1 ? Long.MAX_VALUE : ++negatives[(int) label + 1];
        for (int other = -1; other <= 2; other++) {
          if (negatives[other + 1] > count) {
            throw new BadInputException(
                "the label is " + Texts.number(label) + ", but the two classes are 1 and " + other);
          }
        }
      }

      @Override
      public @Nullable Input next() throws IOException {
        if (!reader.next()) {
          return null;
        }
        try {
          Sample sample = reader.sample(mustNameAgents ? Schema.NO_AGENT : turn);
          if (sample.isLabelled() && !toPredict) {
            if (schema.loss().classifies() && schema.loss().outputs() == 1) {
              checkClass(sample.label());
            }
            turn = turn + 1 == schema.agentNames().size() ? 0 : turn + 1;
          }
          return sample;
        } catch (BadInputException e) {
          return new Rejection(
              file.name() + ", line " + reader.line(),
              String.valueOf(e.getMessage()),
              reader.original());
        }
      }

      @Override
      public void close() throws IOException {
        lines.close();
      }
    };
  }
}
