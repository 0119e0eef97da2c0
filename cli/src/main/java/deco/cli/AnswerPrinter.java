package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.engine.Forecast;
import deco.core.input.Texts;
import deco.core.model.ModelFile;
import deco.core.model.ScoredRow;
import deco.core.plan.SeriesNames;
import deco.io.file.AnswerCells;
import deco.io.json.AnswerFields;
import deco.io.json.JsonBytes;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;

/** Prints the answers of {@code predict}, one a line. */
final class AnswerPrinter {
  enum Format {
    PLAIN,
    CSV,
    JSONL
  }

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
      out.println(AnswerCells.quantileNames(model));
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
                  : AnswerCells.number(row.forecast().prediction());
          case CSV -> csv(row) + distributionCells(row.forecast());
          case JSONL -> jsonl(row);
        });
  }

  private static boolean isSoftmax(ScoredRow row) {
    return row.forecast().task().outputs() > 1;
  }

  private String csv(ScoredRow row) {
    Forecast forecast = row.forecast();
    return AnswerCells.line(
        AnswerCells.text(row.sample().id()),
        AnswerCells.text(
            row.agent() < 0
                ? null
                : SeriesNames.of(model.schema()).agentName(row.agent(), row.kept())),
        AnswerCells.text(row.series()),
        row.time(),
        isSoftmax(row)
            ? AnswerCells.text(className(forecast))
            : AnswerCells.number(forecast.prediction()),
        AnswerCells.lower(forecast),
        AnswerCells.upper(forecast),
        AnswerCells.text(className(forecast)));
  }

  /** Returns the cells of the mean and the quantiles, each after its comma. */
  private String distributionCells(Forecast forecast) {
    return model.hasMeans()
        ? "," + AnswerCells.mean(forecast) + AnswerCells.quantiles(forecast, model)
        : "";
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
              AnswerFields.writeSeriesAndTime(fields, row);
              AnswerFields.writeForecast(fields, row.forecast(), model);
              AnswerFields.writeIfAny(fields, "class", className(row.forecast()));
              AnswerFields.writeNotes(fields, row.notes());
            }),
        UTF_8);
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
