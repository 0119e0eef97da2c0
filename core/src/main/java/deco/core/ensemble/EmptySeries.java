package deco.core.ensemble;

import deco.core.engine.Series;
import deco.core.engine.SeriesTime;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/** A series that learns nothing, and is saved as an ensemble without experts. */
final class EmptySeries extends Series {
  private final EnsembleSpec spec;

  EmptySeries(EnsembleSpec spec, int loggedRows) {
    super(loggedRows);
    this.spec = spec;
  }

  @Override
  public SeriesTime time() {
    return SeriesTime.NONE;
  }

  @Override
  public List<Part> export() {
    return List.of();
  }

  @Override
  public void writeLearned(DataOutput out) throws IOException {
    ensemble().write(out);
  }

  @Override
  public void readLearned(VersionedInput in) throws IOException {
    ensemble().read(in);
  }

  private Ensemble ensemble() {
    return new Ensemble(spec, List.of(SharedModel.NONE), false);
  }
}
