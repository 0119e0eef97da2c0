package deco.core.ensemble;

import deco.core.Sample;
import deco.core.state.Binary;
import deco.core.state.RecordFormats;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the shared model from wrecking a series of another size or level than the rest.
 *
 * <p>While the shared scores are near the series' labels they pass as they are, so that an effect
 * which other series have shown counts in full. Otherwise they are moved to the series' mean and
 * shrunk to its spread.
 *
 * <p>Gossip can move the shared model far in one round, and a single wild prediction can outweigh
 * all the others. So before each prediction the model is tried on the series' last row, whose label
 * is known.
 */
final class SeriesUnits {
  /**
   * A series' first forecasts know neither its level nor its spread, so their errors say nothing of
   * the later ones.
   */
  public static final int BLIND_FORECASTS = 2;

  private static final double RATE = 1.0 / 64;
  private static final double SCORE_RATE = 1.0 / 16;

  // Errors of the shared model, in spreads of the labels. It is far from FAR on, and again near
  // from NEAR on.
  private static final double FAR = 4;
  private static final double NEAR = 1.5;
  private static final double MOST_ERROR = 8;

  /** A far model's scores stay within so many spreads of the mean. */
  private static final double REACH = 3;

  /** The shared model is in other units if its labels' scale is so many spreads. */
  private static final double OTHER_UNITS = 16;

  private final SharedModel shared;
  private final double[] score = new double[1];
  private @Nullable Sample last;
  private double labels;
  private double mean;
  private double deviation;
  private double scoreMean;
  private double scoreDeviation;
  private double error;
  private boolean isFar;

  public SeriesUnits(SharedModel shared) {
    this.shared = shared;
  }

  /** One label says nothing of the spread, so a share of its size stands in. */
  private double spread() {
    return labels < BLIND_FORECASTS ? Math.abs(mean) / 4 : deviation;
  }

  /** Returns the calibration for the shared model as it is now. It changes no later result. */
  public Calibration now() {
    if (last == null) {
      return Calibration.NONE;
    }
    double spread = spread();
    if (!isFar) {
      shared.score(last, score);
      if (!isWild(score[0], last.label(), spread)) {
        // A model in much larger units fits one row only by chance.
        return shared.scaler().labelScale() > OTHER_UNITS * spread
            ? new Calibration(0, 1, mean - REACH * spread, mean + REACH * spread)
            : Calibration.NONE;
      }
    }
    double slope = isFar && scoreDeviation > 0 ? Math.min(1, deviation / scoreDeviation) : 0;
    return new Calibration(
        mean - slope * scoreMean, slope, mean - REACH * spread, mean + REACH * spread);
  }

  private boolean isWild(double raw, double label, double spread) {
    return Math.abs(raw - label) > FAR * spread && Math.abs(raw - mean) > FAR * spread;
  }

  /** Takes a labelled row, and the score that the shared model gave it. */
  public void learn(Sample row, double raw) {
    double label = row.label();
    double first = 1 / ++labels;
    if (last != null) {
      double later = 1 / (labels - 1);
      deviation += Math.max(RATE, later) * (Math.abs(label - mean) - deviation);
      scoreDeviation += Math.max(SCORE_RATE, later) * (Math.abs(raw - scoreMean) - scoreDeviation);
    }
    mean += Math.max(RATE, first) * (label - mean);
    scoreMean += Math.max(SCORE_RATE, first) * (raw - scoreMean);
    double spread = spread();
    error += Math.max(RATE, first) * (Math.min(Math.abs(raw - label), MOST_ERROR * spread) - error);
    error = Math.min(error, MOST_ERROR * spread);
    isFar = error > (isFar ? NEAR : FAR) * spread;
    last = row;
  }

  public void write(DataOutput out) throws IOException {
    Binary.writeDoubles(
        out, new double[] {labels, mean, deviation, scoreMean, scoreDeviation, error});
    out.writeBoolean(isFar);
    out.writeBoolean(last != null);
    if (last != null) {
      RecordFormats.writeSample(out, last);
    }
  }

  /** The last row is of use only if the features are still the same. */
  public void read(DataInput in, boolean hasSameFeatures) throws IOException {
    double[] numbers = new double[6];
    Binary.readAll(in, numbers);
    labels = numbers[0];
    mean = numbers[1];
    deviation = numbers[2];
    scoreMean = numbers[3];
    scoreDeviation = numbers[4];
    error = numbers[5];
    isFar = in.readBoolean();
    Sample row = in.readBoolean() ? RecordFormats.readSample(in) : null;
    last =
        row == null || hasSameFeatures
            ? row
            : Sample.sparse(row.agent(), new int[0], new double[0], row.label());
  }
}
