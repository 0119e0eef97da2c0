package deco.core.linear;

import deco.core.Sample;
import deco.core.input.Limits;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.CodecWorkspace;
import deco.core.paper.Graph;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.hipparchus.util.FastMath;

/**
 * One agent's {@link FeatureScaler}, which gossip brings into agreement with the other agents'.
 * Weights can be shared only if all agents scale their rows alike.
 *
 * <p>For each column, the centre and the log-scale are the agent's own estimate plus an offset.
 * Gossip moves offsets between neighbours and keeps their sum, so all scalers tend to the mean of
 * the estimates. An agent with too few values of a column adopts a neighbour's centre and scale as
 * its estimate. Until it has an estimate, it publishes nothing for that column.
 */
final class SharedScaler {
  private static final double UNKNOWN = Double.NEGATIVE_INFINITY;

  /**
   * An agent's scale is at least this share of its own estimate, whatever the other agents' data.
   */
  private static final double LEAST_LOG_SHARE = FastMath.log(0.25);

  private static final double MOST_LOG_SCALE = FastMath.log(Limits.MAGNITUDE);

  private final Graph graph;

  private final int agent;
  private final SharingSchedule schedule;

  private final Moments moments;
  private final FeatureScaler scaler;
  private final ScalerTracker published;
  private final ScalerTracker[] neighbours;
  private final double[] centres;
  private final double[] logScales;
  private final double[] ownCentres;
  private final double[] ownLogScales;
  private ScalerSource source = ScalerSource.OWN;

  SharedScaler(
      Graph graph,
      int agent,
      CodecWorkspace workspace,
      SharingSchedule schedule,
      RoundingRule rounding) {
    this.schedule = schedule;
    this.graph = graph;
    this.agent = agent;
    int columns = workspace.scratch().length;
    moments = new Moments(columns, rounding);
    scaler = new FeatureScaler(new double[columns], new double[columns]);
    published = new ScalerTracker(workspace);
    neighbours =
        Stream.generate(() -> new ScalerTracker(workspace))
            .limit(graph.degree(agent))
            .toArray(ScalerTracker[]::new);
    centres = new double[columns];
    logScales = new double[columns];
    Arrays.fill(logScales, UNKNOWN);
    ownCentres = new double[columns];
    ownLogScales = logScales.clone();
  }

  /** Returns the scaler to predict in. It changes only in {@link #refresh}. */
  FeatureScaler scaler() {
    return scaler;
  }

  SharingSchedule schedule() {
    return schedule;
  }

  void observe(Sample sample, double label) {
    moments.add(sample, label);
  }

  void send(BitWriter out, long messageSeed) {
    followOwn();
    published.send(centres, logScales, out, messageSeed);
  }

  /** Moves the scaler by as much as the agent's own estimates have moved. */
  void followOwn() {
    for (int column = 0; column < centres.length; column++) {
      // A sparse column may never get three values, so one is enough. It is not centred, so an
      // outlier can distort only its scale.
      if (moments.isSettled(column) || (moments.hasSeen(column) && moments.isSparse(column))) {
        follow(column);
      } else if (logScales[column] > UNKNOWN && moments.isSparse(column)) {
        // This agent has seen only zeros here, so it treats the column as sparse and removes its
        // own share of the centre.
        centres[column] -= ownCentres[column];
        ownCentres[column] = 0;
      }
    }
  }

  private void follow(int column) {
    double centre = moments.centre(column);
    double moved = centre + (centres[column] - ownCentres[column]);
    double logScale = FastMath.log(moments.scale(column, moved));
    if (Double.isFinite(logScale)) {
      double offset = logScales[column] == UNKNOWN ? 0 : logScales[column] - ownLogScales[column];
      centres[column] = moved;
      logScales[column] =
          bounded(logScale + (moments.varies(column) ? Math.max(LEAST_LOG_SHARE, offset) : offset));
      ownCentres[column] = centre;
      ownLogScales[column] = logScale;
    }
  }

  private static double bounded(double logScale) {
    return Math.max(-MOST_LOG_SCALE, Math.min(MOST_LOG_SCALE, logScale));
  }

  void receive(int slot, BitReader in, long messageSeed) {
    neighbours[slot].receive(in, messageSeed);
  }

  void mix(double gamma) {
    for (int slot = 0; slot < neighbours.length; slot++) {
      ScalerTracker other = neighbours[slot];
      double step = gamma * graph.weight(agent, slot);
      for (int column = 0; column < centres.length; column++) {
        if (other.knows(column) && published.knows(column)) {
          centres[column] += step * (other.centres[column] - published.centres[column]);
          logScales[column] =
              bounded(
                  logScales[column]
                      + step * (other.logScales[column] - published.logScales[column]));
        } else if (other.knows(column) && logScales[column] == UNKNOWN) {
          centres[column] = other.centres[column];
          logScales[column] = other.logScales[column];
          ownCentres[column] = centres[column];
          ownLogScales[column] = logScales[column];
        }
      }
    }
  }

  /** Brings the scaler to predict in up to date. Two classes have no units, so their scale is 1. */
  void refresh(boolean classifies, long round) {
    int label = centres.length - 1;
    BitSet steered = source.steer(scaler, moments, graph.size(), schedule.scalerPeriod(round));
    for (int column = steered.nextClearBit(0);
        column <= label;
        column = steered.nextClearBit(column + 1)) {
      if (logScales[column] > UNKNOWN) {
        scaler.centres()[column] = centres[column];
        scaler.scales()[column] = FastMath.exp(logScales[column]);
      } else if (moments.hasSeen(column)) {
        scaler.centres()[column] = moments.centre(column);
      }
    }

    if (classifies) {
      scaler.scales()[label] = 1;
    }
    scaler.changed();
  }

  /** Takes effect at the next {@link #refresh}. */
  void steerBy(ScalerSource next) {
    source = next;
  }

  Moments moments() {
    return moments;
  }

  List<double[]> learned() {
    return Stream.concat(
            moments.learned().stream(), Stream.of(centres, logScales, ownCentres, ownLogScales))
        .toList();
  }

  /** The trackers stay empty, so the first message gives the whole scaler to the new neighbours. */
  void startFrom(List<double[]> learned, FeatureMapping mapping) {
    Iterator<double[]> arrays = learned.iterator();
    moments.startFrom(arrays, mapping);
    Stream.of(centres, logScales, ownCentres, ownLogScales)
        .forEachOrdered(array -> mapping.copy(arrays.next(), array));
  }

  void write(DataOutput out) throws IOException {
    moments.write(out);
    Binary.writeAll(
        out, centres, logScales, ownCentres, ownLogScales, scaler.centres(), scaler.scales());
    published.write(out);
    for (ScalerTracker neighbour : neighbours) {
      neighbour.write(out);
    }
  }

  void read(DataInput in) throws IOException {
    moments.read(in);
    Binary.readAll(
        in, centres, logScales, ownCentres, ownLogScales, scaler.centres(), scaler.scales());
    scaler.changed();
    published.read(in);
    for (ScalerTracker neighbour : neighbours) {
      neighbour.read(in);
    }
  }
}
