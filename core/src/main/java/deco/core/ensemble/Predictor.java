package deco.core.ensemble;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.engine.Range;
import deco.core.engine.SeriesTime;
import deco.core.linear.LinearModel;
import deco.core.linear.Task;
import deco.core.state.Part;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Turns a row into a forecast. An agent's predictor has its live parts, and a saved model's has
 * copies of them, so both give the same bits. Threads may share the latter.
 *
 * <ol>
 *   <li>The shared model scores the row, and a {@link Calibration} keeps that in the series' units.
 *   <li>The {@link Blend} for the row's distance weighs the experts' forecasts, which gives the
 *       base.
 *   <li>The {@link Stack} adds the terms of the experts that build on the base.
 *   <li>That is weighed against the forecast of a narrower scope, which shares less.
 * </ol>
 */
final class Predictor implements Forecaster {
  /** Distances fall into bands: 1, 2 to 3, 4 to 7 and so on. The last has all from 512. */
  static final int BANDS = 10;

  private final EnsembleSpec spec;
  private final Task task;
  private final SharedModel shared;
  private final List<? extends ExpertModel> experts;

  /** One for each band so far. The last also serves all farther ones. */
  private final List<Blend> blends;

  private final Stack stack;
  private final @Nullable Predictor narrower;

  /** Room that no thread is using. Making it costs more than a forecast. */
  private final AtomicReference<@Nullable Evidence> idle = new AtomicReference<>();

  private SeriesTime time;
  private Range range;
  private Calibration calibration = Calibration.NONE;
  private double narrowerShare;

  /** How far a score may lie from the narrower scope's. */
  private double reach = Double.POSITIVE_INFINITY;

  Predictor(
      EnsembleSpec spec,
      SharedModel shared,
      List<? extends ExpertModel> experts,
      List<Blend> blends,
      Stack stack,
      @Nullable Predictor narrower) {
    this.spec = spec;
    task = spec.task();
    this.shared = shared;
    this.experts = experts;
    this.blends = blends;
    this.stack = stack;
    this.narrower = narrower;
    time = SeriesTime.start(spec.forecasts() ? spec.zone() : null);
    range = spec.range();
  }

  /** Makes a snapshot, which stands where a predictor does now and has no narrower scope. */
  private Predictor(Predictor live, List<ExpertModel> models, Blend blend) {
    spec = live.spec;
    task = live.task;
    shared = live.shared;
    experts = models;
    blends = List.of(blend);
    stack = live.stack;
    narrower = null;
    time = live.time;
    range = live.range;
    calibration = live.calibration;
  }

  /** Makes the predictor of a shared model alone. */
  static Predictor of(EnsembleSpec spec, LinearModel model, Range range) {
    Predictor predictor =
        new Predictor(
            spec.withoutExperts(),
            SharedModel.of(model::score),
            List.of(),
            List.of(new Blend(0)),
            new Stack(List.of()),
            null);
    predictor.range = range;
    return predictor;
  }

  /** Returns how many candidates the pool of some experts has. */
  static int pooled(List<? extends ExpertModel> experts) {
    return experts.stream()
        .filter(expert -> expert.role() == ExpertModel.Role.POOL)
        .mapToInt(ExpertModel::candidates)
        .sum();
  }

  static int band(long distance) {
    return Math.min(BANDS - 1, Long.SIZE - 1 - Long.numberOfLeadingZeros(distance));
  }

  /** Returns where the series stands. It has no time unless the model forecasts. */
  @Override
  public SeriesTime time() {
    return time;
  }

  Range range() {
    return range;
  }

  List<? extends ExpertModel> experts() {
    return experts;
  }

  EnsembleSpec spec() {
    return spec;
  }

  SharedModel shared() {
    return shared;
  }

  @Nullable Predictor narrower() {
    return narrower;
  }

  /** Returns a predictor that stands where this one does, and weighs other parts alike. */
  Predictor with(SharedModel model, List<? extends ExpertModel> others, @Nullable Predictor less) {
    Predictor copy = new Predictor(spec, model, others, blends, stack, less);
    copy.moveTo(time, range);
    copy.steer(calibration, narrowerShare, reach);
    return copy;
  }

  void steer(Calibration units, double share, double limit) {
    reach = limit;
    calibration = units;
    narrowerShare = share;
  }

  void moveTo(SeriesTime now, Range bounds) {
    time = now;
    range = bounds;
  }

  Predictor snapshot(List<ExpertModel> models, Blend blend) {
    return new Predictor(this, models, blend);
  }

  /** Returns room for what a forecast rests on. */
  public Evidence newEvidence() {
    return Evidence.empty(
        task, experts, spec.features(), narrower == null ? null : narrower.newEvidence());
  }

  @Override
  public Forecast forecast(Sample row, long ahead) {
    Evidence evidence = Objects.requireNonNullElseGet(idle.getAndSet(null), this::newEvidence);
    predict(row, ahead, evidence);
    Forecast forecast = evidence.forecast(task, false);
    idle.set(evidence);
    return forecast;
  }

  @Override
  public Forecaster withoutRow(Sample row) {
    Evidence evidence = newEvidence();
    predict(row, 1, evidence);
    return Ablations.withoutRow(this, evidence);
  }

  /** Writes a forecast, and what it rests on. */
  void predict(Sample row, long ahead, Evidence evidence) {
    score(row, evidence);
    complete(row, ahead, evidence);
  }

