package deco.cli;

import static java.util.Objects.requireNonNull;

import deco.cli.engine.EngineLog;
import deco.cli.terminal.Terminal;
import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Sample;
import deco.core.input.ReplayableInput;
import deco.core.input.Texts;
import deco.core.network.LearnerSettings;
import deco.core.network.Schema;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.generators.Pacer;
import deco.generators.SampleFileWriter;
import deco.generators.SampleProducer;
import deco.generators.SyntheticStream;
import deco.io.file.DataFile;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import deco.jobs.config.Location;
import deco.jobs.results.ResultDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The command {@code generate}. */
final class GenerateCommand {
  private GenerateCommand() {}

  static void run(Settings given, Terminal terminal) throws IOException {
    Value address = target(given);
    Location output = JobSettings.OUTPUT.type().parse(address);
    // In a job's configuration file, the input is the topic to write to, and not a file to replay.
    boolean replays =
        given.has(JobSettings.INPUT)
            && !(given.has(JobSettings.CONFIG) && given.get(JobSettings.INPUT).isTopic());
    // Rows are read as an adaptive learner reads them, so that a missing value stays missing.

    DataFile file =
        replays
            ? DataFile.inspect(
                given.get(JobSettings.INPUT).path(),
                given.get(LearnerSettings.LEARNER).isAutomatic()
                    ? given
                    : given.with(LearnerSettings.LEARNER, "adaptive"))
            : null;
    Schema schema =
        Schema.of(file == null ? SyntheticStream.withDimension(given) : file.settings());
    long length =
        file == null
            ? (long) SyntheticStream.PAPER_ROUNDS * schema.agentNames().size()
            : file.rows();
    length = given.has(CommandSettings.SAMPLES) ? given.get(CommandSettings.SAMPLES) : length;

    ReplayableInput replayable =
        file == null
            ? new SyntheticStream(
                schema.agentNames().size(),
                schema.dimension(),
                length,
                given.get(LearnerSettings.SEED))
            : file;
    double rate =
        given.has(CommandSettings.RATE)
            ? given.get(CommandSettings.RATE)
            : Double.POSITIVE_INFINITY;
    if (file != null) {
      file.notes().forEach(terminal::note);
    }
    long written;
    if (output.isTopic()) {
      EngineLog.open(given);
      try (SampleProducer producer =
          new SampleProducer(output.topic(given), schema, given.find(CommandSettings.PARTITIONS))) {
        written = copy(replayable, length, rate, producer, terminal);
      }
    } else {
      Path target =
          (Files.isDirectory(output.path())
                  ? output.path().resolve("samples.jsonl")
                  : output.path())
              .toAbsolutePath();
      if (file != null
          && Files.exists(target)
          && Files.isSameFile(target, given.get(JobSettings.INPUT).path())) {
        throw address.refusal("it is also the input.");
      }
      ResultDirectory.claim(
          requireNonNull(target.getParent()), given, List.of(String.valueOf(target.getFileName())));
      try (SampleFileWriter samples = new SampleFileWriter(target, schema)) {
        written = copy(replayable, length, rate, samples, terminal);
      }
    }
    String agents =
        schema.agentNames().hasNames()
            ? Texts.quote((file == null ? given : file.settings()).text(LearnerSettings.AGENTS))
            : Integer.toString(schema.agentNames().size());
    terminal
        .out()
        .println(
            "Wrote "
                + Texts.count(written)
                + " samples to "
                + Texts.plain(address.text())
                + ", for --agents "
                + agents
                + " --dimension "
                + schema.dimension()
                + readingFlags(file == null ? given : file.settings()));
  }

  /**
   * Returns what else a job must be told. Records hold only positions, so that includes the
   * features' names.
   */
  private static String readingFlags(Settings settings) {
    StringBuilder flags = new StringBuilder();
    for (Setting<?> setting :
        List.of(LearnerSettings.FEATURES, LearnerSettings.CLASSES, LearnerSettings.TIME_ZONE)) {
      if (settings.has(setting)) {
        flags.append(
            " --"
                + setting.key()
                + " '"
                + Texts.plain(settings.text(setting)).replace("'", "'\\''")
                + "'");
      }
    }
    return flags
        + (settings.has(LearnerSettings.TIME_COLUMN) ? " --time-column time" : "")
        + (settings.has(LearnerSettings.WEIGHT_COLUMN) ? " --weight-column weight" : "");
  }

  /**
   * If only a job's configuration file names the output, samples go to the topic that the job
   * reads.
   */
  private static Value target(Settings given) {
    Value output = new Value(JobSettings.OUTPUT, given.text(JobSettings.OUTPUT));
    if (!given.has(JobSettings.CONFIG)) {
      return output;
    }
    Settings job =
        Flags.settings(
            Map.of(JobSettings.CONFIG.key(), given.text(JobSettings.CONFIG)),
            Commands.all().stream()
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

  private static long copy(
      ReplayableInput replayable,
      long most,
      double rate,
      Consumer<Sample> target,
      Terminal terminal)
      throws IOException {
    long written = 0;
    long refused = 0;
    Pacer pacer = new Pacer(rate);
    long stride = (long) Math.max(1, Math.min(50_000, rate / 5));
    try (ReplayableInput.Cursor cursor = replayable.open()) {
      for (Input input = cursor.next(); input != null && written < most; input = cursor.next()) {
        if (input instanceof Sample sample) {
          pacer.waitFor(written);
          target.accept(sample);
          if (++written % stride == 0) {
            terminal.progress((double) written / most, Texts.count(written) + " samples written");
          }
        } else {
          refused++;
          terminal.note("Left out " + Texts.plain(input.toString()));
        }
      }
    }
    if (refused > written) {
      throw new BadInputException(
          "Most of the input was refused: "
              + Texts.count(refused)
              + " rows, against "
              + Texts.count(written)
              + " written.");
    }
    return written;
  }
}
