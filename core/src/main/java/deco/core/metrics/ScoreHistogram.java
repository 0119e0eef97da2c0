package deco.core.metrics;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The labels of two classes, by the score that each was predicted with, in a bounded number of
 * bins.
 *
 * <p>Bins are about equally wide in ln(1 + |score|), and only those with samples are kept. Each
 * distinct score has its own at first. Whenever there are too many, all double their width. Every
 * histogram thus has the same edges, or some of them, so those of several agents add up exactly.
 */
public final class ScoreHistogram {
  /** How many bins a network keeps, and the fewest and the most that one agent may. */
  private static final int BINS = 16_384;

  private static final int FEWEST = 64;
  private static final int MOST = 2048;

  private static final long BITS_OF_ONE = Double.doubleToLongBits(1);

  private final int limit;
  private Map<Long, Bin> bins = new HashMap<>();
  private int doublings;

  /**
   * Samples with adjacent scores. The sums are weighted.
   *
   * @param score the lowest of their scores
   * @param threshold the lowest of their predictions
   * @param predicted the sum of their predictions
   */
  public record Bin(
      double score, double threshold, double weight, double positives, double predicted) {
    public Bin plus(Bin other) {
      return new Bin(
          Math.min(score, other.score),
          Math.min(threshold, other.threshold),
          weight + other.weight,
          positives + other.positives,
          predicted + other.predicted);
    }

    private void write(DataOutput out) throws IOException {
      for (double value : new double[] {score, threshold, weight, positives, predicted}) {
        out.writeDouble(value);
      }
    }

    private static Bin read(DataInput in) throws IOException {
      return new Bin(
          in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble());
    }
  }

  private ScoreHistogram(int limit) {
    this.limit = limit;
  }

  /** Returns an empty histogram for one of so many agents. */
  public static ScoreHistogram forOneOf(int agents) {
    return new ScoreHistogram(Math.max(FEWEST, Math.min(MOST, BINS / agents)));
  }

  public static ScoreHistogram sum(List<ScoreHistogram> parts) {
    ScoreHistogram sum = new ScoreHistogram(BINS);
    sum.doublings = parts.stream().mapToInt(part -> part.doublings).max().orElse(0);
    parts.forEach(part -> part.bins().forEach(sum::add));
    return sum;
  }

  /** Counts a sample. Its prediction must rise with its score. */
  public void add(double score, double prediction, boolean isPositive, double weight) {
    if (weight > 0) {
      add(new Bin(score, prediction, weight, isPositive ? weight : 0, weight * prediction));
    }
  }

  private void add(Bin bin) {
    merge(bin);
    while (bins.size() > limit) {
      Map<Long, Bin> narrow = bins;
      bins = new HashMap<>();
      doublings++;
      narrow.values().forEach(this::merge);
    }
  }

  private void merge(Bin bin) {
    // The bits of a positive double rise as its logarithm does.
    long size = Double.doubleToLongBits(1 + Math.abs(bin.score)) - BITS_OF_ONE;
    bins.merge((bin.score > 0 ? size : -size) >> doublings, bin, Bin::plus);
  }

  /** Returns the bins, from the highest scores to the lowest. */
  public List<Bin> bins() {
    return bins.values().stream().sorted(Comparator.comparingDouble(bin -> -bin.score)).toList();
  }

  ScoreHistogram copy() {
    ScoreHistogram copy = new ScoreHistogram(limit);
    copy.bins.putAll(bins);
    copy.doublings = doublings;
    return copy;
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(limit);
    out.writeInt(doublings);
    Binary.writeList(out, bins(), (to, bin) -> bin.write(to));
  }

  static ScoreHistogram read(DataInput in) throws IOException {
    ScoreHistogram read = new ScoreHistogram(in.readInt());
    read.doublings = in.readInt();
    Binary.readList(in.readInt(), () -> Bin.read(in)).forEach(read::merge);
    return read;
  }
}
