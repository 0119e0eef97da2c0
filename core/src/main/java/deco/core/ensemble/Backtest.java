package deco.core.ensemble;

import deco.core.Sample;
import deco.core.engine.TimeGrid;
import deco.core.paper.MessageSeed;
import deco.core.state.Binary;
import deco.core.state.Part;
import deco.core.state.RecordFormats;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Teaches the bands beyond the next step, although rows come one step at a time. For each band it
 * keeps two snapshots of the series' predictor, of which one is that far in the past. A new label's
 * row is put to that snapshot, which makes a real forecast, and the band learns from its error.
 *
 * <p>A young series tests every band on every label. After that each band gets about one label in
 * 16. The experts of terms cost the most, and take part in only a few tests.
 */
final class Backtest {
  private static final int YOUNG = 1024;

  private static final int RESTING_BITS = 4;

  /** One in so many labels has a test with terms. */
  private static final int TERMS_PERIOD = 4;

  /**
   * The steps between an older series' snapshots for the near bands. It is prime to all seasons.
   */
  private static final int LEAST_SPACING = 31;

  /** The same for a young series whose one band has all distances. */
  private static final int LIGHT_SPACING = 11;

  /**
   * A snapshot. The shared model may be large, and is not copied. But its level follows the latest
   * labels, which a real forecast does not know. So the snapshot keeps one row with the scores that
   * it had, and whatever those have moved since is taken off.
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Origin(long step, Predictor predictor, Sample row, double[] scores) {
    Origin(Predictor predictor, Sample row, double[] scores) {
      this(predictor.time().step(), predictor, row, scores);
    }
  }

  private final EnsembleSpec spec;
  private final Predictor live;
  private final SharedModel shared;
  private final List<Expert> experts;
  private final Bands bands;
  private final @Nullable Origin[] newer;
  private final @Nullable Origin[] older;
  private long labels;

  Backtest(
      EnsembleSpec spec, Predictor live, SharedModel shared, List<Expert> experts, Bands bands) {
    this.spec = spec;
    this.live = live;
    this.shared = shared;
    this.experts = experts;
    this.bands = bands;
    newer = new Origin[spec.bands()];
    older = new Origin[spec.bands()];
  }

  /** Tests the bands beyond a row's own, given the raw scores that the row has now. */
  void test(Sample row, long step, double[] raw, Evidence scratch, double weight) {
    long draw = MessageSeed.mix(++labels, 0);
    // Labels are drawn, since every fourth would meet only some hours of the day.
    boolean isDrawn = (draw >>> 60) % TERMS_PERIOD == 0;

    int reached = Math.min(newer.length - 1, Predictor.band(labels));
    int withTerms =
        isDrawn && reached > 0 && bands.stack().isInUse()
            ? 1 + (int) ((draw >>> 44 & 0xFFFF) % reached)
            : 0;
    for (int band = spec.band(Math.max(1, step - live.time().step())) + 1;
        band < newer.length;
        band++) {
      // A near band is in reach of a snapshot only for a share of the labels, so it rests less.
      long resting = (1L << Math.min(RESTING_BITS, band - 1)) - 1;
      if (labels > YOUNG && band != withTerms && (draw >>> (RESTING_BITS * band) & resting) != 0) {
        continue;
      }
      Origin origin = reaches(newer[band], step, band) ? newer[band] : older[band];
      // The experts are never asked about a feature that is new to them, so that tests nothing.
      if (origin != null && reaches(origin, step, band) && !origin.predictor.hasUnseen(row)) {
        shared.score(origin.row, scratch.raw());
        for (int output = 0; output < raw.length; output++) {
          scratch.raw()[output] = raw[output] - (scratch.raw()[output] - origin.scores[output]);
        }
        origin.predictor.test(row, step - origin.step(), scratch, band == withTerms);
        learn(row, scratch, band == withTerms, weight);
      }
    }
  }

  /**
   * While the pool rests, the shared model alone serves all longer distances, and only their
   * interval needs a test.
   */
  void testShared(Sample row, double[] raw, Evidence scratch) {
    if (spec.hasIntervals()) {
      System.arraycopy(raw, 0, scratch.raw(), 0, raw.length);
      live.test(row, 2, scratch, false);
      bands.learnInterval(scratch, row.label());
    }
  }

  private void learn(Sample row, Evidence forecast, boolean withTerms, double weight) {
    bands.learnInterval(forecast, row.label());
    bands.learnBlend(forecast, row.label(), weight);
    if (withTerms) {
      bands.learnStack(forecast, row.label(), weight);
      for (int i = 0; i < experts.size(); i++) {
        experts.get(i).learnAhead(row, forecast, forecast.opinions().get(i), weight);
      }
    }
  }

  private boolean reaches(@Nullable Origin origin, long step, int band) {
    return origin != null && step > origin.step() && spec.band(step - origin.step()) == band;
  }

  /** Takes the snapshots that are due, once the series has learned a label. */
  void advance(TimeGrid before, Sample row, double[] raw) {
    if (bands.poolRests() || !before.equals(live.time().grid())) {
      Arrays.fill(newer, null);
      Arrays.fill(older, null);
    }
    if (bands.poolRests()) {
      return;
    }
    long step = live.time().step();
    for (int band = 1; band < newer.length; band++) {
      Origin latest = newer[band];
      long spacing =
          Math.max(spec.isLight() ? LIGHT_SPACING : 1L << band, labels > YOUNG ? LEAST_SPACING : 0);
      if (latest == null || Math.abs(step - latest.step()) >= spacing) {
        // A light series' one snapshot is in its band from the second step on.
        older[band] = spec.isLight() ? null : latest;
        newer[band] =
            new Origin(snapshot(band, spec.isLight() ? spacing : 2L << band), row, raw.clone());
      }
    }
  }

  private Predictor snapshot(int band, long life) {
    List<ExpertModel> models = new ArrayList<>(experts.size());
    for (Expert expert : experts) {
      models.add(expert.snapshot(life));
    }
    List<Blend> blends = bands.blends();
    return live.snapshot(models, blends.get(Math.min(band, blends.size() - 1)).copy());
  }

  void export(Part.Writer out) {
    out.add((double) labels);
    for (Origin origin : Stream.of(newer, older).flatMap(Arrays::stream).toList()) {
      out.add(origin == null ? 0 : 1);
      if (origin != null) {
        origin.predictor.experts().forEach(expert -> expert.export(out));
        origin.predictor.export(out);
        out.add(Binary.toBytes(bytes -> RecordFormats.writeSample(bytes, origin.row)))
            .add(origin.scores);
      }
    }
  }

  void restore(Part.Reader in) throws IOException {
    labels = in.whole();
    for (@Nullable Origin[] origins : List.of(newer, older)) {
      for (int band = 0; band < origins.length; band++) {
        if (in.count(1) == 1) {
          List<ExpertModel> models =
              experts.stream().map(expert -> expert.readSnapshot(in)).toList();
          origins[band] =
              new Origin(
                  Predictor.read(spec, shared, models, bands.stack(), null, in),
                  RecordFormats.readSample(VersionedInput.current(in.bytes())),
                  in.numbers(spec.loss().outputs()));
        }
      }
    }
  }
}
