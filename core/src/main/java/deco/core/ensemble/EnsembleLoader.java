package deco.core.ensemble;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.engine.AgentModel;
import deco.core.engine.Forecaster;
import deco.core.engine.Range;
import deco.core.engine.SeriesTime;
import deco.core.linear.LinearModel;
import deco.core.state.Part;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Makes the predictors of a saved model. */
final class EnsembleLoader implements Forecaster.Loader {
  private final EnsembleSpec spec;
  private final IdentityHashMap<AgentModel, List<SharedModel>> scopes = new IdentityHashMap<>();
  private final Range range;

  EnsembleLoader(EnsembleSpec spec, List<AgentModel> models) {
    this.spec = spec;
    models.forEach(model -> scopes.put(model, SavedParts.scopes(spec, model)));
    // Without the agents it is not known whether a label has been below a bound that yields.
    boolean hasYielded =
        spec.range().yields()
            && (models.isEmpty()
                || models.stream()
                    .flatMap(
                        model ->
                            Stream.concat(
                                Stream.of(model.parts()), model.series().values().stream()))
                    .anyMatch(parts -> !SavedParts.range(spec, parts).equals(spec.range())));
    range = hasYielded ? spec.range().after(Double.NEGATIVE_INFINITY) : spec.range();
  }

  @Override
  public Forecaster series(AgentModel agent, List<Part> parts) {
    return SavedParts.predictor(spec, requireNonNull(scopes.get(agent)), parts);
  }

  @Override
  public Forecaster shared(LinearModel model) {
    return Predictor.of(spec, model, range);
  }

  @Override
  public SeriesTime time(AgentModel agent, List<Part> parts) {
    return SavedParts.time(parts);
  }

  @Override
  public Map<String, UnaryOperator<Forecaster>> ablations(List<Sample> rows) {
    Map<String, UnaryOperator<Forecaster>> parts = new LinkedHashMap<>();
    UnaryOperator<Predictor> withoutLinear = Ablations.withoutLinear(rows);
    parts.put("linear", whole -> withoutLinear.apply((Predictor) whole));
    for (String name : ExpertKind.NAMES) {
      List<ExpertKind> kinds = ExpertKind.named(name, spec.loss());
      if (spec.experts().containsAll(kinds)) {
        parts.put(name, whole -> Ablations.withoutExperts((Predictor) whole, kinds));
      }
    }
    return parts;
  }
}
