package deco.benchmarks;

import static java.util.Objects.requireNonNull;

import deco.cli.bench.DailyRows;
import deco.cli.bench.Table;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Times whole commands, each in a new process, on a made-up file of daily sales. */
final class WholeCommand {
  private static final int DAYS = 730;
  private static final int SERIES = 2000;

  /** An earlier release and AutoETS are too slow for all series. */
  private static final int SERIES_OF_RELEASE = 300;

  private static final int SERIES_OF_ETS = 100;
  private static final String COLUMNS =
      " --label sales --series-column item --time-column date --overwrite";

  private final Benchmarks run;
  private final Table table = new Table("command", "series", "seconds", "CPU seconds");

  private WholeCommand(Benchmarks run) {
    this.run = run;
  }

  /**
   * Takes the command of this build, a Python that has the rivals, and an earlier release's
   * command.
   */
  static void run(Benchmarks run, String deco, String python, String release)
      throws IOException, InterruptedException {
    WholeCommand timer = new WholeCommand(run);
    String out = " --output " + run.scratch("out");
    String simulate = " simulate --learner auto --interval 0.9" + COLUMNS + out + " --input ";
    timer.time("simulate, the earlier release", SERIES_OF_RELEASE, release + simulate);
    timer.time("simulate", SERIES_OF_RELEASE, deco + simulate);
    timer.time("forecast", SERIES, deco + " forecast --ahead 28d" + COLUMNS + out + " --input ");
    Path script = run.scratch("rivals.py");
    try (InputStream in = requireNonNull(WholeCommand.class.getResourceAsStream("/rivals.py"))) {
      Files.copy(in, script);
    }
    timer.time("LightGBM", SERIES, python + " " + script + " lightgbm ");
    timer.time("AutoETS", SERIES_OF_ETS, python + " " + script + " ets ");
    run.print(timer.table);
  }

  /** The command ends where the file's name belongs. */
  private void time(String name, int series, String command)
      throws IOException, InterruptedException {
    run.note(name);
    Path file = run.scratch(series + ".csv");
    if (!Files.exists(file)) {
      try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(file))) {
        out.println(DailyRows.HEADER);
        new DailyRows(series, DAYS).forEach(0, 1, row -> out.println(DailyRows.csv(row)));
      }
    }
    Process process =
        new ProcessBuilder(
                "bash", "-c", "TIMEFORMAT='%R %U %S'; time " + command + file + " >/dev/null")
            .redirectErrorStream(true)
            .start();
    String said =
        new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
    if (process.waitFor() != 0) {
      throw new IOException(name + " failed: " + said);
    }
    double[] seconds =
        Arrays.stream(said.substring(said.lastIndexOf('\n') + 1).split(" "))
            .mapToDouble(Double::parseDouble)
            .toArray();
    table.add(name, series, seconds[0], seconds[1] + seconds[2]);
  }
}
