package deco.core.ensemble;

import deco.core.Sample;
import deco.core.linear.DenseFeatures;
import deco.core.linear.Task;
import deco.core.state.Part;
import java.util.Arrays;
import org.hipparchus.util.FastMath;

/**
 * Answers from the kept rows that are nearest to a row, by absolute differences in standard units.
 * A feature counts as much as it does in the neural network's first layer, and an older row is a
 * little farther.
 *
 * <p>For amounts the terms are the neighbours' median label and median residual. For classes they
 * are the neighbours' votes.
 */
class NeighbourModel implements ExpertModel {
  private static final int NEIGHBOURS = 10;

  /** What the oldest row's age adds to its distance. */
  private static final float AGE_COST = 0.5f;

  /** Keeps the logarithm of a vote finite. */
  private static final double DOUBT = 0.05;

  /** The most units that a term can have. */
  private static final double MOST_TERM = 30;

  /** How fast the third term of amounts shrinks as the neighbours disagree. */
  private static final double SPREAD_COST = 4;

  // The arrays of an opinion's work.
  private static final int DISTANCES = 0;
  private static final int NEAREST = 1;
  private static final int PLACES = 2;
  static final int POINT = 3;
  private static final int WEIGHTS = 4;

  final Task task;
  final Coordinates coordinates;
  final KeptRows rows;

  /** How many of the rows it may use. */
  private final long known;

  /** The place of a row that it may not use, or −1. */
  private int forgotten = -1;

  public NeighbourModel(Task task, DenseFeatures features) {
    this.task = task;
    coordinates = new Coordinates(features);
    rows = new KeptRows(coordinates);
    known = Long.MAX_VALUE;
  }

  /** Makes a snapshot. */
  NeighbourModel(NeighbourModel live, long known) {
    task = live.task;
    coordinates = live.coordinates;
    rows = live.rows;
    this.known = known;
  }

  @Override
  public Role role() {
    return Role.TERMS;
  }

  @Override
  public int candidates() {
    return task.classifies() ? 2 : 3;
  }

  @Override
  public Opinion newOpinion(int outputs) {
    return new Opinion(
        new double[candidates() * outputs],
        new double[2 * NEIGHBOURS],
        new float[][] {
          new float[rows.capacity()],
          new float[NEIGHBOURS],
          new float[NEIGHBOURS],
          new float[coordinates.count()],
          new float[coordinates.count()]
        });
  }

  @Override
  public void predict(Sample row, Evidence evidence, Opinion opinion) {
    Arrays.fill(opinion.scores(), 0);
    float[][] work = opinion.work();
    coordinates.locate(
        evidence.row().features(),
        evidence.model().layer().relevance(),
        work[POINT],
        work[WEIGHTS]);
    rows.measure(work[POINT], work[WEIGHTS], work[DISTANCES]);
    if (forgotten >= 0) {
      work[DISTANCES][forgotten] = Float.POSITIVE_INFINITY;
    }
    int found = select(work[DISTANCES], work[NEAREST], work[PLACES]);
    if (found > 0 && task.classifies()) {
      vote(found, evidence, opinion);
    } else if (found > 0 && evidence.unit() > 0) {
      takeMedians(found, evidence, opinion);
    }
  }

  /**
   * Writes the nearest rows' distances and places in ascending order, and returns how many there
   * are. It starts with the latest rows, which are often the nearest.
   */
  private int select(float[] distances, float[] nearest, float[] places) {
    Arrays.fill(nearest, Float.POSITIVE_INFINITY);
    long unknown = Math.max(0, rows.added() - known);
    int usable = (int) Math.max(0, rows.size() - unknown);
    float ageCost = AGE_COST / rows.capacity();
    int found = 0;
    float farthest = Float.POSITIVE_INFINITY;
    for (int age = 0; age < usable; ) {
      int first = Math.floorMod(rows.newest() - unknown - age, rows.capacity());
      int last = Math.max(0, first - (usable - age) + 1);
      for (int row = first; row >= last; row--) {
        if (distances[row] < farthest) {
          float distance = distances[row] + ageCost * (age + first - row);
          if (distance < farthest) {
            farthest = insert(distance, row, nearest, places);
            found++;
          }
        }
      }
      age += first - last + 1;
    }
    return Math.min(found, NEIGHBOURS);
  }

