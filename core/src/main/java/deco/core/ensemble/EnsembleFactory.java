package deco.core.ensemble;

import deco.core.engine.AgentModel;
import deco.core.engine.Engine;
import deco.core.engine.EngineFactory;
import deco.core.engine.EngineSetup;
import deco.core.engine.Forecaster;
import deco.core.engine.PredictorSpec;
import deco.core.engine.Series;
import deco.core.paper.Compressor;
import deco.core.paper.Loss;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;

/** The one door to this package. */
public final class EnsembleFactory implements EngineFactory {
  private static final long serialVersionUID = 1;

  private final EnsembleSpec spec;

  /**
   * Takes the experts by the names that users give them. They count only if the model forecasts.
   */
  public EnsembleFactory(PredictorSpec asked, List<String> experts, boolean boundsSteps) {
    List<ExpertKind> kinds = List.of();
    if (asked.forecasts()) {
      kinds =
          experts.stream().flatMap(name -> ExpertKind.named(name, asked.loss()).stream()).toList();
    } else if (asked.tracks()) {
      kinds = List.of(ExpertKind.CORRECTION);
    }
    spec =
        new EnsembleSpec(
            asked.loss(),
            asked.forecasts() ? EnsembleSpec.Form.FULL : EnsembleSpec.Form.NEXT_STEP,
            kinds,
            asked.features(),
            asked.zone(),
            asked.interval(),
            asked.range(),
            boundsSteps);
  }

  @Override
  public IntFunction<Engine> engines(EngineSetup setup) {
    Scopes.Factory scopes = new Scopes.Factory(spec, setup);
    SeriesFactory series = new SeriesFactory(spec, setup);
    return agent -> new EnsembleEngine(spec, setup, new Scopes(agent, scopes), series);
  }

  @Override
  public Forecaster.Loader open(List<AgentModel> models) {
    return new EnsembleLoader(spec, models);
  }

  @Override
  public long messageBits(EngineSetup setup, long round, boolean isCompressed) {
    int layer =
        setup.graph().size() > 1 && LayerSchedule.isDue(round)
            ? spec.layerInputs() * FirstLayer.UNITS
            : 0;
    long ofLayer =
        layer == 0 ? 0 : (isCompressed ? LayerSchedule.COMPRESSOR : Compressor.NONE).bits(layer);
    return Scopes.gossiping(spec, setup) * (setup.linearBits(round, isCompressed) + ofLayer);
  }

  /**
   * Returns what makes the series of linear agents. Saved state gives every such agent an ensemble
   * without experts, which a later job may start from.
   */
  public Series.Empty emptySeries() {
    return loggedRows -> new EmptySeries(spec, loggedRows);
  }

  /** Passes over the correction that state of version 2 has for two classes. */
  public static void skipCorrection(VersionedInput in) throws IOException {
    new Corrector(new Loss.Logistic(), false).read(in, 1);
  }
}
