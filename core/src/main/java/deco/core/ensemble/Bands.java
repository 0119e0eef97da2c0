package deco.core.ensemble;

import deco.core.linear.Task;
import deco.core.state.Part;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One series' mixer and interval for each band of distances, and its stack. A band begins as a copy
 * of the one before.
 */
final class Bands {
  /** A network needs some thousand labels to show what it can do. */
  private static final int LABELS_FOR_TERMS = 2048;

  private final EnsembleSpec spec;
  private final Task task;
  private final int pooled;
  private final Stack stack;
  private final @Nullable StackRegression regression;
  private final @Nullable RestSchedule ofTerms;

  /** Null if there is no pool, or if it is that of a light series, which costs little. */
  private final @Nullable RestSchedule ofPool;

  private final List<Mixer> mixers = new ArrayList<>(1);
  private final List<Blend> blends = new ArrayList<>(1);

  /** Empty without the setting {@code interval}. */
  private final List<IntervalTracker> intervals = new ArrayList<>(0);

  Bands(EnsembleSpec spec, List<Expert> experts) {
    this.spec = spec;
    task = spec.task();
    pooled = Predictor.pooled(experts);
    stack = new Stack(experts);
    regression = stack.isEmpty() ? null : new StackRegression(task, stack, spec.boundsSteps());
    ofTerms = stack.isEmpty() ? null : new RestSchedule(LABELS_FOR_TERMS);
    ofPool = pooled == 0 || spec.isLight() ? null : new RestSchedule(0);
    add();
  }

  private void add() {
    int band = mixers.size();
    Mixer mixer = new Mixer(task, pooled);
    mixers.add(mixer);
    blends.add(mixer.blend());
    if (spec.hasIntervals()) {
      intervals.add(new IntervalTracker(spec.interval(), band, mixer.blend()));
    }
  }

  /** Returns the blends so far. The list follows what is learned. */
  List<Blend> blends() {
    return blends;
  }

  Stack stack() {
    return stack;
  }

  /** Returns the band of a forecast, and begins it if it is new. */
  private int reach(Evidence evidence) {
    return reach(Math.min(poolRests() ? 1 : Predictor.BANDS, spec.band(evidence.distance())));
  }

  private int reach(int band) {
    for (int next = mixers.size(); next <= band; next++) {
      add();
      mixers.get(next).startFrom(mixers.get(next - 1));
      if (spec.hasIntervals()) {
        intervals.get(next).startFrom(intervals.get(next - 1));
      }
    }
    return band;
  }

  void trustFirst() {
    mixers.get(0).trustFirst();
  }

  void trustShared() {
    mixers.get(0).trustShared();
  }

  void learnInterval(Evidence forecast, double label) {
    if (spec.hasIntervals()) {
      intervals.get(reach(forecast)).learn(forecast, label);
    }
  }

  void learnBlend(Evidence forecast, double label, double weight) {
    if (poolRests()) {
      return;
    }
    if (ofPool != null && forecast.grid().isCounted()) {
      ofPool.measure(
          forecast.distance(),
          weight * task.loss(Blend.withoutPool(forecast), label),
          weight * task.loss(forecast.base(), label));
    }
    mixers.get(reach(forecast)).learn(forecast, label, weight);
  }

  void learnStack(Evidence forecast, double label, double weight) {
    if (regression != null && ofTerms != null && stack.isInUse()) {
      ofTerms.measure(
          forecast.distance(),
          weight * task.loss(forecast.base(), label),
          weight * task.loss(forecast.own(), label));
      regression.learn(forecast, label, weight);
    }
  }

  /**
   * Returns whether the pooled experts rest. The terms then do too, and all longer distances are
   * one band.
   */
  boolean poolRests() {
    return ofPool != null && ofPool.isResting();
  }

  /** Returns whether the experts of a role are taught. */
  boolean teaches(ExpertModel.Role role) {
    return switch (role) {
      case FIRST -> true;
      case POOL -> !poolRests();
      case TERMS -> stack.isInUse();
    };
  }

  /**
   * Ends a label, which may begin or end a rest. The pool may rest only while the terms do, and
   * only on rows that show no order.
   */
  void advance(Evidence forecast, double label, double weight, Clock clock) {
    if (ofTerms != null) {
      ofTerms.advance(weight * task.loss(forecast.base(), label), true);
      stack.follow(ofTerms);
    }
    if (ofPool != null) {
      boolean rested = ofPool.isResting();
      ofPool.advance(
          weight * task.loss(forecast.shared(), label), !stack.isInUse() && !clock.showsOrder());
      if (ofPool.isResting() && !rested) {
        restPool();
      } else if (rested && !ofPool.isResting()) {
        wakePool();
      }
    }
  }

  /** Ends the pool's rest at once. */
  void wakePool() {
    if (ofPool != null) {
      ofPool.wake();
    }
    mixers.forEach(Mixer::wake);
  }

  private void restPool() {
    reach(1);
    for (List<?> bands : List.of(mixers, blends, intervals)) {
      bands.subList(Math.min(2, bands.size()), bands.size()).clear();
    }
    mixers.get(0).rest(true);
    mixers.get(1).rest(false);
  }

  void export(Part.Writer out) {
    out.add(mixers.size(), spec.interval());
    mixers.forEach(mixer -> mixer.export(out));
    if (regression != null && ofTerms != null) {
      regression.export(out);
      ofTerms.export(out);
    }
    if (ofPool != null) {
      ofPool.export(out);
    }
    intervals.forEach(interval -> interval.export(out));
  }

  /** Intervals of another level than the saved one start afresh. */
  void restore(Part.Reader in) {
    for (int bands = in.count(Predictor.BANDS); mixers.size() < bands; ) {
      add();
    }
    boolean hasSameLevel = in.number() == spec.interval();
    mixers.forEach(mixer -> mixer.restore(in));
    if (regression != null && ofTerms != null) {
      regression.restore(in);
      ofTerms.restore(in);
    }
    if (ofPool != null) {
      ofPool.restore(in);
    }
    if (hasSameLevel) {
      intervals.forEach(interval -> interval.restore(in));
    } else {
      blends.forEach(Blend::dropInterval);
    }
  }
}
