package deco.cli.experiment;

import deco.cli.bench.Table;
import deco.cli.experiment.Grid.Choice;
import deco.cli.experiment.Outcome.Point;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.jobs.report.Chart;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A grid's CSV files, table and charts. A chart has a line for each value of the first swept
 * setting, and each combination of the others has its own charts.
 */
record GridReport(Grid grid, Settings given, Map<List<Choice>, List<Outcome>> outcomes) {
  static final String RESULTS = "results.csv";
  static final String CURVES = "curves.csv";

  private static final String MEASURES =
      "network_regret,regret_bound,mean_loss,disagreement,payload_bits,samples_per_second";

  static String name(List<Choice> combination) {
    return combination.isEmpty()
        ? "the given settings"
        : combination.stream().map(Choice::toString).collect(Collectors.joining(", "));
  }

  void write(Experiment experiment) throws IOException {
    List<List<?>> results = new ArrayList<>();
    List<List<?>> curves = new ArrayList<>();
    outcomes.forEach(
        (combination, seeds) -> {
          for (Outcome run : seeds) {
            List<Object> start = join(values(combination), List.of(run.seed()));
            results.add(
                run.isDone()
                    ? join(start, cells(run, run.end()), List.of(run.meetsConditions(), ""))
                    : join(start, List.of("", "", "", "", "", "", "", run.cause())));
            run.curve()
                .forEach(
                    point -> curves.add(join(start, List.of(point.round()), cells(run, point))));
          }
        });
    String keys = grid.keys().stream().map(key -> key + ",").collect(Collectors.joining());
    experiment.writeCsv(RESULTS, keys + "seed," + MEASURES + ",meets_conditions,cause", results);
    experiment.writeCsv(CURVES, keys + "seed,round," + MEASURES, curves);
    Map<String, String> fixed = new LinkedHashMap<>();
    given
        .entries(Grid.OF_A_RUN.stream().filter(given::has).toList())
        .forEach(entry -> fixed.put(entry.key(), entry.text()));
    experiment.finish(
        "grid",
        "deco experiment grid",
        table(),
        Map.of("seeds", grid.seeds().size(), "charts", charts(), "fixed", fixed));
  }

  private static List<Object> join(List<?>... parts) {
    return Stream.of(parts).<Object>flatMap(List::stream).toList();
  }

  private static List<String> values(List<Choice> combination) {
    return combination.stream().map(Choice::value).toList();
  }

  private static List<?> cells(Outcome run, Point at) {
    return Stream.<Number>of(
            at.networkRegret(),
            at.regretBound(),
            at.meanLoss(),
            at.disagreement(),
            at.payloadBits(),
            run.samplesPerSecond())
        .map(number -> Double.isNaN(number.doubleValue()) ? "" : number.toString())
        .toList();
  }

  private static double rate(List<Outcome> seeds) {
    return Spread.of(seeds.stream().filter(Outcome::isDone).mapToDouble(Outcome::samplesPerSecond))
        .mean();
  }

  private List<List<String>> table() {
    List<List<Object>> rows = new ArrayList<>();
    rows.add(
        join(
            List.of("#"),
            grid.keys(),
            List.of("regret", "mean loss", "disagreement", "Mbit", "samples/s", "failed")));
    outcomes.forEach(
        (combination, seeds) -> {
          double megabits = Outcome.atEnd(seeds, Point::payloadBits).mean() / 1e6;
          long failed = seeds.stream().filter(run -> !run.isDone()).count();
          rows.add(
              join(
                  List.of(rows.size()),
                  values(combination),
                  List.of(
                      Outcome.atEnd(seeds, Point::networkRegret).text(),
                      Outcome.atEnd(seeds, Point::meanLoss).text(),
                      Outcome.atEnd(seeds, Point::disagreement).text(),
                      Double.isNaN(megabits) ? "" : Texts.number(megabits),
                      Double.isNaN(rate(seeds)) ? "" : Table.figure(rate(seeds)),
                      failed == 0 ? "" : failed + " of " + seeds.size())));
        });
    return rows.stream()
        .map(row -> row.stream().map(cell -> Texts.plain(cell.toString())).toList())
        .toList();
  }

  private List<Chart> charts() {
    Map<List<Choice>, List<List<Choice>>> panels =
        outcomes.keySet().stream()
            .filter(combination -> done(combination).findAny().isPresent())
            .collect(
                Collectors.groupingBy(
                    all -> all.stream().skip(1).toList(), LinkedHashMap::new, Collectors.toList()));
    List<Chart> charts = new ArrayList<>();
    panels.forEach(
        (others, lines) -> {
          // A learner that has no regret can still be compared by its loss.
          boolean hasRegret =
              lines.stream()
                  .flatMap(this::done)
                  .noneMatch(run -> Double.isNaN(run.end().networkRegret()));
          addPanel(charts, others.isEmpty() ? "" : ": " + name(others), lines, hasRegret);
        });
    List<List<Outcome>> all = List.copyOf(outcomes.values());
    List<String> numbers =
        IntStream.rangeClosed(1, all.size()).mapToObj(Integer::toString).toList();
    charts.add(
        Chart.named("Throughput", "combination, by its number in the table", "samples/s", numbers)
            .bars("mean over the seeds", Chart.column(all, GridReport::rate)));
    return charts;
  }

  private Stream<Outcome> done(List<Choice> combination) {
    return outcomes.getOrDefault(combination, List.of()).stream().filter(Outcome::isDone);
  }

  private void addPanel(
      List<Chart> charts, String others, List<List<Choice>> lines, boolean hasRegret) {
    Curves byRound = new Curves();
    Curves byBits = new Curves();
    for (List<Choice> combination : lines) {
      String name = name(combination.stream().limit(1).toList());
      boolean isCovered = hasRegret && done(combination).allMatch(Outcome::meetsConditions);
      done(combination)
          .flatMap(run -> run.curve().stream())
          .collect(Collectors.groupingBy(Point::round))
          .forEach(
              (round, seeds) -> {
                Spread y = over(seeds, hasRegret ? Point::networkRegret : Point::meanLoss);
                byRound.add(name, (double) round, y);
                byBits.add(name, over(seeds, Point::payloadBits).mean() / 1e6, y);
                if (isCovered) {
                  byRound.addBound(
                      "bound for " + name, (double) round, over(seeds, Point::regretBound));
                }
              });
    }
    String title = hasRegret ? "Regret" : "Loss";
    String measure = hasRegret ? "network regret" : "mean loss";
    charts.add(byRound.chart(title + " by round" + others, "round", measure));
    charts.add(byBits.chart(title + " by bits" + others, "Mbit sent", measure));
  }

  private static Spread over(List<Point> seeds, ToDoubleFunction<Point> measure) {
    return Spread.of(seeds.stream().mapToDouble(measure));
  }
}
