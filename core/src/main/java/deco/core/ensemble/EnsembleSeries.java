package deco.core.ensemble;

import deco.core.engine.Series;
import deco.core.engine.SeriesTime;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/** A series with its ensemble. */
final class EnsembleSeries extends Series {
  private final Ensemble ensemble;
  private final Evidence scratch;

  EnsembleSeries(Ensemble ensemble, Evidence scratch, int loggedRows) {
    super(loggedRows);
    this.ensemble = ensemble;
    this.scratch = scratch;
  }

  Ensemble ensemble() {
    return ensemble;
  }

  /** Returns room for its evidence, which it shares with the thread's other series. */
  Evidence scratch() {
    return scratch;
  }

  @Override
  public SeriesTime time() {
    return ensemble.time();
  }

  @Override
  public List<Part> export() {
    return ensemble.export();
  }

  @Override
  public void writeLearned(DataOutput out) throws IOException {
    ensemble.write(out);
  }

  @Override
  public void readLearned(VersionedInput in) throws IOException {
    ensemble.read(in);
  }

  @Override
  public void startBeside(VersionedInput other) throws IOException {
    ensemble.startBeside(other);
  }

  @Override
  protected int takeResets() {
    return ensemble.takeResets();
  }
}
