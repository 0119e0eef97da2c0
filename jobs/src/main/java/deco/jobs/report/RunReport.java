package deco.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.metrics.Ledger;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.network.Cost;
import deco.core.network.Network;
import deco.jobs.JobSetting;
import deco.jobs.Run;
import deco.jobs.results.SummaryText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The report of one bounded run. */
public final class RunReport {
  private static final int LONGEST_SETTING = 2000;

  private RunReport() {}

  public static String of(JsonNode summary, Run run, Ledger ledger) {
    Map<String, String> settings = run.used();
    settings.replaceAll(
        (key, text) ->
            text.length() > LONGEST_SETTING ? text.substring(0, LONGEST_SETTING) + "..." : text);
    Page page =
        new Page("deco run: " + run.settings().get(JobSetting.INPUT).text())
            .facts(SummaryText.of(summary));
    if (ledger.now().totals().samples() > 0) {
      page.charts(charts(run.network(), ledger));
    }
    return page.heading("Settings").facts(settings).html();
  }

  private static List<Chart> charts(Network network, Ledger ledger) {
    List<Progress> history = ledger.history();
    List<Totals> totals = history.stream().map(Progress::totals).toList();
    List<Totals> steps =
        IntStream.range(0, totals.size())
            .mapToObj(i -> totals.get(i).since(i == 0 ? Totals.ZERO : totals.get(i - 1)))
            .toList();
    double[] rounds = column(totals, Totals::rounds);
    List<Chart> charts = new ArrayList<>();
    charts.add(
        new Chart("Loss over time", "round", "mean loss since the point before", rounds)
            .logX()
            .line(
                "learner",
                column(steps, step -> step.samples() == 0 ? Double.NaN : step.meanLoss()))
            .reference(
                "constant predictor",
                column(steps, step -> step.samples() == 0 ? Double.NaN : step.meanConstantLoss())));
    charts.add(
        new Chart(
                "Each agent's loss",
                "agent",
                "mean loss",
                IntStream.range(0, network.size()).asDoubleStream().toArray())
            .named(IntStream.range(0, network.size()).mapToObj(network.roster()::name).toList())
            .bars("learner", column(ledger.agents(), Totals::meanLoss)));

    charts.add(
        new Chart("Bits sent", "round", "Mbit", rounds)
            .line("sent", column(totals, sum -> sum.bits() / 1e6))
            .reference(
                "uncompressed",
                column(totals, sum -> Cost.of(network, sum.rounds()).uncompressedBits() / 1e6)));
    if (network.evaluates()) {
      charts.add(
          new Chart("Disagreement", "round", "sum over rounds", rounds)
              .line("disagreement", column(history, Progress::disagreement)));
    }
    return charts;
  }

  private static <T> double[] column(List<T> rows, ToDoubleFunction<T> value) {
    return rows.stream().mapToDouble(value).toArray();
  }
}
