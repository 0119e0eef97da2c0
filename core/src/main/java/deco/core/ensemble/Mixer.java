package deco.core.ensemble;

import deco.core.linear.Task;
import deco.core.state.Part;
import java.util.Arrays;

/**
 * Learns a {@link Blend} from the labels at one band of distances. It has no rate to tune.
 *
 * <p>The pool follows ML-Poly (Gaillard, Stoltz and van Erven, 2014) on the linearized loss, with
 * discounting: a candidate's weight is its positive regret over its sum of squared regrets. So the
 * pool competes with the best mean of its candidates, and a wild candidate counts for next to
 * nothing. An {@link ExpertPair} sets each of the two shares.
 */
final class Mixer {
  private static final double DISCOUNT = 0.998;
  private static final double LOSS_RATE = 1.0 / 128;
  private static final double FAST_ERROR_RATE = 1.0 / 16;
  private static final double SLOW_ERROR_RATE = 1.0 / 256;

  /** One label counts for at most this many typical losses. */
  private static final double OUTLIER = 50;

  /** Keeps the squares of a wild candidate's regrets finite. */
  private static final double LARGEST = 1e6;

  /** The weight that a candidate keeps however poor it is, so that the pool is never empty. */
  private static final double LEAST_REGRET = 1e-3;

  /** The squared regret that an abstaining candidate is charged, so that it starts modestly. */
  private static final double ABSTENTION = 0.2;

  /** The first expert gets a share once it was tried on so many labels. */
  private static final int TRIALS = 4;

  /** The most that one label moves the shift, in typical losses. */
  private static final double SHIFT_RATE = 0.2;

  private final Task task;
  private final Blend blend;
  private final double[] regrets;
  private final double[] squares;
  private final ExpertPair sharedOrPool;
  private final ExpertPair firstOrOthers = new ExpertPair();
  private final double[] pool;
  private final double[] others;
  private final double[] slopes;
  private double labels;
  private double trials;
  private double typicalLoss;
  private double errors;
  private double fastError;
  private double slowError;

  public Mixer(Task task, int candidates) {
    this.task = task;
    blend = new Blend(candidates);
    sharedOrPool = ExpertPair.favouringFirst(task);
    regrets = new double[candidates];
    squares = new double[candidates];
    pool = new double[task.outputs()];
    others = new double[task.outputs()];
    slopes = new double[task.outputs()];
    Arrays.fill(blend.weights, 1);
    blend.poolShare = sharedOrPool.weight();
    blend.unit = task.classifies() ? 1 : 0;
  }

  /** Returns the blend, which changes with each label. */
  public Blend blend() {
    return blend;
  }

  /** Makes a new mixer start from that of the next shorter distances. */
  public void startFrom(Mixer nearer) {
    blend.set(nearer.blend);
    blend.firstShare = 0;
    System.arraycopy(nearer.regrets, 0, regrets, 0, regrets.length);
    System.arraycopy(nearer.squares, 0, squares, 0, squares.length);
    sharedOrPool.set(nearer.sharedOrPool);
    labels = Math.min(nearer.labels, TRIALS);
    typicalLoss = nearer.typicalLoss;
    errors = Math.min(nearer.errors, TRIALS);
    fastError = nearer.fastError;
    slowError = nearer.slowError;
  }

  /** Makes a new mixer start from the first expert, which an earlier job has trained. */
  public void trustFirst() {
    trials = TRIALS;
    blend.firstShare = 1;
  }

  /** Makes a new mixer start from the shared model, which an earlier job has trained. */
  public void trustShared() {
    sharedOrPool.favourFirst();
    blend.poolShare = sharedOrPool.weight();
  }

  /**
   * Leaves the pool out. The first expert then serves the next step, and the shared model any
   * other.
   */
  public void rest(boolean isNextStep) {
    blend.poolShare = 0;
    blend.firstShare = isNextStep ? 1 : 0;
  }

  /** Takes the pool in again. */
  public void wake() {
    blend.poolShare = sharedOrPool.weight();
    blend.firstShare = trials < TRIALS ? 0 : 1 - firstOrOthers.weight();
  }

