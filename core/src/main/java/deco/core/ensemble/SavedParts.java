package deco.core.ensemble;

import deco.core.BadInputException;
import deco.core.engine.AgentModel;
import deco.core.engine.Range;
import deco.core.engine.SeriesTime;
import deco.core.input.Texts;
import deco.core.linear.LinearModel;
import deco.core.linear.ModelKind;
import deco.core.state.Binary;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The names of the parts of a saved model, and how forecasters are made from them. */
final class SavedParts {
  /** The series' time, its range and its weights. */
  static final String MIXER = "mixer";

  /** An empty part that marks a light series. */
  static final String LIGHT = "light";

  /** Starts the name of each part of the next narrower scope. */
  static final String NARROWER = "alone.";

  static final int VERSION = 1;

  private static final String LAYER = "layer";
  private static final String LINEAR = "linear";

  private SavedParts() {}

  /**
   * Returns the parts that all of an agent's series use: each scope's layer, and the narrower
   * scopes' linear models.
   */
  public static List<Part> ofScopes(List<LinearModel> narrower, List<FirstLayer> layers) {
    List<Part> parts = new ArrayList<>();
    for (int scope = 0; scope < layers.size(); scope++) {
      String prefix = NARROWER.repeat(scope);
      if (layers.get(scope).size() > 0) {
        parts.add(Part.of(prefix + LAYER, VERSION, layers.get(scope)::export));
      }
      if (scope > 0) {
        LinearModel model = narrower.get(scope - 1);
        parts.add(
            new Part(prefix + LINEAR, VERSION, Binary.toBytes(out -> ModelKind.write(out, model))));
      }
    }
    return parts;
  }

  /** Returns an agent's shared models, the widest first. */
  static List<SharedModel> scopes(EnsembleSpec spec, AgentModel model) {
    List<SharedModel> scopes =
        new ArrayList<>(List.of(SharedModel.of(model.shared(), layer(spec, model.parts()))));
    for (List<Part> parts = Part.within(model.parts(), NARROWER);
        !parts.isEmpty();
        parts = Part.within(parts, NARROWER)) {
      scopes.add(SharedModel.of(linear(Part.find(parts, LINEAR)), layer(spec, parts)));
    }
    return scopes;
  }

  private static FirstLayer layer(EnsembleSpec spec, List<Part> parts) {
    FirstLayer layer = spec.newLayer(1, 0);
    if (layer.size() > 0) {
      layer.restore(Part.find(parts, LAYER).open(VERSION));
    }
    return layer;
  }

  private static LinearModel linear(Part part) {
    Part.requireKnown(LINEAR, part.version(), VERSION);
    try {
      return ModelKind.read(VersionedInput.current(part.bytes()));
    } catch (IOException e) {
      throw new BadInputException("the part " + Texts.quote(LINEAR) + " is damaged.", e);
    }
  }

  static Predictor predictor(EnsembleSpec full, List<SharedModel> scopes, List<Part> parts) {
    EnsembleSpec spec =
        parts.stream().anyMatch(part -> part.name().equals(LIGHT)) ? full.light() : full;
    List<ExpertModel> experts =
        spec.experts().stream().map(kind -> kind.load(spec, Part.find(parts, kind.key()))).toList();
    Stack stack = new Stack(experts);
    if (spec.isPlain()) {
      return new Predictor(spec, scopes.get(0), experts, List.of(new Blend(0)), stack, null);
    }
    Predictor narrower =
        scopes.size() == 1 || spec.isLight()
            ? null
            : predictor(spec, scopes.subList(1, scopes.size()), Part.within(parts, NARROWER));
    Part.Reader in = Part.find(parts, MIXER).open(VERSION);
    Predictor predictor = Predictor.read(spec, scopes.get(0), experts, stack, narrower, in);
    stack.restore(in);
    return predictor;
  }

  /** Returns where a series that forecasts stands, without making its predictor. */
  static SeriesTime time(List<Part> parts) {
    return SeriesTime.read(Part.find(parts, MIXER).open(VERSION), null);
  }

  /** Returns the range of a series that forecasts, without making its predictor. */
  static Range range(EnsembleSpec spec, List<Part> parts) {
    Part.Reader in = Part.find(parts, MIXER).open(VERSION);
    SeriesTime.read(in, null);
    return spec.range().restore(in);
  }
}
