package deco.cli;

import static java.util.Objects.requireNonNull;

import deco.cli.engine.EngineLog;
import deco.cli.terminal.Terminal;
import deco.core.input.ReplayableInput;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.TextReading;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.generators.SampleFileWriter;
import deco.generators.SampleProducer;
import deco.generators.SyntheticStream;
import deco.io.infer.DataFile;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import deco.jobs.config.Location;
import deco.jobs.results.ResultDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The command {@code generate}. */
final class GenerateCommand {
  private GenerateCommand() {}

  static void run(Settings given, Terminal terminal) throws IOException {
    Value address = target(given);
    if (given.has(CommandSettings.EXAMPLE)) {
      given.get(CommandSettings.EXAMPLE).write(given, address, terminal);
      return;
    }
    Location output = JobSettings.OUTPUT.type().parse(address);
    DataFile file = replayed(given);
    Schema schema =
        Schema.of(file == null ? SyntheticStream.withDimension(given) : file.settings());
    long length =
        file == null
            ? (long) SyntheticStream.PAPER_ROUNDS * schema.agentNames().size()
            : file.rows();
    length = given.find(CommandSettings.SAMPLES).orElse(length);

    ReplayableInput replayable =
        file == null
            ? new SyntheticStream(
                schema.agentNames().size(),
                schema.dimension(),
                length,
                given.get(LearnerSettings.SEED))
            : file;
    double rate = given.find(CommandSettings.RATE).orElse(Double.POSITIVE_INFINITY);
    if (file != null) {
      file.notes().forEach(terminal::note);
    }
    boolean asRows = given.get(CommandSettings.ROWS);
    if (asRows && (file == null || !file.hasColumns() || address.text().endsWith(".libsvm"))) {
      throw given.refusal(
          CommandSettings.ROWS,
          "it needs a table as --input, and a topic or a .jsonl file as --output.");
    }
    Copy copy = new Copy(length, rate, terminal);
    if (output.isTopic()) {
      EngineLog.open(given);
      try (SampleProducer producer =
          new SampleProducer(output.topic(given), schema, given.find(CommandSettings.PARTITIONS))) {
        if (asRows) {
          copy.rows(requireNonNull(file), producer::write);
        } else {
          copy.samples(replayable, producer);
        }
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
        if (asRows) {
          copy.rows(requireNonNull(file), (agent, row) -> samples.write(row));
        } else {
          copy.samples(replayable, samples);
        }
      }
    }
    Settings settings = file == null ? given : file.settings();
    terminal
        .out()
        .println(
            "Wrote "
                + Texts.count(copy.written())
                + (asRows ? " rows to " : " samples to ")
                + Texts.plain(address.text())
                + ", for"
                + (asRows
                    ? flags(
                        settings,
                        RowSettings.LABEL,
                        RowSettings.AGENT_COLUMN,
                        RowSettings.SERIES_COLUMN,
                        LearnerSettings.TIME_COLUMN,
                        LearnerSettings.WEIGHT_COLUMN,
                        LearnerSettings.IGNORE)
                    : sampleFlags(settings, schema)));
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
    StringBuilder flags = new StringBuilder();
    for (Setting<?> setting : shown) {
      if (settings.has(setting)) {
        flags.append(
            " --"
                + setting.key()
                + " '"
                + Texts.plain(settings.text(setting)).replace("'", "'\\''")
                + "'");
      }
    }
    return flags.toString();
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
}
