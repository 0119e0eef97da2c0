package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.cli.engine.EmbeddedJob;
import deco.cli.terminal.Terminal;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.flink.metrics.JobEvent;
import deco.jobs.CompletionReporter;
import deco.jobs.Simulation;
import deco.jobs.config.EarlierJob;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.OutputKind;
import deco.jobs.results.RejectionCheck;
import deco.jobs.results.ResultDirectory;
import deco.jobs.results.Summary;
import deco.jobs.results.SummaryText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.api.common.JobExecutionResult;

/** The commands {@code run} and {@code simulate}. */
final class LearnCommands {
  private LearnCommands() {}

  static void withFlink(Settings settings, Terminal terminal) throws Exception {
    JobConfig config = JobConfig.plan(settings, terminal::note);
    config.notes().forEach(terminal::note);
    Optional<JobExecutionResult> result =
        new EmbeddedJob(config, terminal).execute(progress -> show(progress, config, terminal));
    result
        .flatMap(ended -> CompletionReporter.result(ended, OutputKind.SUMMARY))
        .ifPresent(summary -> conclude(summary, config, terminal));
  }

  static void withoutFlink(Settings settings, Terminal terminal) throws IOException {
    boolean readsFile = !settings.get(JobSettings.INPUT).isTopic();
    JobConfig config =
        readsFile ? JobConfig.planFromStart(settings, terminal::note) : JobConfig.of(settings);
    config.notes().forEach(terminal::note);
    if (readsFile && config.directory() != null) {
      ResultDirectory.claim(Path.of(config.directory()), config.settings());
    }
    Optional<byte[]> summary = simulate(config, terminal);
    if (summary.isEmpty()) {
      List<String> said = config.notes();
      config = JobConfig.plan(settings, terminal::note);
      config.notes().stream().filter(note -> !said.contains(note)).forEach(terminal::note);
      summary = simulate(config, terminal);
    }
    conclude(summary.orElseThrow(), config, terminal);
  }

  private static Optional<byte[]> simulate(JobConfig config, Terminal terminal) throws IOException {
    return Simulation.run(
        config,
        EarlierJob.startingPoint(config, terminal::note),
        event -> show(event, config, terminal));
  }

  private static void show(JobEvent event, JobConfig config, Terminal terminal) {
    if (event instanceof JobEvent.Warning warning) {
      terminal.warn(warning.text());
    }
    // Milestones come in bursts, so only the updates that come by the clock are shown.
    if (!(event instanceof JobEvent.ProgressUpdate progress) || progress.isMilestone()) {
      return;
    }
    long samples = progress.samples();
    long rejected = progress.rejected();
    terminal.progress(
        config.file() == null
            ? Double.NaN
            : (double) (samples + rejected) / Math.max(1, config.file().rows()),
        "round "
            + Texts.count(progress.round())
            + ", "
            + Texts.count(samples)
            + " samples, recent loss "
            + Texts.number(progress.recentLoss())
            + (rejected > 0 ? ", " + Texts.count(rejected) + " rejected" : ""));
  }

  private static void conclude(byte[] document, JobConfig config, Terminal terminal) {
    Summary summary = Summary.parse(document);
    long rejected = summary.rejected();
    long samples = summary.samples();
    String directory = config.directory();
    if (directory != null
        && !ResultDirectory.latest(Path.of(directory)).equals(Path.of(directory))) {
      terminal.note(
          "This run has no predictions, so the earlier results are kept. Its own files are in "
              + Texts.quote(ResultDirectory.latest(Path.of(directory)))
              + ".");
    }
    RejectionCheck.require(summary, config, terminal::note);
    if (directory == null) {
      terminal.out().println(new String(document, UTF_8));
      if (summary.advice() != null) {
        terminal.note(summary.advice());
      }
    } else {
      Map<String, String> facts = SummaryText.of(summary);
      facts.put("Results", Texts.plain(config.settings().text(JobSettings.OUTPUT)));
      terminal.facts(facts);
    }
    if (samples == 0) {
      terminal.note(
          "The input has no "
              + (rejected > 0 ? "usable" : "labelled")
              + " samples, so nothing was learned.");
    }
  }
}
