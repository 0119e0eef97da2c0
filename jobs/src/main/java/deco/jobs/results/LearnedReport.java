package deco.jobs.results;

import static java.util.Objects.requireNonNullElse;

import deco.core.input.ClassNames;
import deco.core.linear.CompositeModel;
import deco.core.linear.LinearModel;
import deco.core.linear.Task;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Outcomes;
import deco.core.paper.Loss;
import deco.core.plan.Hashing;
import deco.core.plan.Schema;
import deco.io.infer.FileSettings;
import deco.io.infer.LabelHints;
import deco.jobs.config.JobConfig;
import deco.jobs.report.Chart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of a run's report that shows what was learned. Its template calls its methods. */
record LearnedReport(JobConfig config, MetricsAggregator aggregator) {
  private static final int FEATURES = 20;
  private static final int GROUPS = 20;

  /** With more classes, the confusion table is too wide to read. */
  private static final int MOST_COLUMNS = 8;

  /** A weight of the network's model, in standard units. */
  private record Weight(int position, int output, double value) {}

  record NamedWeight(String feature, @Nullable String className, double value) {}

  record ConfusionRow(String label, List<Long> counts) {}

  /** How well one class is told. Its precision is null if it was never predicted. */
  record ClassRow(
      String name,
      long samples,
      double recall,
      @Nullable Double precision,
      @Nullable String mistakenFor,
      long mistakes) {}

  /**
   * Returns the count for each label and each predicted class, or nothing if there are no classes.
   */
  static List<long[]> confusion(Loss loss, MetricsAggregator aggregator) {
    Task task = Task.of(loss);
    List<Outcomes> agents = aggregator.outcomes();
    int classes = loss.classifies() && !agents.isEmpty() ? task.classes() : 0;
    long[][] counts = new long[classes][classes];
    for (Outcomes agent : agents) {
      for (int label = 0; label < classes; label++) {
        for (int predicted = 0; predicted < classes; predicted++) {
          counts[label][predicted] += agent.confused(task, label, predicted);
        }
      }
    }
    return List.of(counts);
  }

  List<ConfusionRow> confusionRows() {
    List<long[]> counts = confusion(config.network().loss(), aggregator);
    return IntStream.range(0, counts.size() > MOST_COLUMNS ? 0 : counts.size())
        .mapToObj(
            label ->
                new ConfusionRow(
                    shownName(label), Arrays.stream(counts.get(label)).boxed().toList()))
        .toList();
  }

  /** Returns the classes that have samples, the lowest recall first. */
  List<ClassRow> classRows() {
    List<long[]> counts = confusion(config.network().loss(), aggregator);
    return IntStream.range(0, counts.size())
        .mapToObj(label -> classRow(counts, label))
        .filter(row -> row.samples > 0)
        .sorted(Comparator.comparingDouble(ClassRow::recall))
        .toList();
  }

  private ClassRow classRow(List<long[]> counts, int label) {
    long[] row = counts.get(label);
    long samples = Arrays.stream(row).sum();
    long predicted = counts.stream().mapToLong(other -> other[label]).sum();
    Optional<Integer> mistake =
        IntStream.range(0, row.length)
            .filter(other -> other != label && row[other] > 0)
            .boxed()
            .max(Comparator.comparingLong(other -> row[other]));
    return new ClassRow(
        shownName(label),
        samples,
        (double) row[label] / samples,
        Losses.measured((double) row[label] / predicted),
        mistake.map(this::shownName).orElse(null),
        mistake.map(other -> row[other]).orElse(0L));
  }

  /** The settings do not name the classes yes and no, or true and false, but a file's labels do. */
  String shownName(int label) {
    Schema schema = config.network().schema();
    LabelHints words =
        config.file() == null || schema.fields().classes() != null
            ? LabelHints.NONE
            : config.file().labelHints();
    return requireNonNullElse(
        label == 1 ? words.positive() : words.negative(), className(schema, label));
  }

  @Nullable Chart againstLabels() {
    List<double[]> pairs =
        aggregator.outcomes().stream()
            .flatMap(Outcomes::latest)
            .sorted(Comparator.comparingDouble(pair -> pair[0]))
            .toList();
    if (pairs.size() < GROUPS) {
      return null;
    }
    double[] predictions = groupMeans(pairs, 0);
    String xLabel = "mean prediction, in " + GROUPS + " groups of the latest samples";
    return new Chart("Predictions against labels", xLabel, "mean label", predictions)
        .line("label", groupMeans(pairs, 1))
        .reference("prediction", predictions);
  }

  private static double[] groupMeans(List<double[]> pairs, int which) {
    int size = pairs.size();
    return IntStream.range(0, GROUPS)
        .mapToObj(group -> pairs.subList(group * size / GROUPS, (group + 1) * size / GROUPS))
        .mapToDouble(
            group -> group.stream().mapToDouble(pair -> pair[which]).average().orElseThrow())
        .toArray();
  }

  static String className(Schema schema, int label) {
    ClassNames classes = schema.fields().classes();
    return classes != null ? classes.name(label) : label == 1 ? "positive" : "negative";
  }

  List<NamedWeight> largestWeights() {
    Schema schema = config.network().schema();
    LinearModel model = aggregator.meanModel();
    int outputs = schema.loss().outputs();
    double[] dense = model.weights();
    int length = dense.length / outputs;
    List<Weight> largest = new ArrayList<>();
    for (int i = 0; i < dense.length; i++) {
      if (i % length < schema.features().dense()) {
        keepIfLarge(new Weight(i % length, i / length, dense[i]), largest);
      }
    }
    if (model instanceof CompositeModel composite) {
      double[] keys = composite.sparse().keys();
      double[] values = composite.sparse().sums().get(0);
      for (int i = 0; i < keys.length; i++) {
        keepIfLarge(
            new Weight((int) keys[i] / outputs, (int) keys[i] % outputs, values[i]), largest);
      }
    }
    largest.removeIf(weight -> weight.value == 0);
    IntFunction<String> names = featureNames(config, largest.stream().map(Weight::position));
    return largest.stream()
        .map(
            weight ->
                new NamedWeight(
                    names.apply(weight.position),
                    outputs == 1 ? null : shownName(weight.output),
                    weight.value))
        .toList();
  }

  /** Returns the names of the features at some positions. Only a file can tell a hashed one's. */
  static IntFunction<String> featureNames(JobConfig config, Stream<Integer> positions) {
    List<String> listed = config.network().schema().features().names();
    Set<Integer> unlisted =
        positions.filter(position -> position >= listed.size()).collect(Collectors.toSet());
    Map<Integer, String> hashed =
        config.file() == null || (listed.isEmpty() && !Hashing.isAsked(config.settings()))
            ? Map.of()
            : config.file().hashedNames(unlisted);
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