  private void measure(double error) {
    double count = ++errors - SeriesUnits.BLIND_FORECASTS;
    if (count > 0) {
      double counted = slowError > 0 ? Math.min(error, OUTLIER * slowError) : error;
      fastError += Math.max(FAST_ERROR_RATE, 1 / count) * (counted - fastError);
      slowError += Math.max(SLOW_ERROR_RATE, 1 / count) * (counted - slowError);
      blend.unit = (fastError + slowError) / 2;
    }
  }

  public void learn(Evidence evidence, double label, double weight) {
    if (!task.classifies()) {
      measure(Math.abs(label - evidence.base()[0]));
    }
    for (int output = 0; output < pool.length; output++) {
      pool[output] = blend.pool(evidence, output);
      others[output] = blend.withShared(evidence, output, pool[output]);
    }
    if (Double.isNaN(pool[0])) {
      return;
    }
    double poolLoss = task.loss(pool, label);
    double counted = typicalLoss > 0 ? Math.min(poolLoss, OUTLIER * typicalLoss) : poolLoss;
    typicalLoss += Math.max(LOSS_RATE, 1 / ++labels) * (counted - typicalLoss);
    double unit = task.classifies() ? 1 : typicalLoss;
    if (!(unit > 0)) {
      return;
    }
    task.gradient(pool, label, slopes);
    learnPool(evidence, weight / unit);
    sharedOrPool.learn(
        weight * clipped((poolLoss - loss(evidence.shared(), evidence, label)) / unit, OUTLIER));
    blend.poolShare = sharedOrPool.weight();
    if (!Double.isNaN(Blend.first(evidence, 0))) {
      double firstLoss =
          loss(evidence.opinions(ExpertModel.Role.FIRST)[0].scores(), evidence, label);
      firstOrOthers.learn(weight * clipped((task.loss(others, label) - firstLoss) / unit, OUTLIER));
      blend.firstShare = ++trials < TRIALS ? 0 : 1 - firstOrOthers.weight();
    }
    if (task instanceof Task.Amounts amounts) {
      blend.shift -=
          SHIFT_RATE * Math.abs(2 * amounts.scalar().bestQuantile() - 1) * unit * slopes[0];
    }
  }

  /** Returns the loss of some scores once they keep to the lower bound. It overwrites the pool. */
  private double loss(double[] scores, Evidence evidence, double label) {
    for (int output = 0; output < pool.length; output++) {
      pool[output] = Math.max(evidence.lowest(), scores[output]);
    }
    return task.loss(pool, label);
  }

  private void learnPool(Evidence evidence, double scale) {
    Opinion[] pooled = evidence.opinions(ExpertModel.Role.POOL);
    for (int expert = 0, candidate = 0; expert < pooled.length; expert++) {
      double[] scores = pooled[expert].scores();
      for (int at = 0; at < scores.length; at += pool.length, candidate++) {
        double regret = 0;
        for (int output = 0; output < pool.length; output++) {
          regret += slopes[output] * (pool[output] - blend.shift - scores[at + output]);
        }
        charge(candidate, clipped(scale * regret, LARGEST));
      }
    }
  }

  /** Takes a candidate's regret, which is NaN if it abstained. */
  private void charge(int candidate, double regret) {
    if (Double.isNaN(regret)) {
      squares[candidate] = DISCOUNT * squares[candidate] + ABSTENTION;
    } else {
      squares[candidate] = DISCOUNT * squares[candidate] + regret * regret;
      double sum = DISCOUNT * regrets[candidate] + regret;
      // A candidate is never more than one deviation behind, so that it can soon come back.
      regrets[candidate] =
          sum < 0 && sum * sum > squares[candidate] + 1 ? -Math.sqrt(squares[candidate] + 1) : sum;
    }
    blend.weights[candidate] =
        (Math.max(0, regrets[candidate] + 1) + LEAST_REGRET) / (squares[candidate] + 1);
  }

  private static double clipped(double value, double most) {
    return Math.max(-most, Math.min(most, value));
  }

  public void export(Part.Writer out) {
    blend.export(out);
    out.add(regrets)
        .add(squares)
        .add(sharedOrPool.state())
        .add(firstOrOthers.state())
        .add(labels, trials, typicalLoss, errors, fastError, slowError);
  }

  public void restore(Part.Reader in) {
    blend.restore(in);
    in.fill(regrets, squares, sharedOrPool.state(), firstOrOthers.state());
    labels = in.number();
    trials = in.number();
    typicalLoss = in.number();
    errors = in.number();
    fastError = in.number();
    slowError = in.number();
  }
}
