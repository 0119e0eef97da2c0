package deco.core.agent;

import deco.core.engine.Forecast;
import deco.core.linear.ManyClasses;
import deco.core.linear.Task;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What an agent predicted for a row, kept until the row's label is known. The components are those
 * of a {@link Forecast}.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record ServedPrediction(
    long round,
    double[] scores,
    double[] alone,
    List<double[]> basis,
    double lower,
    double upper,
    double seasonal,
    AgentMetrics.Baselines baselines) {
  private static final int ARRAY_BYTES = 16;

  ServedPrediction(long round, Forecast forecast, AgentMetrics.Baselines baselines) {
    this(
        round,
        forecast.scores(),
        forecast.alone(),
        forecast.basis(),
        forecast.lower(),
        forecast.upper(),
        forecast.seasonal(),
        baselines.copy());
  }

  private ServedPrediction(
      long round, double[] scores, List<double[]> basis, AgentMetrics.Baselines baselines) {
    this(round, scores, scores, basis, Double.NaN, Double.NaN, Double.NaN, baselines);
  }

  Forecast forecast(Task task) {
    return new Forecast(task, scores, lower, upper, alone, seasonal, 1, basis, null);
  }

  /** Returns about how much memory its arrays take. */
  long bytes() {
    long bytes = (basis.isEmpty() ? 2 : 1) * (ARRAY_BYTES + (long) Double.BYTES * scores.length);
    for (double[] array : basis) {
      bytes += ARRAY_BYTES + (long) Double.BYTES * array.length;
    }
    return bytes;
  }

  private double[] linear() {
    return basis.isEmpty() ? scores : basis.get(0);
  }

  void write(DataOutput out) throws IOException {
    out.writeLong(round);
    Binary.writeAll(out, linear(), scores, alone);
    out.writeByte(basis.size() / 2);
    for (int i = 1; i < basis.size(); i++) {
      Binary.writeDoubles(out, basis.get(i));
    }
    out.writeDouble(lower);
    out.writeDouble(upper);
    out.writeDouble(seasonal);
    baselines.write(out);
  }

  static ServedPrediction read(VersionedInput in) throws IOException {
    if (in.version() < 3) {
      return readVersionTwo(in);
    }
    long round = in.readLong();
    List<double[]> basis = new ArrayList<>(List.of(Binary.readDoubles(in)));
    double[] scores = Binary.readDoubles(in);
    double[] alone = Binary.readDoubles(in);
    basis.addAll(Binary.readList(2 * in.readByte(), () -> Binary.readDoubles(in)));
    return new ServedPrediction(
        round,
        scores,
        alone,
        basis,
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        AgentMetrics.Baselines.read(in));
  }

  /**
   * Version 2 ends in one array. That is empty, or has the correction's inputs, whose number is
   * odd, or has each class's score and then each class's score by the constant baseline.
   */
  private static ServedPrediction readVersionTwo(DataInput in) throws IOException {
    long round = in.readLong();
    double[] scores = {in.readDouble()};
    double[] linear = {in.readDouble()};
    double[] constant = {in.readDouble()};
    double lastLabel = in.readDouble();
    double[] rest = Binary.readDoubles(in);
    List<double[]> basis = List.of(linear);
    if (rest.length % 2 == 1) {
      basis = List.of(linear, scores, rest);
    } else if (rest.length > 0) {
      basis = List.of();
      scores = Arrays.copyOf(rest, rest.length / 2);
      constant = Arrays.copyOfRange(rest, rest.length / 2, rest.length);
    }
    return new ServedPrediction(
        round, scores, basis, new AgentMetrics.Baselines(constant, lastLabel));
  }

  /** Returns this for a job whose rows have so many scores, which may have added classes since. */
  ServedPrediction withOutputs(int outputs) {
    return scores.length == outputs
        ? this
        : new ServedPrediction(
            round,
            ManyClasses.extend(scores, outputs),
            List.of(ManyClasses.extend(linear(), outputs)),
            new AgentMetrics.Baselines(
                ManyClasses.extend(baselines.constant(), outputs), baselines.lastLabel()));
  }
}
