package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.cli.engine.EngineLog;
import deco.cli.terminal.Terminal;
import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.ReplayableInput;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.TextReading;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.generators.Pacer;
import deco.generators.SalesTable;
import deco.generators.SampleFormat;
import deco.generators.SampleProducer;
import deco.generators.SyntheticStream;
import deco.io.infer.DataFile;
import deco.io.infer.FileSettings;
import deco.io.json.SampleWriter;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import deco.jobs.config.Location;
import deco.jobs.results.ResultDirectory;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.util.function.ThrowingConsumer;
import org.jspecify.annotations.Nullable;

/** The command {@code generate}. */
final class GenerateCommand {
  /** The made-up tables. */
  enum Example {
    SALES
  }

  /** Takes a record and its agent. */
  private interface Target {
    void write(int agent, byte[] record) throws IOException;
  }

  private final Settings given;
  private final Terminal terminal;
  private final Location output;
  private final double rate;
  private long most;
  private long written;
  private long refused;

  private GenerateCommand(Settings given, Terminal terminal) {
    this.given = given;
    this.terminal = terminal;
    output = Location.parse(address(given));
    rate = given.find(CommandSettings.RATE).orElse(Double.POSITIVE_INFINITY);
  }

  static void run(Settings given, Terminal terminal) throws IOException {
    GenerateCommand command = new GenerateCommand(given, terminal);
    if (given.find(CommandSettings.EXAMPLE).isPresent()) {
      command.writeSales();
    } else {
      command.writeSamples();
    }
  }

  private void writeSales() throws IOException {
    given.refuse("with --example", List.of(CommandSettings.ROWS));
    // A job's configuration file describes the table, and names the topic as its input.
    if (!given.has(JobSettings.CONFIG)) {
      given.refuse(
          "with --example",
          Setting.join(List.of(JobSettings.INPUT), LearnerSettings.READING, FileSettings.ALL));
    }
    most = given.find(CommandSettings.SAMPLES).orElse(SalesTable.USUAL_ROWS);
    if (most > SalesTable.MOST_ROWS) {
      throw given.refusal(
          CommandSettings.SAMPLES,
          "the example has at most " + Texts.count(SalesTable.MOST_ROWS) + " rows.");
    }
    Path file = file("sales.csv");
    String name = String.valueOf(file).toLowerCase(Locale.ROOT);
    boolean isCsv = name.endsWith(".csv");
    if (file != null) {
      given.refuse("when the output is a file", List.of(CommandSettings.PARTITIONS));
      if (!isCsv && !name.endsWith(".jsonl")) {
        throw output
            .value()
            .refusal("an example is written to a .csv or .jsonl file, or to a topic.");
      }
    }
    SalesTable table = new SalesTable(given.get(LearnerSettings.SEED));
    Settings stores =
        Settings.defaults()
            .withNames(LearnerSettings.FEATURES, List.of("price"))
            .with(LearnerSettings.AGENTS, Value.join(SalesTable.STORES));
    write(
        file,
        isCsv ? SalesTable.HEADER + "\n" : "",
        Schema.of(stores),
        target -> {
          while (written < most) {
            SalesTable.Day day = table.next();
            target.write(day.store(), isCsv ? day.csv().getBytes(UTF_8) : day.json());
          }
        });
    conclude("rows", " --label sales --agent-column store --time-column date");
  }

  private void writeSamples() throws IOException {
    DataFile input = replayed(given);
    Settings settings = input == null ? SyntheticStream.withDimension(given) : input.settings();
    Schema schema = Schema.of(settings);
    int agents = schema.agentNames().size();
    long all = input == null ? (long) SyntheticStream.PAPER_ROUNDS * agents : input.rows();
    most = given.find(CommandSettings.SAMPLES).orElse(all);
    Path file = file("samples.jsonl");
    if (input != null) {
      input.notes().forEach(terminal::note);
      if (file != null
          && Files.exists(file)
          && Files.isSameFile(file, given.get(JobSettings.INPUT).path())) {
        throw output.value().refusal("it is also the input.");
      }
    }
    boolean asRows = given.get(CommandSettings.ROWS);
    if (asRows
        && (input == null || !input.hasColumns() || output.value().text().endsWith(".libsvm"))) {
      throw given.refusal(
          CommandSettings.ROWS,
          "it needs a table as --input, and a topic or a .jsonl file as --output.");
    }
    Function<Sample, byte[]> format =
        file == null ? new SampleWriter(schema)::write : SampleFormat.of(file, schema);
    if (input != null && asRows) {
      write(
          file,
          "",
          schema,
          target -> input.replay((next, row) -> take(next, sample -> row, target)));
      conclude(
          "rows",
          flags(
              settings,
              RowSettings.LABEL,
              RowSettings.AGENT_COLUMN,
              RowSettings.SERIES_COLUMN,
              LearnerSettings.TIME_COLUMN,
              LearnerSettings.WEIGHT_COLUMN,
              LearnerSettings.IGNORE));
      return;
    }
    long seed = given.get(LearnerSettings.SEED);
    ReplayableInput samples =
        input == null ? new SyntheticStream(agents, schema.dimension(), most, seed) : input;
    write(
        file,
        "",
        schema,
        target -> {
          try (ReplayableInput.Cursor cursor = samples.open()) {
            Input next = cursor.next();
            while (next != null && take(next, format, target)) {
              next = cursor.next();
            }
          }
        });
    conclude("samples", sampleFlags(settings, schema));
  }