  /** Writes the raw scores of each scope. */
  public void score(Sample row, Evidence evidence) {
    shared.score(row, evidence.raw());
    if (narrower != null) {
      narrower.score(row, requireNonNull(evidence.narrower()));
    }
  }

  /** Writes the rest of some evidence that already has the raw scores. */
  public void complete(Sample row, long ahead, Evidence evidence) {
    Sample usual = withoutUnseen(row);
    if (usual == null) {
      consult(row, ahead, evidence, true);
    } else {
      consultWithout(usual, ahead, evidence);
    }
    double[] mixed = evidence.mixed();
    System.arraycopy(evidence.own(), 0, mixed, 0, mixed.length);
    if (narrower != null) {
      Evidence alone = requireNonNull(evidence.narrower());
      narrower.complete(row, ahead, alone);
      // Until a peer is heard both scopes are the same, and a site serves just what it would alone.
      boolean addsNothing = Arrays.equals(evidence.own(), alone.own());
      for (int output = 0; output < mixed.length; output++) {
        double other = alone.mixed()[output] - alone.unseen();
        double mean = addsNothing ? other : mixed[output] + narrowerShare * (other - mixed[output]);
        mixed[output] = Math.max(other - reach, Math.min(other + reach, mean));
      }
    }
    finish(evidence);
  }

  /** Makes a snapshot's forecast, with or without the terms, which cost the most. */
  void test(Sample row, long ahead, Evidence evidence, boolean withTerms) {
    consult(row, ahead, evidence, withTerms);
    System.arraycopy(evidence.own(), 0, evidence.mixed(), 0, evidence.mixed().length);
    finish(evidence);
  }

  /** Only amounts have bounds and intervals, and they have one score. */
  private void finish(Evidence evidence) {
    Blend blend = blend(evidence);
    double[] mixed = evidence.mixed();
    double score = range.clamp(evidence.isOfUsualRow() ? mixed[0] + evidence.unseen() : mixed[0]);
    mixed[0] = score;
    evidence.setInterval(range.clamp(score - blend.below()), range.clamp(score + blend.above()));
  }

  private Blend blend(Evidence evidence) {
    return blends.get(Math.min(blends.size() - 1, band(evidence.distance())));
  }

  /** Returns the row without features that the series has never varied, or null if it has none. */
  private @Nullable Sample withoutUnseen(Sample row) {
    ExpertModel expert = firstWithUnseen(row);
    return expert == null ? null : expert.withoutUnseen(row);
  }

  boolean hasUnseen(Sample row) {
    return firstWithUnseen(row) != null;
  }

  private @Nullable ExpertModel firstWithUnseen(Sample row) {
    for (int i = 0; i < experts.size(); i++) {
      if (experts.get(i).hasUnseen(row)) {
        return experts.get(i);
      }
    }
    return null;
  }

  /**
   * Asks the experts about the usual row, and notes what the shared model adds for the real one.
   */
  private void consultWithout(Sample usual, long ahead, Evidence evidence) {
    double raw = evidence.raw()[0];
    evidence.calibrate(shared, calibration);
    double whole = evidence.shared()[0];
    shared.score(usual, evidence.raw());
    consult(usual, ahead, evidence, true);
    evidence.setUnseen(true, whole - evidence.shared()[0]);
    evidence.raw()[0] = raw;
  }

  /** Writes the evidence up to the predictor's own scores. */
  void consult(Sample row, long ahead, Evidence evidence, boolean withTerms) {
    evidence.setUnseen(false, 0);
    evidence.calibrate(shared, calibration);
    evidence.place(time, time.stepOf(row, ahead), range.lowest());
    Blend blend = blend(evidence);
    ask(row, evidence, ExpertModel.Role.FIRST);
    if (blend.usesPool()) {
      ask(row, evidence, ExpertModel.Role.POOL);
    }
    blend.mix(evidence);
    if (withTerms && stack.isInUse()) {
      evidence.row().fill(row, shared.scaler());
      ask(row, evidence, ExpertModel.Role.TERMS);
      stack.add(evidence, task.classifies());
    } else {
      System.arraycopy(evidence.base(), 0, evidence.own(), 0, evidence.own().length);
    }
  }

  private void ask(Sample row, Evidence evidence, ExpertModel.Role role) {
    for (int i : evidence.places(role)) {
      experts.get(i).predict(row, evidence, evidence.opinions().get(i));
    }
  }

  /** Writes where it stands, and its blends. */
  void export(Part.Writer out) {
    time.export(out);
    range.export(out);
    calibration.export(out);
    out.add(narrowerShare, reach, blends.size());
    blends.forEach(blend -> blend.export(out));
  }

  /** Reads what {@link #export} wrote, into a predictor that has other parts and no blends yet. */
  static Predictor read(
      EnsembleSpec spec,
      SharedModel shared,
      List<ExpertModel> experts,
      Stack stack,
      @Nullable Predictor narrower,
      Part.Reader in) {
    Predictor predictor = new Predictor(spec, shared, experts, new ArrayList<>(), stack, narrower);
    predictor.moveTo(SeriesTime.read(in, spec.zone()), spec.range().restore(in));
    predictor.steer(Calibration.read(in), in.number(), in.number());
    for (int left = Math.max(1, in.count(BANDS)); left > 0; left--) {
      predictor.blends.add(new Blend(pooled(experts)).restore(in));
    }
    return predictor;
  }
}
