package deco.core.ensemble;

import deco.core.Sample;
import deco.core.engine.AgentModel;
import deco.core.engine.SeriesTime;
import deco.core.linear.LinearModel;
import deco.core.state.Part;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The predictors of a saved model: each series', and the network's. Threads may share them. */
public final class Predictors {
  private final PredictorSpec spec;
  private final List<AgentModel> models;
  private final List<List<SharedModel>> scopes;
  private final List<Predictor> agents;
  private final Predictor network;

  /** Named series may be very many, so each one's predictor is made when it is first asked for. */
  private final Map<Key, Predictor> named = new ConcurrentHashMap<>();

  private record Key(int agent, String series) {}

  private Predictors(PredictorSpec spec, LinearModel mean, List<AgentModel> models) {
    this.spec = spec;
    this.models = models;
    scopes = models.stream().map(model -> SavedParts.scopes(spec, model)).toList();
    agents =
        IntStream.range(0, models.size())
            .mapToObj(
                agent -> SavedParts.predictor(spec, scopes.get(agent), models.get(agent).parts()))
            .toList();
    // Without the agents it is not known whether a label has been below a bound that yields.
    boolean hasYielded =
        models.isEmpty()
            || agents.stream().anyMatch(one -> !one.range().equals(spec.range()))
            || models.stream()
                .flatMap(model -> model.series().values().stream())
                .anyMatch(parts -> !SavedParts.range(spec, parts).equals(spec.range()));
    network =
        Predictor.of(
            spec, mean, hasYielded ? spec.range().after(Double.NEGATIVE_INFINITY) : spec.range());
  }

  public static Predictors of(PredictorSpec spec, LinearModel mean, List<AgentModel> models) {
    return new Predictors(spec, mean, models);
  }

  public List<AgentModel> models() {
    return models;
  }

  /** Returns the predictor that has the mean of the shared models alone. */
  public Predictor network() {
    return network;
  }

  /** Returns those of the agents' own series; none if they were left out to fit a Kafka record. */
  public List<Predictor> agents() {
    return agents;
  }

  /**
   * Returns the one for a row that names no agent: the only agent's if that has private parts, or
   * else the network's.
   */
  public Predictor general() {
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
            agents.stream().map(Predictor::time),
            models.stream()
                .flatMap(model -> model.series().values().stream())
                .map(SavedParts::time))
        .mapToLong(SeriesTime::time);
  }

  /** Returns the predictor of a row's series. One that is not known gets a shared model alone. */
  public Predictor of(Sample row) {
    if (row.agent() >= agents.size()) {
      return row.series() == null ? general() : network;
    }
    return row.series() == null || !spec.forecasts()
        ? agents.get(row.agent())
        : of(row.agent(), row.series());
  }

  public Predictor of(int agent, String series) {
    AgentModel model = models.get(agent);
    List<Part> parts = model.series().get(series);
    return parts == null
        ? Predictor.of(spec, model.shared(), network.range())
        : named.computeIfAbsent(
            new Key(agent, series), unused -> SavedParts.predictor(spec, scopes.get(agent), parts));
  }
}
