package deco.core.plan;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.AgentNames;
import deco.core.input.Limits;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.TimeParser;
import deco.core.linear.FeatureMapping;
import deco.core.linear.FeatureSpace;
import deco.core.linear.ModelKind;
import deco.core.paper.Loss;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a sample must be like to fit a network. Readers need only this, and not the network.
 *
 * @param allowsMissing whether a missing value stays NaN in a row. If not, it becomes 0.
 */
public record Schema(
    AgentNames agentNames,
    int dimension,
    FeatureSpace features,
    Loss loss,
    boolean allowsMissing,
    RecordFields fields)
    implements Serializable {
  /** The agent of a record that names none, where no other rule may choose one. */
  public static final int NO_AGENT = -1;

  public static Schema of(Settings given) {
    Settings settings = withLoss(given);
    Combinations.SCHEMA.check(settings);
    List<String> names = featureNames(settings);
    int dimension = Hashing.dimension(settings, names.size());
    if (dimension > Hashing.mostDimension(settings)) {
      throw new BadInputException(
          "There are "
              + dimension
              + " features, and the most allowed are "
              + Limits.DIMENSION
              + ". Set dimension to hash them.");
    }
    RecordFields fields = RecordFields.of(settings);
    LearnerKind learner = settings.get(LearnerSettings.LEARNER);
    List<String> ignored = new ArrayList<>(settings.names(LearnerSettings.IGNORE));
    ignored.addAll(fields.columns().series());
    Stream.of(fields.timeField(), fields.weightField())
        .filter(Objects::nonNull)
        .forEach(ignored::add);
    return new Schema(
        settings.get(LearnerSettings.AGENTS),
        dimension,
        new FeatureSpace(
            names, dimension, ignored, learner.textReading(), fields.times(), Hashing.of(settings)),
        loss(settings),
        learner.isAdaptive(),
        fields);
  }

  private static Loss loss(Settings settings) {
    Loss loss = settings.get(LearnerSettings.LOSS);
    return loss instanceof Loss.Softmax
        ? new Loss.Softmax(settings.get(LearnerSettings.CLASSES).names().size())
        : loss;
  }

  /** Returns the settings with the loss that named classes imply, unless one is given. */
  static Settings withLoss(Settings settings) {
    if (!settings.has(LearnerSettings.CLASSES)) {
      return settings;
    }
    boolean areTwo = settings.get(LearnerSettings.CLASSES).names().size() == 2;
    return settings.withDefault(LearnerSettings.LOSS, areTwo ? "logistic" : "softmax");
  }

  /** Returns the kind of model that a learner makes for these rows. */
  public ModelKind modelKind(LearnerKind learner) {
    return features.isSparse() || loss.outputs() > 1 ? ModelKind.COMPOSITE : learner.modelKind();
  }

  public FeatureMapping.Layout layout() {
    return new FeatureMapping.Layout(features.names(), dimension, features.dense());
  }

  /** Returns this schema with a listener that hears each name that is hashed, with its position. */
  public Schema observedBy(ObjIntConsumer<String> listener) {
    return new Schema(
        agentNames, dimension, features.observedBy(listener), loss, allowsMissing, fields);
  }

  /** Returns the error for a dimension that has no room for the features. */
  public static BadInputException tooSmall(Settings settings, int least) {
    return settings.refusal(
        LearnerSettings.DIMENSION,
        "expected a whole number from " + least + " to " + Hashing.mostDimension(settings) + ".");
  }

  /** Returns the names of the first features; the others, or all, have none. */
  public static List<String> featureNames(Settings settings) {
    return settings.names(LearnerSettings.FEATURES);
  }

  /** Returns the schema for rows that are only scored: any agent and any label will do. */
  public Schema toPredict() {
    return new Schema(
        agentNames.withUnknownAgent(),
        dimension,
        features,
        loss.classifies() ? new Loss.Absolute() : loss,
        allowsMissing,
        fields.toPredict());
  }

  /** Returns the sample if it can be used, and otherwise throws the reason. */
  public Sample require(Sample sample) {
    String problem = problem(sample);
    if (problem != null) {
      throw new BadInputException(problem);
    }
    return sample;
  }

  /** Returns why the sample cannot be used, or null if it can. */
  public @Nullable String problem(Sample sample) {
    return problem(sample, 0);
  }

  /**
   * Returns why the sample cannot be used, in the terms of a file whose indices count from {@code
   * first}.
   */
  public @Nullable String problem(Sample sample, int first) {
    if (sample.agent() < 0 || sample.agent() >= agentNames.size()) {
      return sample.agent() == NO_AGENT && fields.waitsForLabels()
          ? "it names no agent, which label-wait needs to bring a record and its label together"
          : agentNames.unknown(sample.agent());
    }
    if (Math.abs(sample.label()) > Limits.MAGNITUDE) {
      return "the label " + tooLarge(sample.label());
    }
    if (loss.outputs() > 1
        && sample.isLabelled()
        && (sample.label() != (int) sample.label()
            || sample.label() < 0
            || sample.label() >= loss.outputs())) {
      return "the label is "
          + Texts.number(sample.label())
          + ", but the classes are numbered from 0 to "
          + (loss.outputs() - 1)
          + ". To add a class, raise --classes, and resume or use --start-from";
    }
    if (loss.classifies()
        && loss.outputs() == 1
        && sample.isLabelled()
        && !Loss.isClass(sample.label())) {
      return "the label is "
          + Texts.number(sample.label())
          + ", but two classes are written as 1 or true against -1, 0, 2 or false";
    }
    if (sample.id() instanceof String id && id.length() > Limits.ID_LENGTH) {
      return "the id is longer than " + Limits.ID_LENGTH + " characters";
    }
    if (sample.series() != null
        && (sample.series().isEmpty() || sample.series().length() > Limits.ID_LENGTH)) {
      return "the name of the series must have from 1 to " + Limits.ID_LENGTH + " characters";
    }
    if (!(sample.weight() >= 0 && sample.weight() <= Limits.WEIGHT)) {
      return "the weight is "
          + Texts.number(sample.weight())
          + ", and must be from 0 to "
          + Texts.number(Limits.WEIGHT);
    }
    if (sample.hasTime()
        && (sample.time() < TimeParser.EARLIEST || sample.time() > TimeParser.LATEST)) {
      return "the time "
          + sample.time()
          + " is not in the years 1 to 9999, as milliseconds since 1970";
    }
    if (sample.isLabelOnly()) {
      return fields.waitsForLabels() && sample.id() != null && sample.isLabelled()
          ? null
          : "a label without features needs an id, and the setting label-wait";
    }
    if (fields.requiresTime() && !sample.hasTime()) {
      return "it has no time, which the settings rounds or label-delay need";
    }
    return problem(sample.indices(), sample.values(), first);
  }

  private @Nullable String problem(int @Nullable [] indices, double[] values, int first) {
    if (indices == null && values.length != dimension) {
      return "wrong length: " + values.length + " features, but the dimension is " + dimension;
    }
    if (indices != null && indices.length != values.length) {
      return "wrong length: " + indices.length + " indices, but " + values.length + " values";
    }
    for (int i = 0; indices != null && i < indices.length; i++) {
      if (indices[i] < 0 || indices[i] >= dimension) {
        return "index "
            + indices[i]
            + " is outside the dimension: expected 0 to "
            + (dimension - 1);
      }
      if (i > 0 && indices[i] <= indices[i - 1]) {
        return "index "
            + (indices[i] + first)
            + (indices[i] == indices[i - 1] ? " is repeated" : " is out of order");
      }
    }
    for (int i = 0; i < values.length; i++) {
      if (!(Math.abs(values[i]) <= Limits.MAGNITUDE)
          && !(allowsMissing && Double.isNaN(values[i]))) {
        int position = indices == null ? i : indices[i];
        return "feature "
            + (position < features.names().size()
                ? Texts.quote(features.names().get(position))
                : position + first)
            + " "
            + tooLarge(values[i]);
      }
    }
    return null;
  }

  private static String tooLarge(double value) {
    return Double.isFinite(value)
        ? "is larger in size than " + Texts.number(Limits.MAGNITUDE)
        : "is not finite";
  }
}
