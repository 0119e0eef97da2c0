package deco.cli.experiment;

import deco.cli.terminal.Terminal;
import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.metrics.Progress;
import deco.core.plan.LearnerSettings;
import deco.io.infer.DataFile;
import deco.jobs.report.Chart;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** The paper's Figure 2: how DOGD depends on its learning rate, against methods that have none. */
public final class LibsvmExperiment {
  public static final Setting<Path> DATA =
      Setting.of(
          "data",
          "DIR",
          SettingType.PATH,
          "The directory that holds cadata, cpusmall, space_ga and abalone.");

  private static final List<String> DATA_SETS =
      List.of("cadata", "cpusmall", "space_ga", "abalone");
  private static final String SOURCE =
      "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/regression.html";
  private static final String CSV = "libsvm.csv";

  /** From 1e-3 to 1e7, two to a decade. */
  private static final double[] RATES =
      IntStream.rangeClosed(-6, 14).mapToDouble(half -> Math.pow(10, half / 2.0)).toArray();

  private LibsvmExperiment() {}

  public static void run(Settings settings, Terminal terminal) throws IOException {
    List<Path> files = find(settings);
    Experiment experiment = new Experiment(settings, terminal, CSV);
    List<List<?>> csv = new ArrayList<>();
    List<List<String>> table = new ArrayList<>();
    table.add(
        List.of(
            "data",
            "DECO-EF",
            "centralized",
            "best DOGD",
            "at rate",
            "worst DOGD",
            "rates that beat DECO-EF"));
    List<Chart> charts = new ArrayList<>();
    for (int i = 0; i < files.size(); i++) {
      String name = DATA_SETS.get(i);
      DataFile file = DataFile.inspect(files.get(i), Settings.defaults());
      List<Sample> samples = file.samples();
      if (samples.isEmpty() || samples.size() < file.rows()) {
        String text = "Cannot use %s: only %s of its %s rows can be read. Get it again from %s.";
        throw new BadInputException(
            text.formatted(Texts.quote(files.get(i)), samples.size(), file.rows(), SOURCE));
      }
      List<Settings> methods = methods(file.settings());
      List<Progress> ends =
          experiment.runAll(
              methods,
              "runs on " + name,
              method -> Experiment.last(Experiment.history(method, samples)));
      for (int m = 0; m < methods.size(); m++) {
        Progress end = ends.get(m);
        csv.add(
            List.of(
                name,
                methods.get(m).text(LearnerSettings.LEARNER),
                m < RATES.length ? RATES[m] : "",
                end.networkLoss(),
                end.totals().meanLoss(),
                end.totals().bits()));
      }
      double[] losses = ends.stream().mapToDouble(Progress::networkLoss).toArray();
      double[] dogd = Arrays.copyOf(losses, RATES.length);
      table.add(row(name, dogd, losses[RATES.length], losses[RATES.length + 1]));
      charts.add(
          new Chart(name, "learning rate of DOGD", "network loss", RATES)
              .logX()
              .logY()
              .line("DOGD", dogd)
              .reference("DECO-EF", level(losses[RATES.length]))
              .reference("centralized", level(losses[RATES.length + 1])));
    }
    experiment.writeCsv(CSV, "data,learner,learning_rate,network_loss,mean_loss,payload_bits", csv);
    experiment.finish(
        "libsvm", "Tuning on the LIBSVM regression sets", table, Map.of("charts", charts));
  }

  /** Returns DOGD at each rate, then DECO-EF, then the centralized learner. */
  private static List<Settings> methods(Settings data) {
    Settings dogd =
        data.with(LearnerSettings.LEARNER, "dogd")
            .with(LearnerSettings.COMPRESSOR, "identity")
            .with(LearnerSettings.GAMMA, 1);
    return Stream.concat(
            Arrays.stream(RATES).mapToObj(rate -> dogd.with(LearnerSettings.LEARNING_RATE, rate)),
            Stream.of(
                data.with(LearnerSettings.GAMMA, 0.5),
                data.with(LearnerSettings.LEARNER, "centralized")))
        .toList();
  }

  private static double[] level(double loss) {
    return Arrays.stream(RATES).map(rate -> loss).toArray();
  }

  private static List<String> row(String name, double[] dogd, double deco, double centralized) {
    double least = Arrays.stream(dogd).min().orElseThrow();
    return List.of(
        name,
        Texts.number(deco),
        Texts.number(centralized),
        Texts.number(least),
        Texts.number(RATES[ArrayUtils.indexOf(dogd, least)]),
        Texts.number(Arrays.stream(dogd).max().orElseThrow()),
        Arrays.stream(dogd).filter(loss -> loss < deco).count() + " of " + dogd.length);
  }

  private static List<Path> find(Settings settings) {
    Path directory = settings.find(DATA).orElse(Path.of("."));
    List<Path> files = new ArrayList<>();
    List<String> missing = new ArrayList<>();
    for (String name : DATA_SETS) {
      Stream.of(".libsvm", "", ".txt")
          .flatMap(
              format ->
                  Stream.of("", ".gz", ".bz2")
                      .map(packing -> directory.resolve(name + format + packing)))
          .filter(Files::isRegularFile)
          .findFirst()
          .ifPresentOrElse(files::add, () -> missing.add(name));
    }
    if (!missing.isEmpty()) {
      String text =
          "The directory %s lacks %s. Download the unscaled files from %s and name their directory"
              + " with --data.";
      throw new BadInputException(
          text.formatted(Texts.quote(directory), String.join(", ", missing), SOURCE));
    }
    return files;
  }
}
