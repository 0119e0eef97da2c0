package deco.core.metrics;

import deco.core.Prefetch;
import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.LoggedSeries;
import deco.core.linear.Task;
import deco.core.paper.Loss;
import deco.core.state.Binary;
import deco.core.state.RecordFormats;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What one agent predicted against what the labels were, for the report: a confusion table for
 * classes, the scores of two classes, its latest predictions with their labels, some of its latest
 * rows, and its worst series.
 */
public final class Outcomes {
  /** How many of the latest predictions a network keeps, and the fewest that an agent does. */
  private static final int LATEST = 4000;

  private static final int FEWEST = 4;

  /** The count for each label and each predicted class. */
  private final double[] confusion;

  /** A ring of pairs of a prediction and its label. It is NaN where it is not yet filled. */
  private final double[] pairs;

  private int next;

  private ScoreHistogram scores = ScoreHistogram.forOneOf(1);

  /** The agent's {@link RecentRows}, in a copy that it reports. */
  private List<Sample> rows = List.of();

  /** Likewise its worst series. */
  private List<LoggedSeries> series = List.of();

  private List<Unusual> unusual = List.of();

  /** A row whose label was unusual. */
  public record Unusual(Sample row, double prediction) {
    private static final int MOST = 3;

    /** Returns the few that lay furthest from their predictions. */
    public static List<Unusual> worst(Stream<Unusual> all) {
      return all.sorted(
              Comparator.comparingDouble(one -> -Math.abs(one.row.label() - one.prediction)))
          .limit(MOST)
          .toList();
    }

    private void write(DataOutput out) throws IOException {
      RecordFormats.writeSample(out, row);
      out.writeDouble(prediction);
    }
  }

  public Outcomes(Task task, int agents) {
    this(
        new double[task.classes() * task.classes()],
        new double
            [task.outputs() > 1 || task.equals(Task.of(new Loss.Linear()))
                ? 0
                : 2 * Math.max(FEWEST, LATEST / agents)],
        0);
    Arrays.fill(pairs, Double.NaN);
    scores = ScoreHistogram.forOneOf(agents);
  }

  private Outcomes(double[] confusion, double[] pairs, int next) {
    this.confusion = confusion;
    this.pairs = pairs;
    this.next = next;
  }

  /** Counts a label's class against the predicted one. */
  public void count(Forecast forecast, int label, double weight) {
    int classes = forecast.task().classes();
    confusion[label * classes + (int) forecast.likeliest()]++;
    double[] raw = forecast.scores();
    if (raw.length == 1) {
      scores.add(raw[0], forecast.prediction(), label == 1, weight);
    } else if (classes == 2) {
      scores.add(raw[1] - raw[0], forecast.probabilities().get(1), label == 1, weight);
    }
  }

  /** Returns the labels by their scores. It is empty unless there are two classes. */
  public ScoreHistogram scores() {
    return scores;
  }

  public void keep(double prediction, double label) {
    if (pairs.length > 0) {
      pairs[next] = prediction;
      pairs[next + 1] = label;
      next = next + 2 == pairs.length ? 0 : next + 2;
    }
  }

  public void keepUnusual(Sample row, double prediction) {
    unusual =
        Unusual.worst(Stream.concat(unusual.stream(), Stream.of(new Unusual(row, prediction))));
  }

  public List<Unusual> unusual() {
    return unusual;
  }

  public long confused(Task task, int label, int predicted) {
    return (long) confusion[label * task.classes() + predicted];
  }

  /** Returns the latest pairs of a prediction and its label. */
  public Stream<double[]> latest() {
    return IntStream.range(0, pairs.length / 2)
        .mapToObj(i -> Arrays.copyOfRange(pairs, 2 * i, 2 * i + 2))
        .filter(pair -> !Double.isNaN(pair[0]));
  }

  /** Takes over the counts of a job with fewer classes, or returns them if it had as many. */
  public Outcomes goOnFrom(Outcomes earlier) {
    if (earlier.confusion.length == confusion.length) {
      earlier.scores = earlier.scores.bins().isEmpty() ? scores : earlier.scores;
      return earlier;
    }
    int before = (int) Math.sqrt(earlier.confusion.length);
    int classes = (int) Math.sqrt(confusion.length);
    for (int label = 0; label < before; label++) {
      System.arraycopy(earlier.confusion, label * before, confusion, label * classes, before);
    }
    return this;
  }

  /** Returns a copy that has these recent rows and series. */
  public Outcomes copy(List<Sample> recent, List<LoggedSeries> worst) {
    Outcomes copy = new Outcomes(confusion.clone(), pairs.clone(), next);
    copy.rows = recent;
    copy.series = worst;
    copy.unusual = unusual;
    copy.scores = scores.copy();
    return copy;
  }

  public List<LoggedSeries> series() {
    return series;
  }

  public List<Sample> rows() {
    return rows;
  }

  public void write(DataOutput out) throws IOException {
    Binary.writeAll(out, confusion, pairs);
    out.writeInt(next);
    Binary.writeList(out, rows, RecordFormats::writeSample);
    Binary.writeList(out, series, (to, one) -> one.write(to));
    Binary.writeList(out, unusual, (to, one) -> one.write(to));
    scores.write(out);
  }

  public static Outcomes read(DataInput in, int version) throws IOException {
    Outcomes read = new Outcomes(Binary.readDoubles(in), Binary.readDoubles(in), in.readInt());
    if (version >= 3) {
      read.rows = Binary.readList(in.readInt(), () -> RecordFormats.readSample(in));
      read.series = Binary.readList(in.readInt(), () -> LoggedSeries.read(in));
    }
    if (version >= 4) {
      read.unusual =
          Binary.readList(
              in.readInt(), () -> new Unusual(RecordFormats.readSample(in), in.readDouble()));
      read.scores = ScoreHistogram.read(in);
    }
    return read;
  }

  /** See {@link Prefetch}. */
  public long prefetch() {
    return pairs.length == 0 ? 0 : Double.doubleToRawLongBits(pairs[next]);
  }
}
