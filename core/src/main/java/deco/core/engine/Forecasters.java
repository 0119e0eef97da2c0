package deco.core.engine;

import deco.core.Sample;
import deco.core.linear.LinearModel;
import deco.core.state.Part;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The forecasters of a saved model: each series', and the network's. Threads may share them. */
public final class Forecasters {
  private final boolean hasSeries;
  private final Forecaster.Loader loader;
  private final List<AgentModel> models;

  private final List<Forecaster> agents;
  private final Forecaster network;

  /** Named series may be very many, so each one's forecaster is made when it is first asked for. */
  private final Map<Key, Forecaster> named = new ConcurrentHashMap<>();

  private record Key(int agent, String series) {}

  /** Opens the agents' models, of which there may be none, and their mean. */
  public Forecasters(
      PredictorSpec spec, EngineFactory engine, LinearModel mean, List<AgentModel> models) {
    hasSeries = spec.forecasts();
    this.models = models;
    loader = engine.open(models);
    agents = models.stream().map(model -> loader.series(model, model.parts())).toList();
    network = loader.shared(mean);
  }

  /** See {@link Forecaster.Loader#ablations}. */
  public Map<String, UnaryOperator<Forecaster>> ablations(List<Sample> rows) {
    return loader.ablations(rows);
  }

  public List<AgentModel> models() {
    return models;
  }

  /** Returns the forecaster that has the mean of the shared models alone. */
  public Forecaster network() {
    return network;
  }

  /** Returns those of the agents' own series; none if they were left out to fit a Kafka record. */
  public List<Forecaster> agents() {
    return agents;
  }

  /**
   * Returns the one for a row that names no agent: the only agent's if that has private parts, or
   * else the network's.
   */
  public Forecaster general() {
    return models.size() == 1
            && !models.get(0).parts().isEmpty()
            && models.get(0).series().isEmpty()
        ? agents.get(0)
        : network;
  }

  /** Returns the names of an agent's series. */
  public Set<String> seriesOf(int agent) {
    return agent < models.size() ? models.get(agent).series().keySet() : Set.of();
  }

  /** Returns the time of each series' last label, which may be {@link Sample#NO_TIME}. */
  public LongStream lastTimes() {
    return Stream.concat(
            agents.stream().map(Forecaster::time),
            models.stream()
                .flatMap(
                    model ->
                        model.series().values().stream().map(parts -> loader.time(model, parts))))
        .mapToLong(SeriesTime::time);
  }

  /** Returns the forecaster of a row's series. One that is not known gets a shared model alone. */
  public Forecaster of(Sample row) {
    if (row.agent() >= agents.size()) {
      return row.series() == null ? general() : network;
    }
    return row.series() == null || !hasSeries
        ? agents.get(row.agent())
        : of(row.agent(), row.series());
  }

  public Forecaster of(int agent, String series) {
    AgentModel model = models.get(agent);
    List<Part> parts = model.series().get(series);
    return parts == null
        ? loader.shared(model.shared())
        : named.computeIfAbsent(new Key(agent, series), unused -> loader.series(model, parts));
  }
}
