package deco.cli.bench;

import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.ForecastSettings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.io.json.JsonBytes;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Made-up daily sales of some items, each with a price, a promotion and a temperature. */
public record DailyRows(int series, int days) {

  public static final String HEADER = "date,item,price,promotion,temperature,sales";

  private static final long DAY = 86_400_000;
  private static final List<String> FEATURES = List.of("price", "promotion", "temperature");

  /** Returns two years of so many series for each second of a measurement. */
  static DailyRows within(Duration window, int seriesASecond) {
    return new DailyRows((int) Math.max(8, seriesASecond * window.toMillis() / 1000), 730);
  }

  /** Returns the settings of a job that reads them. */
  static Settings toRead(Settings settings) {
    return settings
        .with(LearnerSettings.FEATURES, String.join(",", FEATURES))
        .with(LearnerSettings.AGENTS, 8)
        .with(LearnerSettings.ROUNDS, "time:1d")
        .with(LearnerSettings.TIME_COLUMN, "date")
        .with(RowSettings.SERIES_COLUMN, "item")
        .with(RowSettings.LABEL, "sales")
        .with(ForecastSettings.INTERVAL, 0.9);
  }

  long size() {
    return (long) series * days;
  }

  /** Gives the rows from a day on, in the order of time. */
  public void forEach(int from, int agents, Consumer<Sample> consumer) {
    Random random = new Random(from);
    String[] names = IntStream.range(0, series).mapToObj(i -> "item" + i).toArray(String[]::new);
    for (int day = from; day < from + days; day++) {
      for (int i = 0; i < series; i++) {
        double price = (30 + random.nextInt(15)) / 10.0;
        double promotion = random.nextInt(5) == 0 ? 1 : 0;
        double temperature = Math.rint(10 + 8 * Math.sin(day / 58.0) + 3 * random.nextGaussian());
        double usual = (50 + i % 200) * (1 + day % 7 / 10.0) * (1 + temperature / 100);
        double sales = usual * (3 + promotion) / price * (1 + random.nextGaussian() / 10);
        consumer.accept(
            Sample.dense(0, new double[] {price, promotion, temperature}, Math.rint(sales))
                .withSeries(names[i], agents)
                .withTime((19_000 + day) * DAY));
      }
    }
  }

  public static String csv(Sample row) {
    return DoubleStream.concat(Arrays.stream(row.values()), DoubleStream.of(row.label()))
        .mapToObj(Double::toString)
        .collect(
            Collectors.joining(
                ",", LocalDate.ofEpochDay(row.time() / DAY) + "," + row.series() + ",", ""));
  }

  static byte[] json(Sample row, JsonBytes bytes) {
    return bytes.object(
        json -> {
          json.writeStringField("date", LocalDate.ofEpochDay(row.time() / DAY).toString());
          json.writeStringField("item", row.series());
          for (int i = 0; i < FEATURES.size(); i++) {
            json.writeNumberField(FEATURES.get(i), row.values()[i]);
          }
          json.writeNumberField("sales", row.label());
        });
  }
}
