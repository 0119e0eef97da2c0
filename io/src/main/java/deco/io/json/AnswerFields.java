package deco.io.json;

import com.fasterxml.jackson.core.JsonGenerator;
import deco.core.engine.Forecast;
import deco.core.model.ModelFile;
import deco.core.plan.ForecastSettings;
import java.io.IOException;
import java.util.List;
import java.util.Map;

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

  public static void writeNotes(JsonGenerator json, List<String> notes) throws IOException {
    json.writeArrayFieldStart("notes");
    for (String note : notes) {
      json.writeString(note);
    }
    json.writeEndArray();
  }
}
