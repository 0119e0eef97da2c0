package deco.core.paper;

import deco.core.Sample;
import deco.core.input.Limits;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the best fixed model for rows that are all known: the comparator u of the network regret.
 *
 * <p>It reweights least squares: each step fits a parabola that lies over each row's loss and
 * touches it at the current score, and minimises their sum by conjugate gradients.
 */
public final class BestFixedModel {
  private static final int MOST_STEPS = 200;
  private static final int MOST_GRADIENT_STEPS = 50;
  private static final int MOST_HALVINGS = 20;

  /**
   * The best model found, and its loss summed over rounds as the network loss is.
   *
   * @param sums its loss in the first round, in the first two, and so on
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Comparator(double norm, double loss, double[] sums) {
    public double lossAfter(long rounds) {
      return rounds >= sums.length ? loss : sums[(int) rounds - 1];
    }
  }

  private final Loss.Scalar loss;
  private final List<Sample> rows;
  private final double[] shares;
  private final double[] scales;
  private final double[] curvatures;
  private final double[] model;

  private BestFixedModel(Loss.Scalar loss, int dimension, List<Sample> rows, double[] shares) {
    this.loss = loss;
    this.rows = rows;
    this.shares = shares;
    scales = rows.stream().mapToDouble(Vectors::unitBallScale).toArray();
    curvatures = new double[shares.length];
    model = new double[dimension];
  }

  /** Fits labelled rows, which each agent took in order, {@code batch} at a time. */
  public static Comparator best(
      Loss.Scalar loss, int dimension, int agents, int batch, List<Sample> rows) {
    long[] counts = new long[agents];
    rows.forEach(row -> counts[row.agent()]++);
    long[] seen = new long[agents];
    double[] shares = new double[rows.size()];
    int[] rounds = new int[rows.size()];
    for (int i = 0; i < shares.length; i++) {
      int agent = rows.get(i).agent();
      rounds[i] = (int) (seen[agent]++ / batch);
      long before = (long) rounds[i] * batch;
      shares[i] = 1.0 / agents / Math.min(batch, counts[agent] - before);
    }
    return new BestFixedModel(loss, dimension, rows, shares).fit(rounds);
  }

  private Comparator fit(int[] rounds) {
    double[] best = model.clone();
    double least = total();
    // A row at a kink of the loss would get infinite curvature, so its distance from the kink has a
    // floor, which shrinks at each step.
    double floor = least / Arrays.stream(shares).sum();
    double finest = floor * 1e-8;
    for (int step = 0; step < MOST_STEPS && least > 0; step++) {
      double[] before = model.clone();
      improve(floor);
      double total = total();
      // The parabolas need not lie over a user's loss, so a step may go too far.
      for (int halved = 0;
          loss instanceof Loss.Custom && total > least && halved < MOST_HALVINGS;
          halved++) {
        Arrays.setAll(model, j -> (model[j] + before[j]) / 2);
        total = total();
      }
      boolean settled = floor == finest && total > least * (1 - 1e-8);
      if (total < least && Vectors.norm(model) < Limits.MAGNITUDE) {
        best = model.clone();
        least = total;
      }
      if (settled) {
        break;
      }
      floor = Math.max(finest, floor * 0.7);
    }
    double[] sums = new double[Arrays.stream(rounds).max().orElse(-1) + 1];
    for (int i = 0; i < rounds.length; i++) {
      sums[rounds[i]] += shares[i] * loss.value(score(best, i), rows.get(i).label());
    }
    for (int round = 1; round < sums.length; round++) {
      sums[round] += sums[round - 1];
    }
    return new Comparator(Vectors.norm(best), least, sums);
  }

  private double score(double[] vector, int row) {
    return Vectors.dot(vector, rows.get(row)) * scales[row];
  }

  private double total() {
    double sum = 0;
    for (int i = 0; i < shares.length; i++) {
      sum += shares[i] * loss.value(score(model, i), rows.get(i).label());
    }
    return sum;
  }

  private void improve(double floor) {
    double[] descent = new double[model.length];
    double[] diagonal = new double[model.length];
    for (int i = 0; i < shares.length; i++) {
      Sample row = rows.get(i);
      // Each loss is a line plus a function that is even about a centre.
      double centre = centre(row.label());
      double offset = score(model, i) - centre;
      double reach = Math.max(Math.abs(offset), floor);
      double above = loss.slope(centre + reach, row.label());
      double below = loss.slope(centre - reach, row.label());
      double curvature = (above - below) / (2 * reach);
      curvatures[i] = shares[i] * curvature;
      Vectors.add(
          descent, -shares[i] * scales[i] * ((above + below) / 2 + curvature * offset), row);
      int[] indices = row.indices();
      for (int j = 0; j < row.values().length; j++) {
        double value = row.values()[j] * scales[i];
        diagonal[indices == null ? j : indices[j]] += curvatures[i] * value * value;
      }
    }
    solve(descent, diagonal);
  }

  private double centre(double label) {
    if (loss.classifies()) {
      return loss instanceof Loss.Hinge ? Loss.sign(label) : 0;
    }
    return label;
  }

  /** Moves the model by conjugate gradients, scaled by the diagonal since columns differ widely. */
  private void solve(double[] residual, double[] diagonal) {
    double[] direction = new double[model.length];
    double[] scaled = new double[model.length];
    double first = 0;
    double previous = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MOST_GRADIENT_STEPS; step++) {
      Arrays.setAll(scaled, j -> diagonal[j] > 0 ? residual[j] / diagonal[j] : 0);
      double size = Vectors.dot(residual, scaled);
      first = Math.max(first, size);
      double kept = size / previous;
      Arrays.setAll(direction, j -> scaled[j] + kept * direction[j]);
      double[] bent = new double[model.length];
      for (int i = 0; i < shares.length; i++) {
        Vectors.add(bent, curvatures[i] * scales[i] * score(direction, i), rows.get(i));
      }
      double length = size / Vectors.dot(direction, bent);
      if (size <= 1e-14 * first || !Double.isFinite(length)) {
        return;
      }
      Vectors.add(model, length, direction);
      Vectors.add(residual, -length, bent);
      previous = size;
    }
  }
}
