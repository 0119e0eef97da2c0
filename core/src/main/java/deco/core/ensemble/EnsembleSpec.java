package deco.core.ensemble;

import deco.core.engine.Range;
import deco.core.linear.DenseFeatures;
import deco.core.linear.Task;
import deco.core.paper.Loss;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a predictor is made of, beside the shared model.
 *
 * @param zone whose clock the seasons follow; if null, that of each row
 * @param interval the share of labels that intervals should cover, or 0 for no intervals
 * @param boundsSteps whether one label moves fitted weights by a bounded step, whatever the loss
 */
record EnsembleSpec(
    Loss loss,
    Form form,
    List<ExpertKind> experts,
    DenseFeatures features,
    @Nullable ZoneId zone,
    double interval,
    Range range,
    boolean boundsSteps)
    implements Serializable {
  /** How much a predictor knows of distances. */
  public enum Form {
    /** It makes no difference between them. */
    NEXT_STEP,
    /** It has a band for each doubling of the distance. */
    FULL,
    /** It has one band for all beyond the next step, and takes only a few kilobytes. */
    LIGHT
  }

  public Task task() {
    return Task.of(loss);
  }

  /** A pipeline has experts that ask for this only if rows have one score. */
  Loss.Scalar scalar() {
    return (Loss.Scalar) loss;
  }

  /** Returns a hash that changes if the meaning of the features or of the scores does. */
  public int layout() {
    return 31 * features.layout() + loss.outputs();
  }

  /** Returns whether a prediction depends on how far ahead its row is. */
  public boolean forecasts() {
    return form != Form.NEXT_STEP;
  }

  public boolean isLight() {
    return form == Form.LIGHT;
  }

  public boolean hasIntervals() {
    return interval > 0;
  }

  /** Returns whether an agent's model is just the shared one, or that with a correction. */
  public boolean isPlain() {
    return !forecasts() && !hasIntervals() && range.equals(Range.ANY);
  }

  /**
   * Returns the parts of a light series. It has its levels and its shorter season, and no effects
   * of its own.
   */
  public EnsembleSpec light() {
    return new EnsembleSpec(
        loss,
        Form.LIGHT,
        List.of(loss.outputs() == 1 ? ExpertKind.HISTORY : ExpertKind.CLASSES),
        features.none(),
        zone,
        interval,
        range,
        boundsSteps);
  }

  /** Returns the parts for rows that get the shared model alone. */
  public EnsembleSpec withoutExperts() {
    return new EnsembleSpec(
        loss, Form.NEXT_STEP, List.of(), features, zone, interval, range, boundsSteps);
  }

  /** Returns the band of a distance. */
  int band(long distance) {
    return Math.min(isLight() ? 1 : Predictor.BANDS - 1, Predictor.band(distance));
  }

  int bands() {
    return band(Long.MAX_VALUE) + 1;
  }

  /** Returns how many inputs the neural network has, or 0 if there is none. */
  public int layerInputs() {
    return layerInputs(loss.outputs());
  }

  /** Returns the same for rows with so many scores. */
  public int layerInputs(int outputs) {
    return experts.contains(ExpertKind.NEURAL) ? NeuralModel.inputs(features, outputs) : 0;
  }

  /** Returns the first layer that so many agents start from. */
  public FirstLayer newLayer(int agents, long seed) {
    return layerInputs() == 0
        ? FirstLayer.NONE
        : new FirstLayer(layerInputs(), features.count(), agents, seed);
  }

  List<Expert> newExperts() {
    return experts.stream().map(kind -> kind.create(this)).toList();
  }

  /** Returns room for what the experts of so many scopes say of a row. */
  public Evidence newEvidence(int scopes) {
    return Evidence.empty(
        task(), newExperts(), features, scopes > 1 ? newEvidence(scopes - 1) : null);
  }
}
