package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.input.ClassNames;
import deco.core.input.Texts;
import deco.core.linear.CompositeModel;
import deco.core.linear.LinearModel;
import deco.core.linear.Task;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Outcomes;
import deco.core.paper.Loss;
import deco.core.plan.Hashing;
import deco.core.plan.Schema;
import deco.io.infer.FileSettings;
import deco.jobs.config.JobConfig;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The part of a run's report that shows what was learned. */
final class LearnedReport {
  private static final int FEATURES = 20;
  private static final int GROUPS = 20;

  /** A weight of the network's model, in standard units. */
  private record Weight(int position, int output, double value) {}

  private LearnedReport() {}

  /** Returns the count for each label and each predicted class. */
  static long[][] confusion(Loss loss, MetricsAggregator aggregator) {
    Task task = Task.of(loss);
    List<Outcomes> agents = aggregator.outcomes();
    int classes = task.classes();
    return IntStream.range(0, classes)
        .mapToObj(
            label ->
                IntStream.range(0, classes)
                    .mapToLong(
                        predicted ->
                            agents.stream()
                                .mapToLong(agent -> agent.confused(task, label, predicted))
                                .sum())
                    .toArray())
        .toArray(long[][]::new);
  }

  static void addTo(Page page, JsonNode summary, JobConfig config, MetricsAggregator aggregator) {
    if (aggregator.models().isEmpty()) {
      return;
    }
    Schema schema = config.network().schema();
    page.heading("What was learned");
    List<double[]> pairs =
        aggregator.outcomes().stream()
            .flatMap(Outcomes::latest)
            .sorted(Comparator.comparingDouble(pair -> pair[0]))
            .toList();
    if (pairs.size() >= GROUPS) {
      double[] predictions = groupMeans(pairs, 0);
      page.charts(
          List.of(
              new Chart(
                      schema.loss() instanceof Loss.Logistic
                          ? "Calibration"
                          : "Predictions against labels",
                      "mean prediction, in " + GROUPS + " groups of the latest samples",
                      "mean label",
                      predictions)
                  .line("label", groupMeans(pairs, 1))
                  .reference("prediction", predictions)));
    }
    if (schema.loss().classifies()) {
      long[][] counts = confusion(schema.loss(), aggregator);
      List<List<String>> table = new ArrayList<>();
      table.add(
          Stream.concat(
                  Stream.of("label"),
                  IntStream.range(0, counts.length)
                      .mapToObj(label -> "predicted " + className(schema, label)))
              .toList());
      for (int label = 0; label < counts.length; label++) {
        table.add(
            Stream.concat(
                    Stream.of(className(schema, label)),
                    Arrays.stream(counts[label]).mapToObj(Texts::count))
                .toList());
      }
      page.table(table);
    }
    if (!summary.has("drivers")) {
      page.paragraph(
              "The features with the largest weights in the network's model, in standard units.")
          .table(features(config, aggregator.meanModel()));
    }
  }

  private static double[] groupMeans(List<double[]> pairs, int which) {
    return IntStream.range(0, GROUPS)
        .mapToDouble(
            group ->
                pairs
                    .subList(group * pairs.size() / GROUPS, (group + 1) * pairs.size() / GROUPS)
                    .stream()
                    .mapToDouble(pair -> pair[which])
                    .average()
                    .orElseThrow())
        .toArray();
  }

  static String className(Schema schema, int label) {
    ClassNames classes = schema.fields().classes();
    return classes != null ? classes.name(label) : label == 1 ? "positive" : "negative";
  }

  private static List<List<String>> features(JobConfig config, LinearModel model) {
    Schema schema = config.network().schema();
    int outputs = schema.loss().outputs();
    int length = model.weights().length / outputs;
    Stream<Weight> weights =
        IntStream.range(0, model.weights().length)
            .mapToObj(i -> new Weight(i % length, i / length, model.weights()[i]))
            .filter(weight -> weight.position < schema.features().dense());
    if (model instanceof CompositeModel composite) {
      double[] keys = composite.sparse().keys();
      weights =
          Stream.concat(
              weights,
              IntStream.range(0, keys.length)
                  .mapToObj(
                      i ->
                          new Weight(
                              (int) keys[i] / outputs,
                              (int) keys[i] % outputs,
                              composite.sparse().sums().get(0)[i])));
    }
    List<Weight> largest = new ArrayList<>();
    weights.filter(weight -> weight.value != 0).forEach(weight -> keepIfLarge(weight, largest));
    IntFunction<String> names = featureNames(config, largest.stream().map(Weight::position));
    List<List<String>> table = new ArrayList<>(List.of(List.of("feature", "weight")));
    for (Weight weight : largest) {
      String name = names.apply(weight.position);
      table.add(
          List.of(
              name + (outputs == 1 ? "" : ", for " + className(schema, weight.output)),
              Texts.number(weight.value)));
    }
    return table;
  }

  /** Returns the names of the features at some positions. Only a file can tell a hashed one's. */
  static IntFunction<String> featureNames(JobConfig config, Stream<Integer> positions) {
    List<String> listed = config.network().schema().features().names();
    Map<Integer, String> hashed =
        config.file() == null || (listed.isEmpty() && !Hashing.isAsked(config.settings()))
            ? Map.of()
            : config
                .file()
                .hashedNames(
                    positions
                        .filter(position -> position >= listed.size())
                        .collect(Collectors.toSet()));
    int firstIndex = config.settings().find(FileSettings.FIRST_INDEX).orElse(0);
    return position ->
        position < listed.size()
            ? listed.get(position)
            : hashed.getOrDefault(position, "number " + (position + firstIndex));
  }

  /** Keeps a list of the largest weights in order, and of equals the earliest first. */
  private static void keepIfLarge(Weight weight, List<Weight> largest) {
    int place = largest.size();
    while (place > 0 && Math.abs(largest.get(place - 1).value) < Math.abs(weight.value)) {
      place--;
    }
    largest.add(place, weight);
    if (largest.size() > FEATURES) {
      largest.remove(FEATURES);
    }
  }
}
