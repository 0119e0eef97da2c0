package deco.core.engine;

import deco.core.Sample;
import deco.core.linear.Learner;
import deco.core.linear.LinearModel;
import deco.core.linear.Task;
import deco.core.paper.Loss;
import deco.core.state.Part;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The engine of the paper's learners and of {@code adaptive}: it predicts by its linear model
 * alone.
 */
public final class LinearEngine implements Engine {
  /**
   * The result of {@link #play}. A thread's agents share it, so that a round allocates nothing
   * here.
   */
  private final Forecast played;

  private final LinearState shared;
  private final SeriesTable<?> series;

  /**
   * Makes these engines.
   *
   * @param series learns nothing, and gives the agents their saved form
   */
  public record Factory(Loss loss, Series.Empty series)
      implements EngineFactory, Forecaster.Loader {
    @Override
    public IntFunction<Engine> engines(EngineSetup setup) {
      IntFunction<Learner> learners = setup.learners();
      SeriesKinds<Series> kinds = SeriesKinds.of(() -> series.create(setup.loggedRows()), 0);
      Forecast played = Forecast.of(setup.task(), new double[loss.outputs()], 1);
      return agent ->
          new LinearEngine(played, learners.apply(agent), new SeriesTable<>(setup.series(), kinds));
    }

    @Override
    public Forecaster.Loader open(List<AgentModel> models) {
      return this;
    }

    @Override
    public Forecaster shared(LinearModel model) {
      return new Forecaster.Linear(Task.of(loss), model, Range.ANY);
    }

    @Override
    public Forecaster series(AgentModel agent, List<Part> parts) {
      return shared(agent.shared());
    }
  }

  private LinearEngine(Forecast played, Learner learner, SeriesTable<?> series) {
    this.played = played;
    shared = new LinearState(learner, played.task());
    this.series = series;
  }

  @Override
  public SharedState shared() {
    return shared;
  }

  @Override
  public SeriesTable<?> series() {
    return series;
  }

  @Override
  public Forecast predict(Sample row, int ahead) {
    double[] scores = new double[played.scores().length];
    shared.linear().score(row, scores);
    return Forecast.of(played.task(), scores, ahead);
  }

  @Override
  public void learn(Sample row, Forecast served, double weight) {}

  @Override
  public Forecast play(Sample row, @Nullable Forecast served, double weight, long age, int batch) {
    shared.linear().learn(row, age, weight / batch, played.scores());
    return served == null ? played : served;
  }
}
