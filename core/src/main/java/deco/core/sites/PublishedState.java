package deco.core.sites;

import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.input.Texts;
import deco.core.linear.Stakes;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * A site's sums as its messages so far have told them: its tracker Ĝ. The sender and each reader
 * have the same. It is never changed.
 *
 * <p>A message's body is a zlib stream of the following. A varint is a zigzag number, as in Avro.
 *
 * <ol>
 *   <li>Only in a whole message: the settings loss, classes, features, categories, text, cross,
 *       dimension, gossip and endowment. Each is a four-byte length and UTF-8, with line feeds
 *       between names.
 *   <li>The agents and the samples as varints, and seven doubles for each score: the gains of the
 *       stakes, and the sizes of the rows.
 *   <li>The rows as a double. Then, as varints, the number of dense columns that have changed and
 *       the gap before each. The label is the last column. Each of those columns then has two
 *       floats, the share of rows that have it and of those that are not zero, and two doubles, the
 *       mean and deviation of the latter.
 *   <li>As varints: the number of sums that have changed, the gap before each one's key, and then
 *       four columns of differences. A key is (position + 1)·scores + score, and the intercept has
 *       position −1. The columns are 16·G, 16·√V and ±16·√|R|, each of the total over the site's
 *       agents and rounded, and the exponent of a sparse feature's scale.
 *   <li>Only in version 2: the number of pooled sums as a varint, and for each the bits of a float,
 *       XOR those that it had before.
 * </ol>
 *
 * <p>A whole message is the difference from nothing. One is sent after each start and each failure,
 * and at least every 65 messages. A reader applies a difference only if it is the next of its
 * epoch, and otherwise waits for a whole message.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record PublishedState(
    int agents,
    long samples,
    double[] totals,
    PublishedFrame frame,
    QuantizedSums levels,
    double[] pooled) {
  private static final double LARGEST_TOTAL = 1e100;
  private static final double LARGEST_POOLED = 0x1p60;

  /** A message's body, and the state that it leads to. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
  record Step(byte[] body, PublishedState next) {}

  static PublishedState empty(SiteLayout layout) {
    return new PublishedState(
        0,
        0,
        new double[layout.outputs * Stakes.TOTALS],
        PublishedFrame.empty(layout.dense + 1),
        QuantizedSums.EMPTY,
        new double[layout.pooled]);
  }

  /**
   * Returns the message that brings a reader to the sums: from this state, or if it is whole from
   * nothing.
   */
  Step encode(SiteSums sums, SiteLayout layout, boolean isWhole) {
    PublishedState base = isWhole ? empty(layout) : this;
    QuantizedSums target = QuantizedSums.of(sums.table());
    QuantizedSums.requireSize(target.keys().length);
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    PublishedFrame nextFrame;
    double[] nextPooled =
        Arrays.stream(sums.pooled())
            .map(sum -> (float) Math.max(-LARGEST_POOLED, Math.min(LARGEST_POOLED, sum)))
            .toArray();
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(new DeflaterOutputStream(body)))) {
      if (isWhole) {
        layout.write(out);
      }
      Varints.write(out, sums.agents());
      Varints.write(out, sums.samples());
      for (double total : sums.totals()) {
        out.writeDouble(total);
      }
      nextFrame = base.frame.writeChanges(out, sums.moments());
      target.plus(-1, base.levels).write(out);
      base.writePooled(out, nextPooled);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Step(
        body.toByteArray(),
        new PublishedState(
            sums.agents(), sums.samples(), sums.totals(), nextFrame, target, nextPooled));
  }

  private void writePooled(DataOutput out, double[] next) throws IOException {
    if (next.length > 0) {
      Varints.write(out, next.length);
    }
    for (int i = 0; i < next.length; i++) {
      out.writeInt(Float.floatToIntBits((float) next[i]) ^ Float.floatToIntBits((float) pooled[i]));
    }
  }

  private double[] readPooled(DataInput in) throws IOException {
    double[] next = new double[pooled.length];
    if (next.length > 0 && Varints.read(in) != next.length) {
      throw new BadInputException(
          "its forecaster shares other sums than this site's. Give all sites the same release and"
              + " settings");
    }
    for (int i = 0; i < next.length; i++) {
      float sum = Float.intBitsToFloat(in.readInt() ^ Float.floatToIntBits((float) pooled[i]));
      next[i] = PublishedFrame.inRange(sum, -LARGEST_POOLED, LARGEST_POOLED);
    }
    return next;
  }

  /**
   * Returns the state after a message, or throws a {@link BadInputException} with the reason that
   * it cannot be used.
   */
  PublishedState decode(byte[] body, SiteLayout layout, boolean isWhole) {
    PublishedState base = isWhole ? empty(layout) : this;
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(new InflaterInputStream(new ByteArrayInputStream(body))))) {
      if (isWhole) {
        layout.require(in);
      }
      int nextAgents = (int) PublishedFrame.inRange((double) Varints.read(in), 1, Limits.AGENTS);
      long nextSamples = (long) PublishedFrame.inRange((double) Varints.read(in), 0, 1e18);
      double[] nextTotals = new double[totals.length];
      for (int i = 0; i < nextTotals.length; i++) {
        nextTotals[i] = PublishedFrame.inRange(in.readDouble(), -LARGEST_TOTAL, LARGEST_TOTAL);
      }
      PublishedState next =
          new PublishedState(
              nextAgents,
              nextSamples,
              nextTotals,
              base.frame.readChanges(in),
              base.levels.plus(1, QuantizedSums.read(in, layout.keys)),
              base.readPooled(in));
      next.levels.check();
      if (in.read() >= 0) {
        throw new IOException("something follows its end");
      }
      return next;
    } catch (IOException e) {
      throw new BadInputException(
          "it is damaged: " + (e instanceof EOFException ? "it ends too early" : Texts.reason(e)),
          e);
    }
  }

  SiteSums sums() {
    return new SiteSums(agents, samples, levels.table(), totals, frame.moments(), pooled);
  }
}
