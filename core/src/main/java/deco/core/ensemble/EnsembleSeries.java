package deco.core.ensemble;

import deco.core.Sample;
import deco.core.engine.Series;
import deco.core.engine.SeriesTime;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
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

  /** The log lacks the labels of an agent's own series, and may be shorter than a season. */
  @Override
  protected List<Sample> pastRows() {
    List<Sample> logged = super.pastRows();
    double[] labels = ensemble.lastSeason();
    List<Sample> rows = new ArrayList<>();
    for (int i = 0; i < labels.length; i++) {
      if (!Double.isNaN(labels[i])) {
        Sample row = Sample.labelOnly(0, labels[i]);
        rows.add(
            time()
                .timeAhead(i + 1L - labels.length)
                .map(
                    at ->
                        row.withTime(at.toInstant().toEpochMilli())
                            .withUtcOffset(at.getOffset().getTotalSeconds()))
                .orElse(row));
      }
    }
    return rows.size() > logged.size() ? rows : logged;
  }

  @Override
  protected void relearnFrom(List<Sample> rows) {
    for (Sample row : rows) {
      ensemble.predictor().predict(row, 1, scratch);
      ensemble.learn(row, scratch, 1);
    }
  }

  @Override
  protected int takeResets() {
    return ensemble.takeResets();
  }
}
