package deco.cli.serve;

import com.fasterxml.jackson.core.io.SerializedString;
import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.model.Horizon;
import deco.core.model.ModelFile;
import deco.core.model.ScoredRow;
import deco.core.model.Scorer;
import deco.core.model.SeriesForecast;
import deco.io.json.AnswerFields;
import deco.io.json.Json;
import deco.io.json.JsonArrays;
import deco.io.json.JsonBytes;
import deco.io.record.ScoringReader;
import deco.jobs.config.JobSettings;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Answers requests to score with one model. Safe to share between threads. */
@SuppressWarnings("ThreadLocalUsage") // A reader belongs to one model, and goes with it.
final class ServedModel {
  /** An answer can be many times as long as its row, so the size of a request is no bound. */
  private static final int MOST_ROWS = 20_000;

  private final Scorer scorer;
  private final boolean isStrict;
  private final @Nullable Instant published;
  private final ThreadLocal<ScoringReader> readers;

  /** The field {@code model} of each answer. */
  private final SerializedString description;

  /**
   * Takes the time of the model's file, if it has one, for a model that does not say when it was
   * published.
   */
  ServedModel(ModelFile model, @Nullable Instant written, boolean isStrict) {
    Scorer shared = new Scorer(model);
    scorer = shared;
    this.isStrict = isStrict;
    published = model.published() == null ? written : model.published();
    readers = ThreadLocal.withInitial(() -> new ScoringReader(shared));
    description =
        new SerializedString(
            Json.object()
                .put("samples", model.samples())
                .put("last_sample_time", model.lastSampleTime().map(Instant::toString).orElse(null))
                .put("published", Objects.toString(published, null))
                .toString());
  }

  @Nullable Instant published() {
    return published;
  }

  Scorer scorer() {
    return scorer;
  }

  ModelFile model() {
    return scorer.file();
  }

  /**
   * Returns a series' record, as the topic of forecasts has it. The horizon is by default the job's
   * own.
   */
  byte[] forecast(String series, @Nullable String ahead) {
    Settings settings = model().settings(List.of(JobSettings.AHEAD));
    if (ahead == null && !settings.has(JobSettings.AHEAD)) {
      throw new BadInputException("Say how far to forecast, as in ahead=14d or ahead=7.");
    }
    Horizon horizon =
        (ahead == null ? settings : settings.with(JobSettings.AHEAD, ahead)).get(JobSettings.AHEAD);
    SeriesForecast found = scorer.ofSeries(series).forecastAhead(horizon).get(0);
    if (found.size() > MOST_ROWS) {
      throw new BadInputException(
          "A forecast may have at most " + Texts.count(MOST_ROWS) + " rows.");
    }
    return new JsonBytes().object(json -> AnswerFields.writeForecasts(json, found, model()));
  }

  /**
   * Returns the answer to a record or an array of them, or throws a {@link BadInputException} with
   * the reason.
   */
  byte[] answer(byte[] body) {
    Scorer.Request request = scorer.newRequest();
    JsonBytes json = new JsonBytes();
    if (!JsonArrays.isArray(body)) {
      return answer(body, request, json);
    }
    List<byte[]> records = JsonArrays.objects(body);
    if (records.size() > MOST_ROWS) {
      throw new BadInputException("the array has more than " + Texts.count(MOST_ROWS) + " rows");
    }
    ByteArrayOutputStream answers = new ByteArrayOutputStream();
    answers.write('[');
    for (int i = 0; i < records.size(); i++) {
      if (i > 0) {
        answers.write(',');
      }
      try {
        answers.writeBytes(answer(records.get(i), request, json));
      } catch (BadInputException e) {
        throw new BadInputException("row " + (i + 1) + ": " + e.getMessage(), e);
      }
    }
    answers.write(']');
    return answers.toByteArray();
  }

  private byte[] answer(byte[] record, Scorer.Request request, JsonBytes bytes) {
    ScoredRow scored = readers.get().score(record, request);
    ScoredRow row = isStrict ? scored.withoutNotes() : scored;
    return bytes.object(
        json -> {
          AnswerFields.writeForecast(json, row.forecast(), model());
          JsonBytes.writeId(json, row.sample().id());
          json.writeFieldName("model");
          json.writeRawValue(description);
          AnswerFields.writeNotes(json, row.notes());
          AnswerFields.writeSeriesAndTime(json, row);
        });
  }
}
