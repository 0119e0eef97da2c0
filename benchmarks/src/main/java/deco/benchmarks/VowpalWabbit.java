package deco.benchmarks;

import deco.core.loss.Loss;
import java.io.IOException;
import java.util.List;
import vowpalWabbit.learner.VWLearners;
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
}
