package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.NumberOutput;
import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.input.Texts;
import deco.core.model.ModelFile;
import deco.core.model.ScoredRow;
import deco.core.plan.ForecastSettings;
import deco.core.plan.SeriesNames;
import deco.io.json.AnswerFields;
import deco.io.json.JsonBytes;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;
import org.jspecify.annotations.Nullable;

/** Prints the answers of {@code predict}, one a line. */
final class AnswerPrinter {
  enum Format {
    PLAIN,
    CSV,
    JSONL
  }

  /** Spreadsheets run a cell that starts so as a formula. A plain number is safe. */
  private static final Pattern FORMULA =
      Pattern.compile(
          "(?!-\\d+(\\.\\d+)?\\z)([\\t\\r\\n]|[\\s\\p{Z}]*[-=+@\uff0d\uff1d\uff0b\uff20])");

  private static final CSVFormat CSV =
      CSVFormat.DEFAULT.builder().setQuoteMode(QuoteMode.MINIMAL).get();

  private final Format format;
  private final ModelFile model;
  private final PrintStream out;
  private final JsonBytes json = new JsonBytes();
  private boolean hasStarted;

  AnswerPrinter(Format format, ModelFile model, PrintStream out) {
    this.format = format;
    this.model = model;
    this.out = out;
  }

  /** Prints the header, if the format has one and it is not printed yet. */
  void start() {
    if (!hasStarted && format == Format.CSV) {
      out.print("id,agent,series,time,prediction,lower,upper,class");
      if (model.hasMeans()) {
        out.print(",mean");
      }
      levels().forEach(level -> out.print(",q" + ForecastSettings.levelName(level)));
      out.println();
    }
    hasStarted = true;
  }

  void print(ScoredRow row) {
    start();
    out.println(
        switch (format) {
          case PLAIN ->
              isSoftmax(row)
                  ? Texts.plain(model.className(row.forecast()))
                  : number(row.forecast().prediction());
          case CSV -> csv(row) + distributionCells(row.forecast().distribution());
          case JSONL -> jsonl(row);
        });
  }

  private static boolean isSoftmax(ScoredRow row) {
    return row.forecast().task().outputs() > 1;
  }

  private static String number(double value) {
    return NumberOutput.toString(value, true);
  }

  private String csv(ScoredRow row) {
    Forecast forecast = row.forecast();
    return CSV.format(
        cell(row.sample().id()),
        cell(
            row.agent() < 0
                ? null
                : SeriesNames.of(model.schema()).agentName(row.agent(), row.kept())),
        cell(row.series()),
        time(row.sample()),
        isSoftmax(row) ? cell(className(forecast)) : number(forecast.prediction()),
        forecast.hasInterval() ? number(forecast.lower()) : null,
        forecast.hasInterval() ? number(forecast.upper()) : null,
        cell(className(forecast)));
  }

  private List<Double> levels() {
    return Objects.requireNonNullElse(model.quantiles(), List.of());
  }

  /** Returns the cells of the mean and the quantiles, each after its comma. */
  private String distributionCells(Forecast.@Nullable Distribution distribution) {
    if (distribution == null) {
      return model.hasMeans() ? ",".repeat(1 + levels().size()) : "";
    }
    StringBuilder cells = new StringBuilder(",").append(number(distribution.mean()));
    levels().forEach(level -> cells.append(',').append(number(distribution.quantile(level))));
    return cells.toString();
  }

  /** Returns a user's text, behind an apostrophe if it could be taken for a formula. */
  private static @Nullable String cell(@Nullable Object value) {
    String text = Objects.toString(value, null);
    return text != null && FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  private String jsonl(ScoredRow row) {
    return new String(
        json.object(
            fields -> {
              JsonBytes.writeId(fields, row.sample().id());
              if (row.agent() >= 0) {
                JsonBytes.writeAgent(
                    fields, SeriesNames.of(model.schema()), row.agent(), row.kept());
              }
              writeIfAny(fields, "series", row.series());
              writeIfAny(fields, "time", time(row.sample()));
              AnswerFields.writeForecast(fields, row.forecast(), model);
              writeIfAny(fields, "class", className(row.forecast()));
              AnswerFields.writeNotes(fields, row.notes());
            }),
        UTF_8);
  }

  private static void writeIfAny(JsonGenerator json, String name, @Nullable String text)
      throws IOException {
    if (text != null) {
      json.writeStringField(name, text);
    }
  }

  /** Returns the time on the row's own clock, so that a date stays that date. */
  private static @Nullable String time(Sample row) {
    return row.hasTime()
        ? DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
            Instant.ofEpochMilli(row.time()).atOffset(ZoneOffset.ofTotalSeconds(row.utcOffset())))
        : null;
  }

  /** Returns the likeliest class, by its number if classes have no names, or null for an amount. */
  private @Nullable String className(Forecast forecast) {
    if (!model.schema().loss().classifies()) {
      return null;
    }
    return model.schema().fields().classes() == null
        ? Texts.number(forecast.likeliest())
        : model.className(forecast);
  }
}
