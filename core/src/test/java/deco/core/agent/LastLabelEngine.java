package deco.core.agent;

import deco.core.Sample;
import deco.core.engine.AgentModel;
import deco.core.engine.Engine;
import deco.core.engine.EngineFactory;
import deco.core.engine.EngineSetup;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.engine.LinearState;
import deco.core.engine.Range;
import deco.core.engine.Series;
import deco.core.engine.SeriesKinds;
import deco.core.engine.SeriesLog;
import deco.core.engine.SeriesTable;
import deco.core.engine.SeriesTime;
import deco.core.engine.SharedState;
import deco.core.engine.TimeGrid;
import deco.core.linear.Learner;
import deco.core.linear.LinearModel;
import deco.core.linear.Task;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;

/** The least that an engine can be: each series predicts its last label. */
final class LastLabelEngine implements Engine {
  record Factory(Task task) implements EngineFactory, Forecaster.Loader {
    @Override
    public IntFunction<Engine> engines(EngineSetup setup) {
      IntFunction<Learner> learners = setup.learners();
      return agent -> new LastLabelEngine(setup, learners.apply(agent));
    }

    @Override
    public Forecaster.Loader open(List<AgentModel> models) {
      return this;
    }

    @Override
    public Forecaster series(AgentModel agent, List<Part> parts) {
      return Last.read(task, Part.find(parts, "last"));
    }

    @Override
    public Forecaster shared(LinearModel model) {
      return new Forecaster.Linear(task, model, Range.ANY);
    }
  }

  private record Last(Task task, double label, long count) implements Forecaster {
    static Last read(Task task, Part part) {
      Part.Reader in = part.open(1);
      return new Last(task, in.number(), in.whole());
    }

    Part part() {
      return Part.of("last", 1, out -> out.add(label, count));
    }

    @Override
    public Forecast forecast(Sample row, long ahead) {
      return Forecast.of(task, new double[] {label}, ahead);
    }

    @Override
    public SeriesTime time() {
      return new SeriesTime(null, TimeGrid.COUNTED, count, Sample.NO_TIME, 0);
    }
  }

  private static final class LastSeries extends Series {
    Last last;

    LastSeries(Task task) {
      super(SeriesLog.LIGHT_ROWS);
      last = new Last(task, 0, 0);
    }

    @Override
    public SeriesTime time() {
      return last.time();
    }

    @Override
    public List<Part> export() {
      return List.of(last.part());
    }

    @Override
    public void writeLearned(DataOutput out) throws IOException {
      last.part().write(out);
    }

    @Override
    public void readLearned(VersionedInput in) throws IOException {
      last = Last.read(last.task, Part.read(in));
    }
  }

  private final SharedState shared;
  private final SeriesTable<LastSeries> table;

  private LastLabelEngine(EngineSetup setup, Learner learner) {
    shared = new LinearState(learner, setup.task());
    table =
        new SeriesTable<>(setup.series(), SeriesKinds.of(() -> new LastSeries(setup.task()), 0));
  }

  @Override
  public SharedState shared() {
    return shared;
  }

  @Override
  public SeriesTable<?> series() {
    return table;
  }

  @Override
  public Forecast predict(Sample row, int ahead) {
    return table.of(row).last.forecast(row, ahead);
  }

  @Override
  public void learn(Sample row, Forecast served, double weight) {
    LastSeries series = table.of(row);
    series.last = new Last(series.last.task, row.label(), series.last.count + 1);
  }
}
