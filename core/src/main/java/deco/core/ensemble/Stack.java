package deco.core.ensemble;

import deco.core.state.Part;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Adds the experts' terms to the base forecast, each with a weight. One set of weights serves the
 * next step, and another all longer distances. Under many classes a term has one weight for all of
 * them. The base itself is the first term of classes, which makes their scores bolder or more
 * modest.
 */
final class Stack {
  /** The terms come in gradually over so many labels, since at first they are only noise. */
  private static final int FIRST_LABELS = 32;

  final double[] near;
  final double[] far;

  private boolean isResting;

  /** How much of the terms counts. It rises from 0 over a series' first labels. */
  private double share;

  public Stack(List<? extends ExpertModel> experts) {
    near =
        DoubleStream.concat(
                DoubleStream.of(0),
                experts.stream()
                    .filter(expert -> expert.role() == ExpertModel.Role.TERMS)
                    .flatMapToDouble(
                        expert ->
                            IntStream.range(0, expert.candidates())
                                .mapToDouble(expert::firstWeight)))
            .toArray();
    far = new double[near.length];
  }

  public boolean isEmpty() {
    return near.length == 1;
  }

  /** Returns whether the experts of terms are asked and taught. */
  public boolean isInUse() {
    return !isEmpty() && !isResting;
  }

  /** Rests or wakes as its schedule says. */
  public void follow(RestSchedule schedule) {
    isResting = schedule.isResting();
    share = Math.min(1, (double) schedule.labels() / FIRST_LABELS);
  }

  double[] weights(Evidence evidence) {
    return evidence.distance() == 1 ? near : far;
  }

  /** Writes the evidence's own scores. Terms are in units of the base's recent error. */
  public void add(Evidence evidence, boolean classifies) {
    double[] weights = weights(evidence);
    double[] own = evidence.own();
    Opinion[] opinions = evidence.opinions(ExpertModel.Role.TERMS);
    for (int output = 0; output < own.length; output++) {
      double sum = classifies ? weights[0] * evidence.base()[output] : 0;
      for (int expert = 0, term = 1; expert < opinions.length; expert++) {
        double[] terms = opinions[expert].scores();
        for (int at = output; at < terms.length; at += own.length) {
          sum += weights[term++] * terms[at];
        }
      }
      own[output] = evidence.base()[output] + share * evidence.unit() * sum;
    }
  }

  public void export(Part.Writer out) {
    out.add(near).add(far).add(isResting ? 1 : 0, share);
  }

  public void restore(Part.Reader in) {
    in.fill(near, far);
    isResting = in.count(1) == 1;
    share = in.number();
  }
}
