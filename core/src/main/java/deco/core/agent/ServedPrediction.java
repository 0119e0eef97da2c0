package deco.core.agent;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * What an agent knew when it predicted a row, kept until the row's label is known.
 *
 * @param score the score that was served
 * @param sharedScore the score before the agent's correction
 * @param constantScore what the constant baseline predicted
 * @param lastLabel what the last-label baseline predicted
 * @param history the inputs of the agent's correction; empty if it does not track. Under softmax,
 *     the score of each class, and then the constant baseline's.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
public record ServedPrediction(
    long round,
    double score,
    double sharedScore,
    double constantScore,
    double lastLabel,
    double[] history) {
  void write(DataOutput out) throws IOException {
    out.writeLong(round);
    out.writeDouble(score);
    out.writeDouble(sharedScore);
    out.writeDouble(constantScore);
    out.writeDouble(lastLabel);
    Binary.writeDoubles(out, history);
  }

  static ServedPrediction read(DataInput in) throws IOException {
    return new ServedPrediction(
        in.readLong(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        Binary.readDoubles(in));
  }
}
