package deco.cli.experiment;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.cli.terminal.Terminal;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.metrics.Progress;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.jobs.config.JobSettings;
import deco.jobs.report.Page;
import deco.jobs.results.ResultDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** What the experiments share: a directory for CSV and a report, all cores, and progress. */
final class Experiment {
  private static final String REPORT = "report.html";

  private final Path directory;
  private final Terminal terminal;

  /** Makes sure, before any work, that the report and these files can be written. */
  Experiment(Settings settings, Terminal terminal, String... files) {
    this.terminal = terminal;
    directory = settings.get(JobSettings.OUTPUT).path();
    ResultDirectory.claim(
        directory, settings, Stream.concat(Stream.of(REPORT), Stream.of(files)).toList());
  }

  /** Runs the tasks on all cores, and returns their results in order. */
  <T, R> List<R> runAll(List<T> tasks, String unit, Function<T, R> work) {
    AtomicInteger done = new AtomicInteger();
    return tasks.parallelStream()
        .map(
            task -> {
              R result = work.apply(task);
              int count = done.incrementAndGet();
              terminal.progress(
                  (double) count / tasks.size(), count + " of " + tasks.size() + " " + unit);
              return result;
            })
        .toList();
  }

  /** Simulates a network, and returns its progress with network loss and disagreement. */
  static List<Progress> history(Settings settings, List<Sample> samples) {
    return Simulator.run(
            Network.of(settings.with(LearnerSettings.EVALUATE, true)), samples, prediction -> {})
        .history();
  }

  static Progress last(List<Progress> history) {
    return history.get(history.size() - 1);
  }

  void writeCsv(String file, String header, List<List<?>> rows) throws IOException {
    CSVFormat format =
        CSVFormat.DEFAULT.builder().setRecordSeparator('\n').setHeader(header.split(",", -1)).get();
    try (CSVPrinter csv = format.print(directory.resolve(file), UTF_8)) {
      csv.printRecords(rows);
    }
  }

  /** Writes the report from a template and its parts, and prints the table of results. */
  void finish(String template, String title, List<List<String>> table, Map<String, Object> parts)
      throws IOException {
    Page page = Page.of(template, title, Map.of("table", table, "parts", parts));
    Files.writeString(directory.resolve(REPORT), page.html(false));
    terminal.table(table);
    terminal.note("The report is " + Texts.quote(directory.resolve(REPORT)) + ".");
  }
}
