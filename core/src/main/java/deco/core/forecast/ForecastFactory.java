package deco.core.forecast;

import static java.util.Objects.requireNonNull;

import deco.core.engine.AgentModel;
import deco.core.engine.Engine;
import deco.core.engine.EngineFactory;
import deco.core.engine.EngineSetup;
import deco.core.engine.Forecaster;
import deco.core.engine.PredictorSpec;
import deco.core.engine.Range;
import deco.core.engine.SeriesKinds;
import deco.core.engine.SeriesTable;
import deco.core.engine.SeriesTime;
import deco.core.linear.Learner;
import deco.core.linear.LinearModel;
import deco.core.paper.CodecWorkspace;
import deco.core.paper.Compressor;
import deco.core.state.Part;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The one door to this package. */
public final class ForecastFactory implements EngineFactory {
  private static final long serialVersionUID = 1;

  /** The most features that it takes. A series' regressions grow with their square. */
  public static final int MOST_FEATURES = 64;

  /** What a new series counts for in the heap, for each kind of {@link Mixture}. */
  private static final long LEAST_BYTES = 20_000;

  private final PredictorSpec spec;
  private final Inputs inputs;
  private final PooledSums.Layout layout;

  /** Takes the names of the first features, and the column that has the rows' times. */
  public ForecastFactory(PredictorSpec spec, List<String> names, @Nullable String timeColumn) {
    this.spec = spec;
    inputs = new Inputs(spec.features(), names, timeColumn);
    layout =
        new PooledSums.Layout(inputs.count() == 0 ? 1 : 2, HolidayEffects.slots(spec.holidays()));
  }

  /** Returns how many features it learns from. */
  public int features() {
    return inputs.count();
  }

  @Override
  public IntFunction<Engine> engines(EngineSetup setup) {
    IntFunction<Learner> learners = setup.learners();
    List<CodecWorkspace> workspaces =
        layout
            .lengths()
            .mapToObj(length -> new CodecWorkspace(PooledSums.COMPRESSOR, length))
            .toList();
    SeriesKinds<ForecastSeries> series =
        SeriesKinds.of(
            () -> new ForecastSeries(inputs, spec, setup.loggedRows()),
            layout.kinds() * LEAST_BYTES);
    return agent ->
        new ForecastEngine(
            spec,
            inputs,
            new PooledSums(agent, learners.apply(agent), setup, layout, workspaces),
            new SeriesTable<>(setup.series(), series),
            !setup.delaysLabels());
  }

  @Override
  public long messageBits(EngineSetup setup, long round, boolean isCompressed) {
    Compressor compressor = isCompressed ? PooledSums.COMPRESSOR : Compressor.NONE;
    long ofSums = PooledSums.isDue(round) ? layout.lengths().mapToLong(compressor::bits).sum() : 0;
    return setup.gossips() ? setup.linearBits(round, isCompressed) + ofSums : 0;
  }

  @Override
  public int pooledLength() {
    return layout.lengths().sum();
  }

  @Override
  public Forecaster.Loader open(List<AgentModel> models) {
    return new Loader(models);
  }

  private final class Loader implements Forecaster.Loader {
    private final IdentityHashMap<AgentModel, List<Pool>> pools = new IdentityHashMap<>();
    private final Range range;

    Loader(List<AgentModel> models) {
      for (AgentModel model : models) {
        List<Prior> priors = layout.priors();
        Fields.restore(
            Part.find(model.parts(), PooledSums.PART),
            fields -> priors.forEach(prior -> prior.sync(fields)));
        pools.put(model, priors.stream().map(Pool::reading).toList());
      }
      boolean hasNegative =
          models.stream()
              .flatMap(
                  model ->
                      Stream.concat(Stream.of(model.parts()), model.series().values().stream()))
              .anyMatch(parts -> head(parts).hasNegative());
      range = hasNegative ? spec.range().after(Double.NEGATIVE_INFINITY) : spec.range();
    }

    private ClockedModel.Head head(List<Part> parts) {
      return ClockedModel.Head.of(Part.find(parts, ForecastSeries.PART), spec.zone());
    }

    @Override
    public Forecaster series(AgentModel agent, List<Part> parts) {
      SeriesForecaster series =
          SeriesForecaster.open(
              Part.find(parts, ForecastSeries.PART),
              inputs,
              spec,
              requireNonNull(pools.get(agent)));
      return series.model().knowsLabels()
          ? series
          : new Forecaster.Linear(spec.task(), agent.shared(), spec.range());
    }

    @Override
    public Forecaster shared(LinearModel model) {
      return new Forecaster.Linear(spec.task(), model, range);
    }

    @Override
    public SeriesTime time(AgentModel agent, List<Part> parts) {
      return head(parts).time();
    }
  }
}
