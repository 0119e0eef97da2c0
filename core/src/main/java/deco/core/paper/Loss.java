package deco.core.paper;

import deco.core.LossPlugin;
import deco.core.input.Limits;
import deco.core.input.Plugged;
import deco.core.input.Value;
import java.io.Serializable;
import org.hipparchus.util.FastMath;

/** The setting {@code loss}. */
public sealed interface Loss extends Serializable {
  static Loss parse(Value value) {
    return switch (value.kind()) {
      case "quantile" -> new Quantile(quantile(value.parameter()));
      case "huber" -> new Huber(value.parameter().positive(Limits.MAGNITUDE));
      default ->
          switch (value.text()) {
            case "absolute" -> new Absolute();
            case "logistic" -> new Logistic();
            case "hinge" -> new Hinge();
            case "linear" -> new Linear();
            case "softmax" -> new Softmax(2);
            default -> new Custom(new Plugged<>(LossPlugin.class, value));
          };
    };
  }

  private static double quantile(Value value) {
    double tau = value.positive(1);
    if (tau == 1) {
      throw value.refusal("expected a number above 0 and below 1.");
    }
    return tau;
  }

  /** A convex loss of one score. Every slope lies in [−1, 1], as the paper needs. */
  sealed interface Scalar extends Loss {
    double value(double score, double label);

    /** Returns a subgradient in the score: 0 at a kink. */
    double slope(double score, double label);

    /** Returns what users are told for a score. */
    default double prediction(double score) {
      return score;
    }

    /** Returns the quantile of the labels that is the best constant prediction, or close to it. */
    default double bestQuantile() {
      return 0.5;
    }
  }

  /** Returns how many scores a model gives for a row. */
  default int outputs() {
    return 1;
  }

  /** Returns whether labels are classes, and not amounts. */
  default boolean classifies() {
    return false;
  }

  /** The one rule for two classes: label 1 is positive; −1, 0 and 2 are negative. */
  static double sign(double label) {
    return label == 1 ? 1 : -1;
  }

  static boolean isClass(double label) {
    return label == 1 || label == -1 || label == 0 || label == 2;
  }

  /** |score − label|. */
  record Absolute() implements Scalar {
    @Override
    public double value(double score, double label) {
      return Math.abs(score - label);
    }

    @Override
    public double slope(double score, double label) {
      return Math.signum(score - label);
    }
  }

  /** The pinball loss, which is least at the quantile τ of the labels. */
  record Quantile(double tau) implements Scalar {
    @Override
    public double value(double score, double label) {
      return slope(score, label) * (score - label);
    }

    @Override
    public double slope(double score, double label) {
      if (score == label) {
        return 0;
      }
      return score > label ? 1 - tau : -tau;
    }

    @Override
    public double bestQuantile() {
      return tau;
    }
  }

  /** Huber's loss divided by δ, so that its slope is at most 1: r²/2δ near 0, then |r| − δ/2. */
  record Huber(double delta) implements Scalar {
    @Override
    public double value(double score, double label) {
      double error = Math.abs(score - label);
      return error <= delta ? error / delta * error / 2 : error - delta / 2;
    }

    @Override
    public double slope(double score, double label) {
      return Math.max(-1, Math.min(1, (score - label) / delta));
    }
  }

  /** ln(1 + exp(−y·score)). */
  record Logistic() implements Scalar {
    @Override
    public double value(double score, double label) {
      double margin = sign(label) * score;
      return Math.max(0, -margin) + FastMath.log1p(FastMath.exp(-Math.abs(margin)));
    }

    @Override
    public double slope(double score, double label) {
      return -sign(label) * prediction(-sign(label) * score);
    }

    @Override
    public double prediction(double score) {
      return 1 / (1 + FastMath.exp(-score));
    }

    @Override
    public boolean classifies() {
      return true;
    }
  }

  /** max(0, 1 − y·score). */
  record Hinge() implements Scalar {
    @Override
    public double value(double score, double label) {
      return Math.max(0, 1 - sign(label) * score);
    }

    @Override
    public double slope(double score, double label) {
      return sign(label) * score < 1 ? -sign(label) : 0;
    }

    @Override
    public boolean classifies() {
      return true;
    }
  }

  /** Cross-entropy of one score for each class. A label is its class's number, from 0. */
  record Softmax(int outputs) implements Loss {
    @Override
    public boolean classifies() {
      return true;
    }
  }

  /** A user's loss, held to its contract. */
  record Custom(Plugged<LossPlugin> plugin) implements Scalar {
    @Override
    public double value(double score, double label) {
      return within(
          0, Double.POSITIVE_INFINITY, "value", plugin.get().value(score, label), score, label);
    }

    @Override
    public double slope(double score, double label) {
      return within(-1, 1, "slope", plugin.get().slope(score, label), score, label);
    }

    private double within(
        double least, double most, String what, double found, double score, double label) {
      if (Double.isFinite(score + label) && !(found >= least && found <= most)) {
        throw plugin.fault(
            "has the "
                + what
                + " "
                + found
                + " at score "
                + score
                + " and label "
                + label
                + ". Values must be at least 0, and slopes from -1 to 1");
      }
      return found;
    }
  }

  /** ⟨g, x⟩, where the row is a gradient g that the user computed. */
  record Linear() implements Scalar {
    @Override
    public double value(double score, double label) {
      return score;
    }

    @Override
    public double slope(double score, double label) {
      return 1;
    }
  }
}
