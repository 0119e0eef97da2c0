package deco.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.Main;
import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.HoldoutSpan;
import deco.io.infer.DataFile;
import deco.io.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Forecasts of real streams from a saved model, beside the best naive forecast. Each stream is cut
 * at three times. {@code simulate} learns the rows up to the cut, and {@code predict} forecasts the
 * next span. Then it runs {@link IntervalAccuracy}.
 */
final class ForecastAccuracy {
  private static final double[] CUTS = {0.6, 0.75, 0.9};
  private static final long DAY = 86_400_000;

  /** A naive forecast repeats the last of these periods before the cut. */
  private static final List<Map.Entry<String, Long>> PERIODS =
      List.of(
          Map.entry("last label", 1L),
          Map.entry("day", DAY),
          Map.entry("week", 7 * DAY),
          Map.entry("52 weeks", 364 * DAY));

  private record Line(Sample sample, String text) {}

  private record Moment(int agent, long time) {}

  private final String flags;
  private final HoldoutSpan span;
  private final String header;
  private final List<Line> lines;
  private final Path scratch;
  private final Map<String, Double> naiveErrors = new LinkedHashMap<>();
  private double error;
  private long covered;
  private long rows;

  private ForecastAccuracy(DataSet stream, Path directory, Path scratch) throws IOException {
    this.scratch = scratch;
    Settings settings = stream.ofAuto();
    span = settings.get(HoldoutSpan.SETTING);
    flags = stream.flags().replaceFirst(" --holdout \\S+", "");
    List<String> texts = read(stream.in(directory));
    header = texts.get(0);
    Iterator<String> text = texts.listIterator(1);
    List<Line> all = new ArrayList<>();
    DataFile.inspect(Files.write(scratch.resolve("all.csv"), texts), settings)
        .forEach(input -> all.add(new Line((Sample) input, text.next())));
    lines =
        all.stream()
            .filter(line -> line.sample.isLabelled())
            .sorted(Comparator.comparingLong(line -> line.sample.time()))
            .toList();
  }

  public static void main(String[] arguments) throws IOException {
    Terminal terminal = new Terminal(System.out, System.err);
    List<List<String>> table = new ArrayList<>();
    table.add(List.of("stream", "span", "to beat", "by", "auto", "ratio", "coverage"));
    List<DataSet> streams = DataSet.listedIn("forecasts.tsv");
    double logRatios = 0;
    double covered = 0;
    double rows = 0;
    for (DataSet stream : streams) {
      terminal.note(stream.name());
      try (TempDirectory scratch = new TempDirectory()) {
        ForecastAccuracy test = new ForecastAccuracy(stream, Path.of(arguments[0]), scratch.path());
        for (double share : CUTS) {
          test.cutAt(share);
        }
        Map.Entry<String, Double> best =
            Collections.min(test.naiveErrors.entrySet(), Map.Entry.comparingByValue());
        double count = (double) test.rows;
        table.add(
            List.of(
                stream.name(),
                test.span.toString(),
                Texts.number(best.getValue() / count),
                best.getKey(),
                Texts.number(test.error / count),
                Accuracy.ratio(test.error / best.getValue()),
                Accuracy.ratio((double) test.covered / count)));
        logRatios += Math.log(test.error / best.getValue());
        covered += (double) test.covered;
        rows += count;
      }
    }
    table.add(
        List.of(
            "all",
            "",
            "",
            "",
            "",
            Accuracy.ratio(Math.exp(logRatios / streams.size())),
            Accuracy.ratio(covered / rows)));
    terminal.table(table);
    IntervalAccuracy.run(Path.of(arguments[0]), terminal);
  }

  /** Returns a table's lines. The bike rentals get a column of times, from their day and hour. */
  private static List<String> read(Path file) throws IOException {
    List<String> texts = DataSet.lines(file);
    List<String> columns = List.of(texts.get(0).split(","));
    if (!columns.contains("dteday")) {
      return texts;
    }
    Stream<String> timed =
        texts.stream()
            .skip(1)
            .map(
                text -> {
                  String[] cells = text.split(",", -1);
                  return text
                      + ","
                      + LocalDate.parse(cells[columns.indexOf("dteday")])
                          .atTime(Integer.parseInt(cells[columns.indexOf("hr")]), 0);
                });
    return Stream.concat(Stream.of(texts.get(0) + ",time"), timed).toList();
  }

  private void cutAt(double share) throws IOException {
    long cut = lines.get((int) (share * lines.size())).sample.time();
    List<Line> past = lines.stream().filter(line -> line.sample.time() <= cut).toList();
    Set<Integer> known = past.stream().map(line -> line.sample.agent()).collect(Collectors.toSet());
    List<Line> next =
        lines.stream()
            .skip(past.size())
            .filter(
                line ->
                    line.sample.time() <= cut + span.millis()
                        && known.contains(line.sample.agent()))
            .toList();
    String model = scratch.resolve("out").toString();
    deco(
        "simulate --learner auto --interval 0.9 --holdout none --predictions none --overwrite "
            + flags,
        "--input",
        write("past.csv", past),
        "--output",
        model);
    List<String> answers =
        deco("predict --format jsonl", "--model", model, "--input", write("next.csv", next));
    for (int row = 0; row < next.size(); row++) {
      JsonNode answer = Json.parse(answers.get(row).getBytes(UTF_8));
      double label = next.get(row).sample.label();
      error += Math.abs(answer.path("prediction").asDouble() - label);
      covered +=
          answer.path("lower").asDouble(Double.NaN) <= label
                  && label <= answer.path("upper").asDouble(Double.NaN)
              ? 1
              : 0;
      rows++;
    }
    PERIODS.forEach(
        period ->
            naiveErrors.merge(
                period.getKey(), naiveError(past, next, cut, period.getValue()), Double::sum));
  }

  /** Where the period lacks a label, the series' last label stands in. */
  private static double naiveError(List<Line> past, List<Line> next, long cut, long period) {
    Map<Moment, Double> labels = new HashMap<>();
    Map<Integer, Double> last = new HashMap<>();
    for (Line line : past) {
      labels.put(new Moment(line.sample.agent(), line.sample.time()), line.sample.label());
      last.put(line.sample.agent(), line.sample.label());
    }
    double sum = 0;
    for (Line line : next) {
      Sample row = line.sample;
      Moment earlier = new Moment(row.agent(), cut - Math.floorMod(cut - row.time(), period));
      sum +=
          Math.abs(
              row.label() - labels.getOrDefault(earlier, requireNonNull(last.get(row.agent()))));
    }
    return sum;
  }

  private String write(String name, List<Line> part) throws IOException {
    return Files.write(
            scratch.resolve(name),
            Stream.concat(Stream.of(header), part.stream().map(Line::text)).toList())
        .toString();
  }

  /** Runs a command with some more arguments, and returns the lines that it prints. */
  private static List<String> deco(String command, String... more) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            Stream.concat(Stream.of(command.split(" ")), Stream.of(more)).toList(),
            new Terminal(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8)));
    if (status != 0) {
      throw new IllegalStateException(err.toString(UTF_8));
    }
    return out.toString(UTF_8).lines().toList();
  }
}
