package deco.io.json;

import com.fasterxml.jackson.core.JsonGenerator;
import deco.core.engine.Forecast;
import deco.core.model.ModelFile;
import deco.core.model.ScoredRow;
import deco.core.model.SeriesForecast;
import deco.core.plan.ForecastSettings;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the fields that the JSON answers of {@code predict} and {@code serve} have in common. */
public final class AnswerFields {
  private AnswerFields() {}

  /**
   * Writes a number with any interval, mean and quantiles, or under softmax a class with the
   * probabilities.
   */
  public static void writeForecast(JsonGenerator json, Forecast forecast, ModelFile model)
      throws IOException {
    if (forecast.probabilities().isEmpty()) {
      json.writeNumberField("prediction", forecast.prediction());
    } else {
      json.writeStringField("prediction", model.className(forecast));
      json.writeObjectFieldStart("probabilities");
      for (Map.Entry<String, Double> entry : model.probabilities(forecast).entrySet()) {
        json.writeNumberField(entry.getKey(), entry.getValue());
      }
      json.writeEndObject();
    }
    if (forecast.hasInterval()) {
      json.writeNumberField("lower", forecast.lower());
      json.writeNumberField("upper", forecast.upper());
    }
    Forecast.Distribution distribution = forecast.distribution();
    if (distribution != null) {
      json.writeNumberField("mean", distribution.mean());
    }
    Map<Double, Double> quantiles = model.quantiles(forecast);
    if (!quantiles.isEmpty()) {
      json.writeObjectFieldStart("quantiles");
      for (Map.Entry<Double, Double> entry : quantiles.entrySet()) {
        json.writeNumberField(ForecastSettings.levelName(entry.getKey()), entry.getValue());
      }
      json.writeEndObject();
    }
  }

  public static void writeSeriesAndTime(JsonGenerator json, ScoredRow row) throws IOException {
    writeIfAny(json, "series", row.series());
    writeIfAny(json, "time", row.time());
  }

  public static void writeIfAny(JsonGenerator json, String name, @Nullable String text)
      throws IOException {
    if (text != null) {
      json.writeStringField(name, text);
    }
  }

  /** Writes the fields of a record of the topic of forecasts. A time that is not known is null. */
  public static void writeForecasts(JsonGenerator json, SeriesForecast series, ModelFile model)
      throws IOException {
    json.writeStringField("series", series.series());
    json.writeStringField("last_label_time", series.lastLabelTime());
    json.writeArrayFieldStart("forecasts");
    for (ScoredRow row : series.rows().toList()) {
      json.writeStartObject();
      json.writeStringField("time", row.time());
      writeForecast(json, row.forecast(), model);
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  public static void writeNotes(JsonGenerator json, List<String> notes) throws IOException {
    json.writeArrayFieldStart("notes");
    for (String note : notes) {
      json.writeString(note);
    }
    json.writeEndArray();
  }
}
