package deco.io.file;

import com.fasterxml.jackson.core.io.NumberOutput;
import deco.core.engine.Forecast;
import deco.core.model.ModelFile;
import deco.core.plan.ForecastSettings;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;
import org.jspecify.annotations.Nullable;

/** Writes the cells that {@code predict}'s CSV and {@code forecast.csv} have in common. */
public final class AnswerCells {
  /** Spreadsheets run a cell that starts so as a formula. A plain number is safe. */
  private static final Pattern FORMULA =
      Pattern.compile(
          "(?!-\\d+(\\.\\d+)?\\z)([\\t\\r\\n]|[\\s\\p{Z}]*[-=+@\uff0d\uff1d\uff0b\uff20])");

  private static final CSVFormat CSV =
      CSVFormat.DEFAULT.builder().setQuoteMode(QuoteMode.MINIMAL).get();

  private AnswerCells() {}

  public static String line(@Nullable String... cells) {
    return CSV.format((Object[]) cells);
  }

  /** Returns a user's text, behind an apostrophe if it could be taken for a formula. */
  public static @Nullable String text(@Nullable Object value) {
    String text = Objects.toString(value, null);
    return text != null && FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  public static String number(double value) {
    return NumberOutput.toString(value, true);
  }

  public static @Nullable String lower(Forecast forecast) {
    return forecast.hasInterval() ? number(forecast.lower()) : null;
  }

  public static @Nullable String upper(Forecast forecast) {
    return forecast.hasInterval() ? number(forecast.upper()) : null;
  }

  public static String mean(Forecast forecast) {
    Forecast.Distribution distribution = forecast.distribution();
    return distribution == null ? "" : number(distribution.mean());
  }

  /** Returns the names of the quantiles' columns, each after its comma. */
  public static String quantileNames(ModelFile model) {
    return eachLevel(model, level -> "q" + ForecastSettings.levelName(level));
  }

  /** Returns the cells of those columns in the same way. */
  public static String quantiles(Forecast forecast, ModelFile model) {
    Forecast.Distribution distribution = forecast.distribution();
    return eachLevel(
        model, level -> distribution == null ? "" : number(distribution.quantile(level)));
  }

  private static String eachLevel(ModelFile model, DoubleFunction<String> cell) {
    List<Double> levels = Objects.requireNonNullElse(model.quantiles(), List.of());
    return levels.stream().map(level -> "," + cell.apply(level)).collect(Collectors.joining());
  }
}
