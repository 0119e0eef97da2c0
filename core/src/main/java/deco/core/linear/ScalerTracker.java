package deco.core.linear;

import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.CodecWorkspace;
import deco.core.paper.Vectors;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import org.hipparchus.util.FastMath;

/**
 * What an agent's neighbours know of its scaler: the tracker of its centres and log-scales. The
 * agent and each neighbour keep a copy, and apply the same messages to it.
 *
 * <p>A message first gives in full the columns that are new or have jumped: their number in 32
 * bits, then each one's index, centre and log-scale. The compressor's message for the other changes
 * follows, one for the centres and one for the log-scales. A centre's change is in units of the
 * published scale, so nothing that is compressed depends on a column's units.
 */
final class ScalerTracker {
  /**
   * A larger change is sent in full. Compressed, it would leave too little precision for the other
   * columns.
   */
  private static final double JUMP = 8;

  private static final double UNKNOWN = Double.NEGATIVE_INFINITY;

  private final CodecWorkspace workspace;
  final double[] centres;
  final double[] logScales;
  private final int indexWidth;

  ScalerTracker(CodecWorkspace workspace) {
    this.workspace = workspace;
    centres = new double[workspace.scratch().length];
    logScales = new double[centres.length];
    Arrays.fill(logScales, UNKNOWN);
    indexWidth = BitWriter.indexWidth(centres.length);
  }

  boolean knows(int column) {
    return logScales[column] > UNKNOWN;
  }

  /** Writes the message that brings this close to a scaler. A log-scale of −∞ is not published. */
  void send(double[] newCentres, double[] newLogScales, BitWriter out, long messageSeed) {
    double[] change = workspace.scratch();
    int jumps = 0;
    for (int column = 0; column < change.length; column++) {
      boolean stays =
          newLogScales[column] == UNKNOWN
              || (knows(column) && newCentres[column] == centres[column]);
      change[column] =
          stays ? 0 : (newCentres[column] - centres[column]) * FastMath.exp(-logScales[column]);
      // NaN marks a jump. It is also what a new column gives if its centre is 0.
      if (!(Math.abs(change[column]) <= JUMP)
          || Math.abs(newLogScales[column] - logScales[column]) > JUMP) {
        change[column] = Double.NaN;
        jumps++;
      }
    }
    out.write(jumps, Integer.SIZE);
    for (int column = 0; column < change.length; column++) {
      if (Double.isNaN(change[column])) {
        change[column] = 0;
        centres[column] = newCentres[column];
        logScales[column] = newLogScales[column];
        out.write(column, indexWidth);
        out.writeDouble(centres[column]);
        out.writeDouble(logScales[column]);
      }
    }
    workspace.codec().encode(change, messageSeed, out);
    moveCentres(change);
    for (int column = 0; column < change.length; column++) {
      change[column] = knows(column) ? newLogScales[column] - logScales[column] : 0;
    }
    workspace.codec().encode(change, messageSeed, out);
    Vectors.add(logScales, 1, change);
  }

  void receive(BitReader in, long messageSeed) {
    for (long left = in.read(Integer.SIZE); left > 0; left--) {
      int column = Objects.checkIndex((int) in.read(indexWidth), centres.length);
      centres[column] = in.readDouble();
      logScales[column] = in.readDouble();
    }
    double[] change = workspace.scratch();
    Arrays.fill(change, 0);
    workspace.codec().addTo(in, messageSeed, 1, change);
    moveCentres(change);
    workspace.codec().addTo(in, messageSeed, 1, logScales);
  }

  private void moveCentres(double[] change) {
    for (int column = 0; column < change.length; column++) {
      if (change[column] != 0) {
        centres[column] += change[column] * FastMath.exp(logScales[column]);
      }
    }
  }

  void write(DataOutput out) throws IOException {
    Binary.writeAll(out, centres, logScales);
  }

  void read(DataInput in) throws IOException {
    Binary.readAll(in, centres, logScales);
  }
}
