package deco.core.linear;

import deco.core.Sample;
import deco.core.paper.Vectors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The adaptive learner's model under sparse gossip or for many classes. The first features are
 * <i>dense</i>: they are standardized, and each class has a weight for each of them and an
 * intercept. The others are <i>sparse</i>: they are only scaled, and have a weight only if they
 * were seen. It is never changed.
 */
public final class CompositeModel implements LinearModel {
  /** What an even and an odd exponent leave over. */
  private static final double[] ROOTS = {1, Math.sqrt(0.5)};

  private final double[] weights;
  private final FeatureScaler scaler;
  private final SparseRows sparse;

  /** Finds a key's row. It is made at the first use, since most models are only written. */
  private volatile @Nullable SlotIndex index;

  /**
   * Makes a model that shares the arrays.
   *
   * @param weights the dense ones, class after class
   * @param sparse by ascending key, which is the feature times the number of classes, plus the
   *     class: a weight, which is rounded to a float here, and twice the binary logarithm of a
   *     scale
   */
  public CompositeModel(double[] weights, FeatureScaler scaler, SparseRows sparse) {
    this.weights = weights;
    this.scaler = scaler;
    this.sparse = sparse;
    double[] rounded = sparse.sums().get(0);
    Arrays.setAll(rounded, row -> (float) rounded[row]);
  }

  /** Returns how many of a row's entries belong to the dense features. */
  public static int denseEntries(Sample sample, int dense) {
    int[] indices = sample.indices();
    if (indices != null && (indices.length == 0 || indices[0] >= dense)) {
      return 0;
    }
    int place =
        indices == null
            ? Math.min(dense, sample.values().length)
            : Arrays.binarySearch(indices, dense);
    return place < 0 ? -place - 1 : place;
  }

  /** Returns a row's first entries. */
  public static Sample prefix(Sample sample, int entries) {
    if (entries == sample.values().length) {
      return sample;
    }
    int[] indices = sample.indices();
    double[] values = Arrays.copyOf(sample.values(), entries);
    return indices == null
        ? Sample.dense(sample.agent(), values, sample.label())
        : Sample.sparse(sample.agent(), Arrays.copyOf(indices, entries), values, sample.label());
  }

  /** Returns a sparse feature's value in standard units. A missing one is 0. */
  public static double standard(double value, int exponent) {
    double scaled = Vectors.scalb(value, -(exponent >> 1)) * ROOTS[exponent & 1];
    if (Math.abs(scaled) <= FeatureScaler.CLIP) {
      return scaled;
    }
    return Double.isNaN(value) ? 0 : Math.copySign(FeatureScaler.CLIP, scaled);
  }

  /** Returns how many features are dense. */
  public int dense() {
    return scaler.scales().length - 1;
  }

  public SparseRows sparse() {
    return sparse;
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public void score(Sample sample, double[] scores) {
    int first = denseEntries(sample, dense());
    StandardRow row = new StandardRow();
    scaler.standardize(prefix(sample, first), row);
    int[] indices = sample.indices();

    SlotIndex rows = index();
    double[] sparseWeights = sparse.sums().get(0);
    double[] exponents = sparse.scaling().get(0);
    for (int output = 0; output < scores.length; output++) {
      double sum = 0;
      for (int entry = first; entry < sample.values().length; entry++) {
        int place = rows.find((indices == null ? entry : indices[entry]) * scores.length + output);
        sum +=
            place < 0
                ? 0
                : sparseWeights[place] * standard(sample.values()[entry], (int) exponents[place]);
      }
      scores[output] =
          scaler.toLabel(
              row.dot(
                      Arrays.copyOfRange(
                          weights, output * (dense() + 1), (output + 1) * (dense() + 1)))
                  + sum);
    }
  }

  private SlotIndex index() {
    SlotIndex made = index;
    if (made == null) {
      made = new SlotIndex(sparse.keyBound(), sparse.keys().length);
      for (double key : sparse.keys()) {
        made.add((int) key);
      }
      index = made;
    }
    return made;
  }

  static CompositeModel mean(double[] weights, List<CompositeModel> models) {
    return new CompositeModel(
        weights,
        FeatureScaler.median(models.stream().map(model -> model.scaler).toList()),
        SparseRows.mean(models.stream().map(CompositeModel::sparse).toList()));
  }

  @Override
  public ModelKind kind() {
    return ModelKind.COMPOSITE;
  }

  @Override
  public List<double[]> arrays() {
    return List.of(
        weights,
        scaler.centres(),
        scaler.scales(),
        sparse.keys(),
        sparse.sums().get(0),
        sparse.scaling().get(0));
  }

  @Override
  public LinearModel copy() {
    return this;
  }
}
