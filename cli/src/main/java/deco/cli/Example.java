package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.cli.engine.EngineLog;
import deco.cli.terminal.Terminal;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import deco.generators.SalesTable;
import deco.generators.SampleProducer;
import deco.io.infer.FileSettings;
import deco.jobs.config.JobSettings;
import deco.jobs.config.Location;
import deco.jobs.results.ResultDirectory;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The made-up tables of {@code generate --example}. */
enum Example {
  SALES;

  /** Writes the table to a topic, as JSON rows, or to a file. */
  void write(Settings given, Value address, Terminal terminal) throws IOException {
    given.refuse("with --example", List.of(CommandSettings.ROWS));
    // A job's configuration file describes the table, and names the topic as its input.
    if (!given.has(JobSettings.CONFIG)) {
      given.refuse(
          "with --example",
          Setting.join(List.of(JobSettings.INPUT), LearnerSettings.READING, FileSettings.ALL));
    }
    long rows = given.find(CommandSettings.SAMPLES).orElse(SalesTable.USUAL_ROWS);
    if (rows > SalesTable.MOST_ROWS) {
      throw given.refusal(
          CommandSettings.SAMPLES,
          "the example has at most " + Texts.count(SalesTable.MOST_ROWS) + " rows.");
    }
    SalesTable table = new SalesTable(given.get(LearnerSettings.SEED));
    Copy copy =
        new Copy(rows, given.find(CommandSettings.RATE).orElse(Double.POSITIVE_INFINITY), terminal);
    Location output = JobSettings.OUTPUT.type().parse(address);
    if (output.isTopic()) {
      EngineLog.open(given);
      Schema stores =
          Schema.of(
              Settings.defaults()
                  .withNames(LearnerSettings.FEATURES, List.of("price"))
                  .with(LearnerSettings.AGENTS, Value.join(SalesTable.STORES)));
      try (SampleProducer producer =
          new SampleProducer(output.topic(given), stores, given.find(CommandSettings.PARTITIONS))) {
        copy.generated(table::next, day -> producer.write(day.store(), day.json()));
      }
    } else {
      given.refuse("when the output is a file", List.of(CommandSettings.PARTITIONS));
      writeFile(given, address, output.path(), copy, table);
    }
    terminal
        .out()
        .println(
            "Wrote "
                + Texts.count(copy.written())
                + " rows to "
                + Texts.plain(address.text())
                + ", for --label sales --agent-column store --time-column date");
  }

  private static void writeFile(
      Settings given, Value address, Path path, Copy copy, SalesTable table) throws IOException {
    Path file = (Files.isDirectory(path) ? path.resolve("sales.csv") : path).toAbsolutePath();
    String name = String.valueOf(file.getFileName());
    boolean isCsv = name.toLowerCase(Locale.ROOT).endsWith(".csv");
    if (!isCsv && !name.toLowerCase(Locale.ROOT).endsWith(".jsonl")) {
      throw address.refusal("an example is written to a .csv or .jsonl file, or to a topic.");
    }
    ResultDirectory.claim(requireNonNull(file.getParent()), given, List.of(name));
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      if (isCsv) {
        out.write(SalesTable.HEADER + "\n");
      }
      copy.generated(
          table::next,
          day -> out.write((isCsv ? day.csv() : new String(day.json(), UTF_8)) + "\n"));
    }
  }
}
