package deco.core.linear;

import deco.core.paper.Vectors;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.util.FastMath;

/** Each class has a score, and the loss is the cross-entropy of their softmax. */
public record ManyClasses(int classes) implements Task {
  /** About the loss of a class that was not known when its row was predicted. */
  private static final double UNKNOWN_LOSS = 20;

  @Override
  public int outputs() {
    return classes;
  }

  @Override
  public double loss(double[] scores, double label) {
    double largest = scores[Vectors.largest(scores)];
    return FastMath.log(Arrays.stream(scores).map(score -> FastMath.exp(score - largest)).sum())
        + largest
        - scores[(int) label];
  }

  @Override
  public void gradient(double[] scores, double label, double[] slopes) {
    softmax(scores, slopes);
    slopes[(int) label]--;
  }

  @Override
  public double prediction(double[] scores) {
    return likeliest(scores);
  }

  @Override
  public List<Double> probabilities(double[] scores) {
    double[] shares = new double[classes];
    softmax(scores, shares);
    return Arrays.stream(shares).boxed().toList();
  }

  /**
   * Returns the scores of fewer classes, or the one score of two, as those of so many. The added
   * classes get almost no probability, and still a finite loss.
   */
  public static double[] extend(double[] earlier, int classes) {
    double[] known = earlier.length == 1 ? new double[] {0, earlier[0]} : earlier;
    double[] scores = Arrays.copyOf(known, classes);
    Arrays.fill(scores, known.length, classes, known[Vectors.largest(known)] - UNKNOWN_LOSS);
    return scores;
  }

  public static void softmax(double[] scores, double[] shares) {
    double largest = scores[Vectors.largest(scores)];
    double sum = 0;
    for (int i = 0; i < shares.length; i++) {
      shares[i] = FastMath.exp(scores[i] - largest);
      sum += shares[i];
    }
    for (int i = 0; i < shares.length; i++) {
      shares[i] /= sum;
    }
  }

  @Override
  public double likeliest(double[] scores) {
    return Vectors.largest(scores);
  }

  @Override
  public ConstantPredictor newConstant() {
    return new ConstantPredictor.Shares(classes);
  }
}
