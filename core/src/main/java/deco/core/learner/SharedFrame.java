package deco.core.learner;

import deco.core.Sample;
import deco.core.binary.Binary;
import deco.core.compression.BitReader;
import deco.core.compression.BitWriter;
import deco.core.gossip.Link;
import deco.core.graph.Graph;
import deco.core.model.Frame;
import deco.core.settings.Limits;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.Stream;
import org.hipparchus.util.FastMath;

/**
 * One agent's frame, which gossip brings to agree with everyone's. Weights can be shared only if
 * they mean the same to all agents.
 *
 * <p>For each column the frame is what the agent's own moments suggest, plus an offset that gossip
 * moves. What one agent's offset gains its neighbour's loses, so all frames tend to the mean of the
 * suggestions: of the centres, and of the log-scales. An agent that has too few values of a column
 * takes a neighbour's frame for its suggestion, and publishes nothing until it has one or the
 * other.
 */
final class SharedFrame {
  private static final double UNKNOWN = Double.NEGATIVE_INFINITY;

  /** However the others' data lie, an agent's scale is at least this share of what its own need. */
  private static final double LEAST_LOG_SHARE = FastMath.log(0.25);

  private static final double MOST_LOG_SCALE = FastMath.log(Limits.MAGNITUDE);

  private final Graph graph;
  private final int agent;
  private final Moments moments;
  private final Frame frame;
  private final PublishedFrame published;
  private final PublishedFrame[] neighbours;
  private final double[] centres;
  private final double[] logScales;
  private final double[] suggestedCentres;
  private final double[] suggestedLogScales;

  SharedFrame(Graph graph, int agent, Link link) {
    this.graph = graph;
    this.agent = agent;
    int columns = link.scratch().length;
    moments = new Moments(columns);
    frame = new Frame(new double[columns], new double[columns]);
    published = new PublishedFrame(link);
    neighbours =
        Stream.generate(() -> new PublishedFrame(link))
            .limit(graph.degree(agent))
            .toArray(PublishedFrame[]::new);
    centres = new double[columns];
    logScales = new double[columns];
    Arrays.fill(logScales, UNKNOWN);
    suggestedCentres = new double[columns];
    suggestedLogScales = logScales.clone();
  }

  /** Returns the frame to predict in. It changes only in {@link #refresh}. */
  Frame frame() {
    return frame;
  }

  void observe(Sample sample, double label) {
    moments.add(sample, label);
  }

  /** Moves the frame by as much as the suggestions have moved, and publishes it. */
  void send(BitWriter out, long nonce) {
    for (int column = 0; column < centres.length; column++) {
      // A sparse column may never settle. It has no centre for a wild value to move, only a
      // log-scale.
      if (moments.isSettled(column) || (moments.hasSeen(column) && moments.isSparse(column))) {
        follow(column);
      } else if (logScales[column] > UNKNOWN && moments.isSparse(column)) {
        // Not to have seen a column is to know that it is sparse.
        centres[column] -= suggestedCentres[column];
        suggestedCentres[column] = 0;
      }
    }
    published.send(centres, logScales, out, nonce);
  }

  private void follow(int column) {
    double centre = moments.centre(column);
    double moved = centre + (centres[column] - suggestedCentres[column]);
    double logScale = FastMath.log(moments.scale(column, moved));
    if (Double.isFinite(logScale)) {
      double offset =
          logScales[column] == UNKNOWN ? 0 : logScales[column] - suggestedLogScales[column];
      centres[column] = moved;
      logScales[column] =
          bounded(logScale + (moments.varies(column) ? Math.max(LEAST_LOG_SHARE, offset) : offset));
      suggestedCentres[column] = centre;
      suggestedLogScales[column] = logScale;
    }
  }

  private static double bounded(double logScale) {
    return Math.max(-MOST_LOG_SCALE, Math.min(MOST_LOG_SCALE, logScale));
  }

  void receive(int slot, BitReader in, long nonce) {
    neighbours[slot].receive(in, nonce);
  }

  void mix(double gamma) {
    for (int slot = 0; slot < neighbours.length; slot++) {
      PublishedFrame other = neighbours[slot];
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
          suggestedCentres[column] = centres[column];
          suggestedLogScales[column] = logScales[column];
        }
      }
    }
  }

  /** Brings the frame to predict in up to date. Two classes have no units, so their scale is 1. */
  void refresh(boolean classifies) {
    int label = centres.length - 1;
    for (int column = 0; column <= label; column++) {
      if (logScales[column] > UNKNOWN) {
        frame.centres()[column] = centres[column];
        frame.scales()[column] = FastMath.exp(logScales[column]);
      } else if (moments.hasSeen(column)) {
        frame.centres()[column] = moments.centre(column);
      }
    }
    if (classifies) {
      frame.scales()[label] = 1;
    }
    frame.changed();
  }

  void write(DataOutput out) throws IOException {
    moments.write(out);
    Binary.writeAll(
        out,
        centres,
        logScales,
        suggestedCentres,
        suggestedLogScales,
        frame.centres(),
        frame.scales());
    published.write(out);
    for (PublishedFrame neighbour : neighbours) {
      neighbour.write(out);
    }
  }

  void read(DataInput in) throws IOException {
    moments.read(in);
    Binary.readAll(
        in,
        centres,
        logScales,
        suggestedCentres,
        suggestedLogScales,
        frame.centres(),
        frame.scales());
    frame.changed();
    published.read(in);
    for (PublishedFrame neighbour : neighbours) {
      neighbour.read(in);
    }
  }
}
