package deco.core.ensemble;

import deco.core.engine.TimeGrid;
import deco.core.state.Part;
import java.util.Arrays;

/**
 * What a series' network knows of the steps before the next: the last row, the latest labels and
 * residuals, and those of a season ago.
 */
final class RecentPast {
  private static final int LATEST = 3;
  private static final int LAGS = 4;

  /** How many inputs {@link #writeLabels} gives. */
  static final int INPUTS = 2 * LATEST + 3 * LAGS + 1;

  /** The second season back is kept only if it is at most so many steps. */
  private static final int LONGEST_SECOND = 672;

  final float[] features;
  private final double[] latest = new double[2 * LATEST];
  private TimeGrid grid = TimeGrid.COUNTED;
  private final int[] lags = new int[LAGS];

  /** A label and a residual for each step, in a ring. NaN is a step without a row. */
  private double[] ring = new double[0];

  private long step;

  RecentPast(int features) {
    this.features = new float[features];
    Arrays.fill(latest, Double.NaN);
  }

  double lastLabel() {
    return latest[0];
  }

  private int place(long at) {
    return 2 * Math.floorMod(at, ring.length / 2);
  }

  private void follow(TimeGrid next) {
    grid = next;
    lags[0] = grid.shortPeriod();
    lags[1] = 2 * lags[0] <= LONGEST_SECOND ? 2 * lags[0] : 0;
    lags[2] = grid.longPeriod();
    lags[3] = 2 * lags[2] <= LONGEST_SECOND ? 2 * lags[2] : 0;
    ring = new double[2 * (Arrays.stream(lags).max().orElseThrow() + 1)];
    Arrays.fill(ring, Double.NaN);
  }

  void add(Evidence evidence, double label, double residual) {
    if (!grid.equals(evidence.grid())) {
      follow(evidence.grid());
    }
    long skipped =
        Math.min(
            ring.length / 2, evidence.step() < step ? Long.MAX_VALUE : evidence.step() - step - 1);
    for (int back = 1; back <= skipped; back++) {
      Arrays.fill(
          ring, place(evidence.step() - back), place(evidence.step() - back) + 2, Double.NaN);
    }
    step = evidence.step();
    if (ring.length > 0) {
      ring[place(step)] = label;
      ring[place(step) + 1] = residual;
    }
    System.arraycopy(latest, 0, latest, 2, latest.length - 2);
    latest[0] = label;
    latest[1] = residual;
    System.arraycopy(evidence.row().features(), 0, features, 0, features.length);
  }

  /** Writes inputs for the next step, as distances from what is expected, in some unit. */
  void writeLabels(double expected, double unit, float[] inputs, int from) {
    int at = from;
    double scale = 1 / unit;
    for (int i = 0; i < latest.length; i += 2) {
      inputs[at++] = RowView.squashed((latest[i] - expected) * scale);
      inputs[at++] = RowView.squashed(latest[i + 1] * scale);
    }
    inputs[at++] = latest[0] == latest[2] ? 1 : 0;
    for (int lag : lags) {
      if (lag > 0) {
        double then = ring[place(step + 1 - lag)];
        inputs[at] = RowView.squashed((then - expected) * scale);
        inputs[at + 1] = RowView.squashed(ring[place(step + 1 - lag) + 1] * scale);
        inputs[at + 2] = RowView.squashed((then - ring[place(step - lag)]) * scale);
      }
      at += 3;
    }
  }

  void export(Part.Writer out) {
    grid.export(out);
    out.add((double) step, ring.length).add(ring).add(latest).add(features);
  }

  void restore(Part.Reader in) {
    follow(TimeGrid.read(in));
    step = in.whole();
    ring = in.numbers(in.count(ring.length));
    in.fill(latest);
    in.fill(features);
  }
}
