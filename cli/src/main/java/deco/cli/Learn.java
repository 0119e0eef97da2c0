package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.engine.EmbeddedJob;
import deco.core.BadInputException;
import deco.core.settings.Settings;
import deco.core.text.Texts;
import deco.jobs.Herald;
import deco.jobs.JobSetting;
import deco.jobs.Run;
import deco.jobs.Simulation;
import deco.jobs.results.Artifact;
import deco.jobs.results.Json;
import deco.jobs.results.Results;
import deco.jobs.results.SummaryText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobExecutionResult;

/** The commands {@code run} and {@code simulate}. */
final class Learn {
  private Learn() {}

  static void withFlink(Settings settings, Terminal terminal) throws Exception {
    Run run = start(settings, terminal);
    Optional<JobExecutionResult> result =
        new EmbeddedJob(run, terminal).execute(line -> show(line, run, terminal));
    result
        .flatMap(ended -> Herald.result(ended, Artifact.SUMMARY))
        .ifPresent(summary -> conclude(summary, run, terminal));
  }

  static void withoutFlink(Settings settings, Terminal terminal) throws IOException {
    Run run = start(settings, terminal);
    conclude(Simulation.run(run, line -> show(Json.parse(line), run, terminal)), run, terminal);
  }

  private static Run start(Settings settings, Terminal terminal) {
    Run run = Run.of(settings);
    run.notes().forEach(terminal::note);
    return run;
  }

  private static void show(JsonNode metrics, Run run, Terminal terminal) {
    // Milestones come in bursts, and have no count of rejections. The other lines come by the
    // clock.
    if (!metrics.has("time")) {
      return;
    }
    long samples = metrics.path("samples").asLong();
    long rejected = metrics.path("rejected").asLong();
    terminal.progress(
        run.file() == null
            ? Double.NaN
            : (double) (samples + rejected) / Math.max(1, run.file().rows()),
        "round "
            + Texts.count(metrics.path("round").asLong())
            + ", "
            + Texts.count(samples)
            + " samples, recent loss "
            + Texts.number(metrics.path("recent_loss").asDouble())
            + (rejected > 0 ? ", " + Texts.count(rejected) + " rejected" : ""));
  }

  private static void conclude(byte[] document, Run run, Terminal terminal) {
    JsonNode summary = Json.parse(document);
    long rejected = summary.path("rejected").asLong();
    long samples = summary.path("samples").asLong();
    String directory = run.directory();
    if (rejected > 0) {
      String where =
          run.placeOfRejections()
              + (directory == null
                  ? ""
                  : ". The first is " + firstRejection(Path.of(directory, "rejected.jsonl")));
      if (run.file() != null && 2 * rejected > run.file().rows()) {
        throw new BadInputException(
            "Most of the input was refused: "
                + Texts.count(rejected)
                + " of "
                + Texts.count(run.file().rows())
                + " rows. They are in "
                + where
                + ".");
      }
      terminal.note(
          "Refused " + Texts.count(rejected) + " of the records. They are in " + where + ".");
    }
    if (directory == null) {
      terminal.out().println(new String(document, UTF_8));
    } else {
      Map<String, String> facts = SummaryText.of(summary);
      facts.put("Results", Texts.plain(run.settings().get(JobSetting.OUTPUT).text()));
      terminal.facts(facts);
    }
    if (samples == 0) {
      terminal.note(
          "The input has no "
              + (rejected > 0 ? "usable" : "labelled")
              + " samples, so nothing was learned.");
    }
  }

  private static String firstRejection(Path file) {
    try (Stream<String> lines = Files.lines(file)) {
      return Results.describeRejection(lines.findFirst().orElse("{}").getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
