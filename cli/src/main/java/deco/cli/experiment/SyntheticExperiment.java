package deco.cli.experiment;

import deco.cli.experiment.SyntheticRuns.Case;
import deco.cli.experiment.SyntheticRuns.Spread;
import deco.cli.terminal.Terminal;
import deco.core.input.Settings;
import deco.core.input.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The paper's Figure 3: what quantization and the graph do to loss and to disagreement. */
public final class SyntheticExperiment {
  private static final String TOTALS = "synthetic.csv";
  private static final String CURVES = "synthetic-curves.csv";

  private SyntheticExperiment() {}

  public static void run(Settings settings, Terminal terminal) throws IOException {
    int seeds = settings.get(ExperimentSettings.SEEDS);
    Experiment experiment = new Experiment(settings, terminal, TOTALS, CURVES);
    SyntheticRuns runs =
        new SyntheticRuns(
            experiment.runAll(
                IntStream.range(0, seeds).boxed().toList(), "streams", SyntheticRuns::simulate));
    report(runs, experiment);
  }

  private static void report(SyntheticRuns runs, Experiment experiment) throws IOException {
    List<List<?>> csv = new ArrayList<>();
    csv.add(
        List.of(
            "graph",
            "compressor",
            "network_loss_mean",
            "network_loss_sd",
            "disagreement_mean",
            "disagreement_sd",
            "payload_bits",
            "excess_loss_mean",
            "excess_loss_sd"));

    List<List<String>> table = new ArrayList<>();
    table.add(
        List.of(
            "graph",
            "compressor",
            "network loss",
            "over complete, identity",
            "disagreement",
            "Mbit"));
    for (Case one : SyntheticRuns.CASES) {
      Spread loss = runs.loss(one);
      Spread apart = runs.disagreement(one, runs.lastPoint());
      long bits = runs.totals(one, runs.lastPoint()).bits();
      csv.add(
          List.of(
              one.graph(),
              one.compressor(),
              loss.mean(),
              loss.deviation(),
              apart.mean(),
              apart.deviation(),
              bits,
              runs.excess(one).mean(),
              runs.excess(one).deviation()));
      table.add(
          List.of(
              one.graph(),
              one.compressor(),
              loss.text(),
              runs.excess(one).text(),
              apart.text(),
              Texts.number(bits / 1e6)));
    }
    experiment.writeCsv(TOTALS, csv);
    experiment.writeCsv(CURVES, curveRows(runs));
    experiment.finish(new SyntheticPage(runs).page(), table);
  }

  private static List<List<?>> curveRows(SyntheticRuns runs) {
    List<List<?>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "graph",
            "compressor",
            "round",
            "payload_bits",
            "disagreement_mean",
            "disagreement_sd"));
    for (Case one : SyntheticRuns.CASES) {
      for (int point = 0; point <= runs.lastPoint(); point++) {
        Spread apart = runs.disagreement(one, point);
        rows.add(
            List.of(
                one.graph(),
                one.compressor(),
                runs.totals(one, point).rounds(),
                runs.totals(one, point).bits(),
                apart.mean(),
                apart.deviation()));
      }
    }
    return rows;
  }
}