  /** Puts a row among the nearest, and returns the distance of the last of them. */
  private static float insert(float distance, int row, float[] nearest, float[] places) {
    int rank = NEIGHBOURS - 1;
    for (; rank > 0 && nearest[rank - 1] > distance; rank--) {
      nearest[rank] = nearest[rank - 1];
      places[rank] = places[rank - 1];
    }
    nearest[rank] = distance;
    places[rank] = row;
    return nearest[NEIGHBOURS - 1];
  }

  private void vote(int found, Evidence evidence, Opinion opinion) {
    float[] nearest = opinion.work()[NEAREST];
    double[] terms = opinion.scores();
    int outputs = task.outputs();
    double total = 0;
    for (int i = 0; i < found; i++) {
      double ratio = (nearest[0] + 1e-3) / (nearest[i] + 1e-3);
      int label = (int) rows.label((int) opinion.work()[PLACES][i]);
      total += ratio * ratio;
      terms[outputs == 1 ? 0 : label] += outputs == 1 && label == 0 ? 0 : ratio * ratio;
    }
    for (int output = 0; output < outputs; output++) {
      double share = terms[output] / total;
      terms[output] = outputs == 1 ? 2 * share - 1 : share;
      terms[outputs + output] =
          share == 0 && outputs > 1
              ? 0
              : FastMath.log((share + DOUBT) / (outputs == 1 ? 1 - share + DOUBT : DOUBT));
      evidence.row().hints()[output] = (float) terms[output];
    }
  }

  private void takeMedians(int found, Evidence evidence, Opinion opinion) {
    double[] values = opinion.inputs();
    for (int i = 0; i < found; i++) {
      int row = (int) opinion.work()[PLACES][i];
      values[i] = rows.label(row);
      values[NEIGHBOURS + i] = rows.residual(row);
    }
    double label = median(values, 0, found);
    double spread = 0;
    for (int i = 0; i < found; i++) {
      spread += Math.abs(values[i] - label) / found / evidence.unit();
    }
    double change = bounded((label - evidence.base()[0]) / evidence.unit());
    double residual = bounded(median(values, NEIGHBOURS, found) / evidence.unit());
    double[] terms = opinion.scores();
    terms[0] = change;
    terms[1] = residual;
    // Neighbours that agree are more often right.
    terms[2] = found < NEIGHBOURS ? 0 : change / (1 + SPREAD_COST * spread);
    float[] hints = evidence.row().hints();
    hints[0] = RowView.squashed(change);
    hints[1] = RowView.squashed(residual);
    hints[2] = RowView.squashed(spread);
    hints[3] =
        RowView.squashed(
            opinion.work()[NEAREST][0] / Math.max(1.0, evidence.row().features().length / 4.0));
  }

  /** A row that is still kept is its own nearest neighbour. */
  @Override
  public ExpertModel forgetting(Opinion ofRow) {
    NeighbourModel others = new NeighbourModel(this, known);
    others.forgotten = (int) ofRow.work()[PLACES][0];
    return others;
  }

  private static double bounded(double term) {
    return Math.max(-MOST_TERM, Math.min(MOST_TERM, term));
  }

  private static double median(double[] values, int from, int count) {
    Arrays.sort(values, from, from + count);
    return (values[from + (count - 1) / 2] + values[from + count / 2]) / 2;
  }

  /** A snapshot borrows the live rows, and writes only how many of them it knows. */
  @Override
  public void export(Part.Writer out) {
    if (known == Long.MAX_VALUE) {
      rows.export(out);
    } else {
      out.add((double) known);
    }
  }

  public NeighbourModel read(Part.Reader in) {
    rows.restore(in);
    return this;
  }
}
