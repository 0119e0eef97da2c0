package deco.cli;

import static java.util.Objects.requireNonNull;

import deco.cli.engine.EngineLog;
import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Sample;
import deco.core.feed.Feed;
import deco.core.network.Network;
import deco.core.network.Schema;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.core.text.Texts;
import deco.data.file.DataFile;
import deco.data.file.SampleFile;
import deco.data.kafka.SampleProducer;
import deco.data.kafka.Topic;
import deco.data.synthetic.Pacer;
import deco.data.synthetic.SyntheticStream;
import deco.jobs.Flags;
import deco.jobs.JobSetting;
import deco.jobs.results.ResultDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The command {@code generate}. */
final class Generate {
  private Generate() {}

  static void run(Settings given, Terminal terminal) throws IOException {
    Value output = target(given);
    // A job's configuration names the topic that it reads as its input, and that is no file to
    // replay.
    boolean replays =
        given.has(JobSetting.INPUT)
            && !(given.has(JobSetting.CONFIG) && Topic.isAddress(given.get(JobSetting.INPUT)));
    // The adaptive learner is the one that keeps a missing value missing.
    DataFile file =
        replays
            ? DataFile.survey(
                given.get(JobSetting.INPUT).path(), given.with(LearnerSetting.LEARNER, "adaptive"))
            : null;
    Schema schema =
        Schema.of(file == null ? SyntheticStream.withDimension(given) : file.settings());
    long length =
        file == null ? (long) SyntheticStream.PAPER_ROUNDS * schema.roster().size() : file.rows();
    length =
        given.has(CliSetting.SAMPLES)
            ? given.get(CliSetting.SAMPLES).whole(0, Long.MAX_VALUE)
            : length;

    Feed feed =
        file == null
            ? new SyntheticStream(
                schema.roster().size(), schema.dimension(), length, Network.seed(given))
            : file;
    double rate =
        given.has(CliSetting.RATE)
            ? given.get(CliSetting.RATE).positive(1e9)
            : Double.POSITIVE_INFINITY;
    if (file != null) {
      file.notes().forEach(terminal::note);
    }
    long written;
    if (Topic.isAddress(output)) {
      EngineLog.open(given);
      try (SampleProducer producer =
          new SampleProducer(Topic.parse(output, given), schema, partitions(given))) {
        written = copy(feed, length, rate, producer, terminal);
      }
    } else {
      Path target =
          (Files.isDirectory(output.path())
                  ? output.path().resolve("samples.jsonl")
                  : output.path())
              .toAbsolutePath();
      if (file != null
          && Files.exists(target)
          && Files.isSameFile(target, given.get(JobSetting.INPUT).path())) {
        throw output.refusal("it is also the input.");
      }
      ResultDirectory.claim(
          requireNonNull(target.getParent()), given, List.of(String.valueOf(target.getFileName())));
      try (SampleFile samples = new SampleFile(target, schema)) {
        written = copy(feed, length, rate, samples, terminal);
      }
    }
    String agents =
        schema.roster().hasNames()
            ? Texts.quote(
                (file == null ? given : file.settings()).get(LearnerSetting.AGENTS).text())
            : Integer.toString(schema.roster().size());
    terminal
        .out()
        .println(
            "Wrote "
                + Texts.count(written)
                + " samples to "
                + Texts.plain(output.text())
                + ", for --agents "
                + agents
                + " --dimension "
                + schema.dimension()
                + featuresFlag(file == null ? given : file.settings()));
  }

  /** Records hold positions only, so a job must be told the names for its model to have them. */
  private static String featuresFlag(Settings settings) {
    return settings.has(LearnerSetting.FEATURES)
        ? " --features '"
            + Texts.plain(settings.get(LearnerSetting.FEATURES).text()).replace("'", "'\\''")
            + "'"
        : "";
  }

  /** Where a job's configuration is all that names an output, samples go where that job reads. */
  private static Value target(Settings given) {
    Value output = given.get(JobSetting.OUTPUT);
    if (!given.has(JobSetting.CONFIG)) {
      return output;
    }
    Settings job =
        Flags.settings(
            Map.of(JobSetting.CONFIG.key(), given.get(JobSetting.CONFIG).text()),
            Stream.concat(JobSetting.all().stream(), Stream.of(CliSetting.values())).toList());
    boolean feedsJob =
        job.has(JobSetting.INPUT)
            && Topic.isAddress(job.get(JobSetting.INPUT))
            && job.has(JobSetting.OUTPUT)
            && job.get(JobSetting.OUTPUT).equals(output);
    return feedsJob ? job.get(JobSetting.INPUT) : output;
  }

  private static Optional<Integer> partitions(Settings settings) {
    return settings.has(CliSetting.PARTITIONS)
        ? Optional.of(settings.get(CliSetting.PARTITIONS).count(10_000))
        : Optional.empty();
  }

  private static long copy(
      Feed feed, long most, double rate, Consumer<Sample> target, Terminal terminal)
      throws IOException {
    long written = 0;
    long refused = 0;
    Pacer pacer = new Pacer(rate);
    long stride = (long) Math.max(1, Math.min(50_000, rate / 5));
    try (Feed.Cursor cursor = feed.open()) {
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
