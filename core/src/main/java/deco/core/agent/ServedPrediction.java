package deco.core.agent;

import deco.core.ensemble.Evidence;
import deco.core.ensemble.Opinion;
import deco.core.linear.ManyClasses;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** What an agent knew when it predicted a row, kept until the row's label is known. */
public record ServedPrediction(long round, Evidence evidence, BaselineScores baselines) {
  void write(DataOutput out) throws IOException {
    out.writeLong(round);
    evidence.write(out);
    baselines.write(out);
  }

  static ServedPrediction read(VersionedInput in) throws IOException {
    return in.version() < 3
        ? readVersionTwo(in)
        : new ServedPrediction(in.readLong(), Evidence.read(in), BaselineScores.read(in));
  }

  /**
   * Version 2 ends in one array. That is empty, or has the correction's inputs, whose number is
   * odd, or has each class's score and then each class's score by the constant baseline.
   */
  private static ServedPrediction readVersionTwo(DataInput in) throws IOException {
    long round = in.readLong();
    double[] mixed = {in.readDouble()};
    double[] shared = {in.readDouble()};
    double[] constant = {in.readDouble()};
    double lastLabel = in.readDouble();
    double[] rest = Binary.readDoubles(in);
    List<Opinion> opinions = List.of();
    if (rest.length % 2 == 1) {
      opinions = List.of(new Opinion(mixed, rest));
    } else if (rest.length > 0) {
      shared = Arrays.copyOf(rest, rest.length / 2);
      mixed = shared;
      constant = Arrays.copyOfRange(rest, rest.length / 2, rest.length);
    }
    return new ServedPrediction(
        round, new Evidence(shared, opinions, mixed), new BaselineScores(constant, lastLabel));
  }

  /** Returns this for a job whose rows have so many scores, which may have added classes since. */
  ServedPrediction withOutputs(int outputs) {
    return evidence.mixed().length == outputs
        ? this
        : new ServedPrediction(
            round,
            new Evidence(
                ManyClasses.extend(evidence.shared(), outputs),
                List.of(),
                ManyClasses.extend(evidence.mixed(), outputs)),
            new BaselineScores(
                ManyClasses.extend(baselines.constant(), outputs), baselines.lastLabel()));
  }
}
