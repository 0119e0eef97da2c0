package deco.benchmarks;

import deco.core.Sample;
import deco.core.paper.Loss;
import java.io.IOException;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import vowpalWabbit.learner.VWLearners;
import vowpalWabbit.learner.VWMulticlassLearner;
import vowpalWabbit.learner.VWScalarLearner;

/** Vowpal Wabbit's coin-betting learner, with its defaults, fed one line of text at a time. */
final class VowpalWabbit {
  private VowpalWabbit() {}

  /** Returns a LIBSVM line as VW wants it: a bar after the label, and two classes as 1 and -1. */
  static String line(String libsvm, boolean classifies) {
    String[] parts = libsvm.strip().split("\\s+", 2);
    return (classifies ? Double.toString(Loss.sign(Double.parseDouble(parts[0]))) : parts[0])
        + " | "
        + (parts.length == 2 ? parts[1] : "");
  }

  /** Makes one pass, and returns the score of each line from before it was learned. */
  static double[] scores(List<String> lines, boolean classifies) throws IOException {
    try (VWScalarLearner learner =
        VWLearners.create(
            "--quiet --coin --loss_function " + (classifies ? "logistic" : "quantile"))) {
      return lines.stream().mapToDouble(learner::learn).toArray();
    }
  }

  /** Makes one pass over the lines of some samples, and returns their summed loss. */
  static double loss(List<String> lines, List<Sample> samples, Loss loss) throws IOException {
    double[] scores = scores(lines, loss.classifies());
    return IntStream.range(0, scores.length)
        .mapToDouble(i -> ((Loss.Scalar) loss).value(scores[i], samples.get(i).label()))
        .sum();
  }

  /** Returns a row as VW wants it, with each wanted feature named by its position. */
  static String line(Sample sample, Number label, IntPredicate isWanted) {
    int[] indices = sample.indices();
    StringBuilder line = new StringBuilder(label + " |");
    for (int i = 0; i < sample.values().length; i++) {
      int feature = indices == null ? i : indices[i];
      if (!Double.isNaN(sample.values()[i]) && isWanted.test(feature)) {
        line.append(" f").append(feature).append(':').append(sample.values()[i]);
      }
    }
    return line.toString();
  }

  /**
   * Makes one pass of one-against-all, and returns the share of rows that it got wrong before it
   * learned them.
   */
  static double errorRate(List<Sample> samples, int classes, String options) throws IOException {
    try (VWMulticlassLearner learner = VWLearners.create("--quiet --oaa " + classes + options)) {
      long errors = 0;
      for (Sample sample : samples) {
        int label = (int) sample.label() + 1;
        errors += learner.learn(line(sample, label, any -> true)) == label ? 0 : 1;
      }
      return (double) errors / samples.size();
    }
  }
}
