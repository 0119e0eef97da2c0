package deco.core.ensemble;

import deco.core.linear.Task;
import deco.core.paper.Vectors;
import deco.core.state.Part;
import java.util.Arrays;
import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/** Learns the weights of a {@link Stack} by Newton steps that slowly forget. */
final class StackRegression {
  private static final double DISCOUNT = 0.999;

  /** The curvature that each weight has before any label, and never loses. */
  private static final double PRIOR = 20;

  private static final double CLASS_PRIOR = 2;
  private static final double SMOOTHING = 0.3;

  /** Keeps a confident mistake about a class from making a huge step. */
  private static final double LEAST_CURVATURE = 0.003;

  private final Task task;
  private final boolean boundsSteps;
  private final Stack stack;
  private final int size;
  private final @Nullable Parabola parabola;

  /** The discounted sums of the Hessians, for the near and the far weights. */
  private final double[] near;

  private final double[] far;

  private final double[][] terms;
  private final double[] slopes;
  private final double[] step;
  private final double[] mean;
  private final double[] factor;

  public StackRegression(Task task, Stack stack, boolean boundsSteps) {
    this.boundsSteps = boundsSteps;
    this.task = task;
    this.stack = stack;
    size = stack.near.length;
    parabola =
        task instanceof Task.Amounts amounts ? new Parabola(amounts.scalar(), SMOOTHING) : null;
    near = new double[size * size];
    far = new double[size * size];
    factor = new double[size * size];
    terms = new double[task.outputs()][size];
    slopes = new double[task.outputs()];
    step = new double[size];
    mean = new double[size];
  }

  public void learn(Evidence evidence, double label, double weight) {
    if (!(evidence.unit() > 0)) {
      return;
    }
    gather(evidence);
    double[] hessian = evidence.distance() == 1 ? near : far;
    Vectors.scale(hessian, DISCOUNT, hessian);
    double[] own = evidence.own();
    if (parabola != null) {
      // A label at the bound is met by any score beyond it.
      parabola.touch(
          (label <= evidence.lowest() ? Math.max(evidence.lowest(), own[0]) : own[0]) - label,
          evidence.unit());
      double share = boundsSteps ? Parabola.boundedShare(parabola.slope()) : 1;
      slopes[0] = share * parabola.slope();
      addSquare(hessian, weight * share * parabola.curvature(), terms[0]);
    } else if (slopes.length == 1) {
      task.gradient(own, label, slopes);
      double probability = 1 / (1 + FastMath.exp(-own[0]));
      addSquare(
          hessian, weight * Math.max(LEAST_CURVATURE, probability * (1 - probability)), terms[0]);
    } else {
      task.gradient(own, label, slopes);
      addSoftmax(hessian, (int) label, weight);
    }
    Arrays.fill(step, 0);
    for (int output = 0; output < slopes.length; output++) {
      Vectors.add(step, weight * slopes[output], terms[output]);
    }
    solve(hessian);
    if (Double.isFinite(Vectors.dot(step, step))) {
      Vectors.add(stack.weights(evidence), -1, step);
      // A snapshot's neighbours can be out of date, and betting against them pays only in the
      // backtest.
      for (int term = 1; term < size; term++) {
        stack.far[term] = Math.max(0, stack.far[term]);
      }
    } else {
      Arrays.fill(hessian, 0);
    }
  }

  private void gather(Evidence evidence) {
    Opinion[] opinions = evidence.opinions(ExpertModel.Role.TERMS);
    for (int output = 0; output < terms.length; output++) {
      terms[output][0] = task.classifies() ? evidence.base()[output] : 0;
      for (int expert = 0, term = 1; expert < opinions.length; expert++) {
        double[] scores = opinions[expert].scores();
        for (int at = output; at < scores.length; at += terms.length) {
          terms[output][term++] = scores[at];
        }
      }
    }
  }

  /**
   * Adds the covariance of the classes' terms under their probabilities. It overwrites the terms by
   * their deviations, which leaves the gradient as it is.
   */
  private void addSoftmax(double[] hessian, int label, double weight) {
    Arrays.fill(mean, 0);
    for (int output = 0; output < slopes.length; output++) {
      Vectors.add(mean, probability(output, label), terms[output]);
    }
    for (int output = 0; output < slopes.length; output++) {
      Vectors.add(terms[output], -1, mean);
      addSquare(
          hessian,
          weight * Math.max(output == label ? LEAST_CURVATURE : 0, probability(output, label)),
          terms[output]);
    }
  }

  private double probability(int output, int label) {
    return slopes[output] + (output == label ? 1 : 0);
  }

  private void addSquare(double[] hessian, double weight, double[] vector) {
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        hessian[i * size + j] += weight * vector[i] * vector[j];
      }
    }
  }

  /** Divides the step by the Hessian and its prior, through their Cholesky factor. */
  private void solve(double[] hessian) {
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = hessian[i * size + j] + (i != j ? 0 : parabola == null ? CLASS_PRIOR : PRIOR);
        for (int k = 0; k < j; k++) {
          sum -= factor[i * size + k] * factor[j * size + k];
        }
        factor[i * size + j] = i == j ? 1 / Math.sqrt(sum) : sum * factor[j * size + j];
      }
      for (int k = 0; k < i; k++) {
        step[i] -= factor[i * size + k] * step[k];
      }
      step[i] *= factor[i * size + i];
    }
    for (int i = size - 1; i >= 0; i--) {
      for (int k = i + 1; k < size; k++) {
        step[i] -= factor[k * size + i] * step[k];
      }
      step[i] *= factor[i * size + i];
    }
  }

  public void export(Part.Writer out) {
    stack.export(out);
    out.add(near).add(far);
  }

  public void restore(Part.Reader in) {
    stack.restore(in);
    in.fill(near, far);
  }
}
