package deco.core.forecast;

import deco.core.engine.Series;
import deco.core.engine.SeriesTime;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A series of the forecaster, as the agent keeps it. Its export is its whole state. */
final class ForecastSeries extends Series {
  static final String PART = "window";

  private final Inputs inputs;
  private final @Nullable ZoneId zone;
  private ClockedModel model;

  ForecastSeries(Inputs inputs, @Nullable ZoneId zone, int loggedRows) {
    super(loggedRows);
    this.inputs = inputs;
    this.zone = zone;
    model = new ClockedModel(inputs, zone);
  }

  ClockedModel model() {
    return model;
  }

  static ClockedModel open(Part part, Inputs inputs, @Nullable ZoneId zone) {
    ClockedModel model = new ClockedModel(inputs, zone);
    Fields.restore(part, model::sync);
    return model;
  }

  ClockedModel copy() {
    return open(Fields.save(PART, model::sync), inputs, zone);
  }

  @Override
  public SeriesTime time() {
    return model.time();
  }

  @Override
  public List<Part> export() {
    return List.of(Fields.save(PART, model::sync));
  }

  @Override
  public void writeLearned(DataOutput out) throws IOException {
    Fields.save(PART, model::sync).write(out);
  }

  @Override
  public void readLearned(VersionedInput in) throws IOException {
    model = open(Part.read(in), inputs, zone);
  }
}
