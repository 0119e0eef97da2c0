package deco.core.forecast;

import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.engine.PredictorSpec;
import deco.core.engine.SeriesTime;
import deco.core.state.Part;
import java.util.List;

/**
 * Forecasts one series, and fills what a row lacks from the series' rows without labels.
 *
 * @param future those rows
 */
record SeriesForecaster(ClockedModel model, Rows future, Inputs inputs, List<Pool> pools)
    implements Forecaster {
  static SeriesForecaster open(Part part, Inputs inputs, PredictorSpec spec, List<Pool> pools) {
    SeriesForecaster forecaster =
        new SeriesForecaster(
            new ClockedModel(inputs, spec), new Rows(inputs.count()), inputs, pools);
    forecaster.sync(Fields.exported(part));
    return forecaster;
  }

  @Override
  public Forecast forecast(Sample row, long ahead) {
    long step = time().stepOf(row, ahead);
    float[] values = inputs.of(row);
    for (KeptRow known : future.unpack()) {
      if (!time().grid().isCounted() && time().grid().stepOf(known.local()) == step) {
        for (int i = 0; i < values.length; i++) {
          values[i] = Float.isNaN(values[i]) ? known.values()[i] : values[i];
        }
      }
    }
    return model.forecast(step, values, pools);
  }

  @Override
  public SeriesTime time() {
    return model.time();
  }

  @Override
  public boolean hasRowsAt(long ahead) {
    return model.isOpenAt(time().step() + ahead);
  }

  @Override
  public boolean isLastLabelOdd() {
    return model.wasLastOdd();
  }

  void sync(Fields fields) {
    model.sync(fields);
    future.sync(fields);
  }
}