  /** Returns the file to write, which in a directory has the usual name, or null for a topic. */
  private @Nullable Path file(String usualName) {
    if (output.isTopic()) {
      return null;
    }
    Path path = output.path().toAbsolutePath();
    return Files.isDirectory(path) ? path.resolve(usualName) : path;
  }

  /** Opens the file, or else the topic, for a source of records. */
  private void write(
      @Nullable Path file,
      String header,
      Schema schema,
      ThrowingConsumer<Target, IOException> source)
      throws IOException {
    if (file == null) {
      EngineLog.open(given);
      try (SampleProducer producer =
          new SampleProducer(output.topic(given), schema, given.find(CommandSettings.PARTITIONS))) {
        source.accept(paced(producer::write));
      }
      return;
    }
    ResultDirectory.claim(
        requireNonNull(file.getParent()), given, List.of(String.valueOf(file.getFileName())));
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
      out.write(header.getBytes(UTF_8));
      source.accept(
          paced(
              (agent, line) -> {
                out.write(line);
                out.write('\n');
              }));
    }
  }

  private Target paced(Target target) {
    Pacer pacer = new Pacer(rate);
    long stride = (long) Math.max(1, Math.min(50_000, rate / 5));
    return (agent, record) -> {
      pacer.waitFor(written);
      target.write(agent, record);
      if (++written % stride == 0) {
        terminal.progress((double) written / most, Texts.count(written) + " samples written");
      }
    };
  }

  /** Writes a sample, or says why it is left out. Returns whether there was room for it. */
  private boolean take(Input input, Function<Sample, byte[]> format, Target target) {
    if (written >= most) {
      return false;
    }
    if (input instanceof Sample sample) {
      try {
        target.write(sample.agent(), format.apply(sample));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    } else if (!((Rejection) input).isPassedOver()) {
      refused++;
      terminal.note("Left out " + Texts.plain(input.toString()));
    }
    return true;
  }

  private void conclude(String kind, String flags) {
    if (refused > written) {
      throw new BadInputException(
          "Most of the input was refused: %s rows, against %s written."
              .formatted(Texts.count(refused), Texts.count(written)));
    }
    String place = Texts.plain(output.value().text());
    terminal
        .out()
        .println("Wrote " + Texts.count(written) + " " + kind + " to " + place + ", for" + flags);
  }

  /** Returns the file to replay, or null for the synthetic stream. */
  private static @Nullable DataFile replayed(Settings given) {
    // In a job's configuration file, the input is the topic to write to, and not a file to replay.
    if (!given.has(JobSettings.INPUT)
        || (given.has(JobSettings.CONFIG) && given.get(JobSettings.INPUT).isTopic())) {
      return null;
    }
    // Rows are read as an adaptive learner reads them, so that a missing value stays missing.
    return DataFile.inspect(
        given.get(JobSettings.INPUT).path(),
        given.get(LearnerSettings.LEARNER).isAdaptive()
            ? given
            : given.with(LearnerSettings.LEARNER, "adaptive"));
  }

  /**
   * Returns what else a job must be told. Records hold only positions, so that includes the
   * features' names.
   */
  private static String sampleFlags(Settings settings, Schema schema) {
    return " --agents "
        + (schema.agentNames().hasNames()
            ? Texts.quote(settings.text(LearnerSettings.AGENTS))
            : schema.agentNames().size())
        + " --dimension "
        + schema.dimension()
        + flags(
            settings,
            LearnerSettings.FEATURES,
            LearnerSettings.CLASSES,
            LearnerSettings.TIME_ZONE,
            LearnerSettings.CATEGORIES,
            LearnerSettings.TEXT,
            LearnerSettings.CROSS)
        + (schema.features().text() == TextReading.INTERPRETED ? " --learner auto" : "")
        + (schema.features().isSparse() ? " --gossip sparse" : "")
        + (settings.has(LearnerSettings.TIME_COLUMN) ? " --time-column time" : "")
        + (settings.has(LearnerSettings.WEIGHT_COLUMN) ? " --weight-column weight" : "");
  }

  private static String flags(Settings settings, Setting<?>... shown) {
    return Stream.of(shown)
        .filter(settings::has)
        .map(
            one ->
                " --"
                    + one.key()
                    + " '"
                    + Texts.plain(settings.text(one)).replace("'", "'\\''")
                    + "'")
        .collect(Collectors.joining());
  }

  /**
   * If only a job's configuration file names the output, samples go to the topic that the job
   * reads.
   */
  private static Value address(Settings given) {
    Value output = new Value(JobSettings.OUTPUT, given.text(JobSettings.OUTPUT));
    if (!given.has(JobSettings.CONFIG)) {
      return output;
    }
    Settings job =
        Flags.settings(
            Map.of(JobSettings.CONFIG.key(), given.text(JobSettings.CONFIG)),
            Commands.ALL.stream()
                .flatMap(command -> command.settings().stream())
                .distinct()
                .toList());
    boolean feedsJob =
        job.has(JobSettings.INPUT)
            && job.get(JobSettings.INPUT).isTopic()
            && job.has(JobSettings.OUTPUT)
            && job.text(JobSettings.OUTPUT).equals(output.text());
    return feedsJob ? new Value(JobSettings.INPUT, job.text(JobSettings.INPUT)) : output;
  }
}
