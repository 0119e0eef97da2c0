package deco.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import deco.core.Estimate;
import deco.core.Model;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.model.ModelDocument;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RowSettings;
import deco.core.rows.FieldReader;
import deco.core.rows.Flattener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.types.Row;
import org.apache.flink.util.CollectionUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlTest {
  @TempDir Path directory;

  private final TableEnvironment tables =
      TableEnvironment.create(
          EnvironmentSettings.newInstance()
              .withConfiguration(Configuration.fromMap(Map.of("parallelism.default", "1")))
              .build());

  /** Learns 2,000 seeded rows, and returns the path of their model. */
  private Path learn(Map<String, String> given, Function<Random, Map<String, Object>> rows)
      throws IOException {
    Settings settings = Settings.of(given, Setting.join(LearnerSettings.ALL, RowSettings.ALL));
    Network network = Network.of(settings);
    FieldReader reader = new FieldReader(new deco.core.rows.Row(network.schema()), unlisted -> {});
    Random random = new Random(1);
    List<Sample> samples =
        Stream.generate(
                () ->
                    reader
                        .fill(Flattener.flatten(rows.apply(random)))
                        .toSample(() -> 0, Sample.NO_TIME))
            .limit(2000)
            .toList();
    List<Settings.Entry<?>> used =
        Stream.concat(network.used().stream(), settings.entries(RowSettings.ALL).stream()).toList();
    return Files.writeString(
        directory.resolve("model.json"),
        ModelDocument.of(used, network, Simulator.run(network, samples, prediction -> {})).json());
  }

  private Path flats() throws IOException {
    return learn(
        Map.of(
            "learner",
            "auto",
            "agents",
            "1",
            "label",
            "price",
            "features",
            "area,district=north,district=south"),
        random -> {
          int area = 30 + random.nextInt(100);
          boolean isNorth = random.nextBoolean();
          return Map.of(
              "area",
              area,
              "district",
              isNorth ? "north" : "south",
              "price",
              3 * area + (isNorth ? 50 : 0));
        });
  }

  private List<Row> run(String script) {
    List<TableResult> results =
        Arrays.stream(script.strip().split(";")).map(tables::executeSql).toList();
    return CollectionUtil.iteratorToList(results.get(results.size() - 1).collect());
  }

  @Test
  void theManualsExampleGivesWhatTheLibraryGives() throws IOException {
    Path model = flats();
    String page = Files.readString(Path.of(System.getProperty("deco.root"), "docs/sql.md"));
    List<Row> rows = run(page.split("```(sql)?")[1].replace("out/model.json", model.toString()));

    Model library = Model.read(model);
    assertThat(rows)
        .containsExactlyInAnyOrder(
            Row.of(1, library.predict(Map.of("area", 40, "district", "north"))),
            Row.of(2, library.predict(Map.of("area", 120, "district", "south"))));
    assertThat(library.predict(Map.of("area", 40, "district", "north")))
        .isCloseTo(170, within(10.0));
  }

  @Test
  void columnsThatFlinkCanCastAreScoredAsIfTheyWereCast() throws IOException {
    Path model =
        learn(
            Map.of(
                "learner",
                "auto",
                "agents",
                "1",
                "label",
                "y",
                "features",
                "n,a.0,a.1,r.x,m.k,hour(at)=3,hour(at)=15"),
            random -> {
              double[] x = random.doubles(5, 0, 5).toArray();
              boolean isNight = random.nextBoolean();
              return Map.of(
                  "n",
                  x[0],
                  "a",
                  List.of(x[1], x[2]),
                  "r",
                  Map.of("x", x[3]),
                  "m",
                  Map.of("k", x[4]),
                  "at",
                  isNight ? "2024-01-01T03:00" : "2024-01-01T15:00",
                  "y",
                  10 * Arrays.stream(x).sum() + (isNight ? 30 : 0));
            });
    List<String> types =
        List.of("TINYINT", "INT", "BIGINT", "FLOAT", "DECIMAL(5, 1)", "DECIMAL(30, 10)");
    String script =
"""
CREATE MODEL m INPUT (n DOUBLE, a ARRAY<DOUBLE>, r ROW<x DOUBLE>, m MAP<STRING, DOUBLE>, `at` TIMESTAMP(0)) OUTPUT (y DOUBLE)
WITH ('provider' = 'deco', 'path' = '%s');
"""
            .formatted(model);
    String select =
"""
SELECT y FROM ML_PREDICT((SELECT CAST(i AS TYPE) AS c0, ARRAY[CAST(i AS TYPE), CAST(2 AS TYPE)] AS c1,
  CAST(ROW(3 * i) AS ROW<other TYPE>) AS c2, MAP['k', CAST(4 * i AS TYPE)] AS c3, TO_TIMESTAMP_LTZ(1704045600000 + i, 3) AS c4
  FROM (VALUES (1)) AS t (i)), MODEL m, DESCRIPTOR(c0, c1, c2, c3, c4))
""";
    tables.getConfig().setLocalTimeZone(ZoneId.of("Asia/Tokyo"));
    List<Row> rows =
        run(
            script
                + String.join(
                    " UNION ALL ",
                    types.stream().map(type -> select.replace("TYPE", type)).toList()));

    double expected =
        Model.read(model)
            .predict(
                Map.of("n", 1, "a", List.of(1, 2), "r.x", 3, "m.k", 4, "at", "2024-01-01T03:00"));
    assertThat(expected).isCloseTo(140, within(5.0));
    assertThat(rows).hasSameSizeAs(types).containsOnly(Row.of(expected));
  }

  @Test
  void nestedColumnsTimesAndClassesAreReadAsRowsAreAndABadRowMayGiveNull() throws IOException {
    Path model =
        learn(
            Map.of(
                "learner",
                "auto",
                "agents",
                "1",
                "label",
                "kind",
                "classes",
                "low,high,night",
                "features",
                "sensor.load,hour(at)=3,hour(at)=15"),
            random -> {
              double load = random.nextGaussian();
              boolean isNight = random.nextInt(3) == 0;
              return Map.of(
                  "sensor",
                  Map.of("load", load),
                  "at",
                  isNight ? "2024-01-01T03:00" : "2024-01-01T15:00",
                  "kind",
                  isNight ? "night" : load > 0 ? "high" : "low");
            });
    List<Row> rows =
        run(
            """
            CREATE MODEL m INPUT (sensor ROW<`load` STRING>, `at` TIMESTAMP(0)) OUTPUT (kind STRING, shares MAP<STRING, DOUBLE>)
            WITH ('provider' = 'deco', 'path' = '%s', 'null-on-bad-row' = 'true');
            CREATE TEMPORARY VIEW v AS SELECT id, CAST(ROW(x) AS ROW<`load` STRING>) AS sensor, t AS `at` FROM (VALUES
              (1, '2.0', TIMESTAMP '2025-05-05 15:10:00'), (2, '0.1', TIMESTAMP '2025-05-05 03:10:00'), (3, 'abc', TIMESTAMP '2025-05-05 03:10:00')) AS s (id, x, t);
            SELECT id, kind, shares['high'] FROM ML_PREDICT(TABLE v, MODEL m, DESCRIPTOR(sensor, `at`))\
            """
                .formatted(model.getParent()));

    Model library = Model.read(model);
    assertThat(rows)
        .containsExactlyInAnyOrder(
            Row.of(
                1,
                "high",
                library
                    .probabilities(Map.of("sensor.load", 2, "at", "2025-05-05T15:10"))
                    .get("high")),
            Row.of(
                2,
                "night",
                library
                    .probabilities(Map.of("sensor.load", 0.1, "at", "2025-05-05T03:10"))
                    .get("high")),
            Row.of(3, null, null));
  }

  @Test
  void aRowsTimeGivesItsForecastWithTheIntervalAndTheNotes() throws IOException {
    Iterator<LocalDate> days = LocalDate.parse("2019-01-01").datesUntil(LocalDate.MAX).iterator();
    Path model =
        learn(
            Map.of(
                "learner",
                "auto",
                "agents",
                "1",
                "label",
                "sales",
                "features",
                "price",
                "time-column",
                "at",
                "interval",
                "0.9"),
            random -> {
              LocalDate day = days.next();
              return Map.of(
                  "at",
                  day,
                  "price",
                  random.nextDouble(),
                  "sales",
                  20 * day.getDayOfWeek().getValue() + random.nextDouble());
            });
    LocalDate day = days.next().plusDays(3);
    List<Row> rows =
        run(
            """
            CREATE MODEL m INPUT (price DOUBLE, `at` DATE) OUTPUT (sales_lower DOUBLE, sales DOUBLE, `upper` DOUBLE, notes ARRAY<STRING>)
            WITH ('provider' = 'deco', 'path' = '%s');
            CREATE TEMPORARY VIEW v AS SELECT * FROM (VALUES (0.5e0, DATE '%s'), (0.5e0, CAST(NULL AS DATE))) AS s (price, `at`);
            SELECT sales_lower, sales, `upper`, notes[1] FROM ML_PREDICT(TABLE v, MODEL m, DESCRIPTOR(price, `at`))\
            """
                .formatted(model, day));
    Estimate timed = Model.read(model).forecast(Map.of("price", 0.5, "at", day));
    Estimate next = Model.read(model).forecast(Map.of("price", 0.5));
    assertThat(rows)
        .containsExactlyInAnyOrder(
            Row.of(timed.lower(), timed.prediction(), timed.upper(), null),
            Row.of(next.lower(), next.prediction(), next.upper(), next.notes().get(0)));
    assertThat(timed.prediction()).isCloseTo(20.0 * day.getDayOfWeek().getValue(), within(3.0));
    assertThat(next.notes().get(0)).contains("no time in 'at'");
  }

  private Path sales(String experts) throws IOException {
    Iterator<LocalDate> days = LocalDate.parse("2019-01-01").datesUntil(LocalDate.MAX).iterator();
    return learn(
        Map.of(
            "learner",
            "auto",
            "agents",
            "1",
            "label",
            "sales",
            "features",
            "price",
            "time-column",
            "at",
            "experts",
            experts),
        random ->
            Map.of(
                "at",
                days.next(),
                "price",
                random.nextDouble(),
                "sales",
                100 + 10 * random.nextDouble()));
  }

  private List<Row> meanAndQuantile(Path model) {
    return run(
"""
CREATE MODEL m INPUT (price DOUBLE) OUTPUT (sales DOUBLE, sales_mean DOUBLE, `q0.95` DOUBLE)
WITH ('provider' = 'deco', 'path' = '%s');
SELECT sales, sales_mean, `q0.95` FROM ML_PREDICT((SELECT 0.5e0 AS price), MODEL m, DESCRIPTOR(price))
"""
            .formatted(model));
  }

  @Test
  void theForecasterGivesItsMeanAndTheQuantileThatAColumnNames() throws IOException {
    Path model = sales("forecaster");
    Estimate expected =
        Model.parse(Files.readString(model).replaceFirst("\"experts\"", "\"quantiles\":[0.95],$0"))
            .forecast(Map.of("price", 0.5));
    assertThat(meanAndQuantile(model))
        .containsExactly(
            Row.of(expected.prediction(), expected.mean(), expected.quantiles().get(0.95)));
  }

  @Test
  void theEnsembleIsRefusedAColumnForAMean() throws IOException {
    Path model = sales("history");
    assertThatThrownBy(() -> meanAndQuantile(model))
        .hasStackTraceContaining("only a model of the forecaster");
  }

  @Test
  void theColumnsOfASeriesChooseItsModelAndAnUnknownOneGetsANote() throws IOException {
    Path model =
        learn(
            Map.of(
                "learner",
                "auto",
                "agents",
                "3",
                "label",
                "sales",
                "features",
                "price",
                "agent-column",
                "store",
                "series-column",
                "item",
                "other-agents",
                "learn",
                "rounds",
                "arrival"),
            random -> {
              int item = random.nextInt(3);
              boolean isEast = random.nextBoolean();
              return Map.of(
                  "store",
                  isEast ? "east" : "west",
                  "item",
                  item,
                  "price",
                  random.nextDouble(),
                  "sales",
                  (isEast ? 100 : 500) * (item + 1) + random.nextGaussian());
            });
    List<Row> rows =
        run(
            """
            CREATE MODEL m INPUT (store STRING, item INT, price DOUBLE) OUTPUT (sales DOUBLE, notes ARRAY<STRING>)
            WITH ('provider' = 'deco', 'path' = '%s');
            CREATE TEMPORARY VIEW v AS SELECT * FROM (VALUES ('east', 1, 0.5e0), ('west', 2, 0.5e0), ('West', 2, 0.5e0)) AS s (store, item, price);
            SELECT sales, notes[1] FROM ML_PREDICT(TABLE v, MODEL m, DESCRIPTOR(store, item, price))\
            """
                .formatted(model));
    assertThat(
            rows.stream()
                .filter(row -> row.getField(1) == null)
                .mapToDouble(row -> row.<Double>getFieldAs(0))
                .sorted()
                .toArray())
        .containsExactly(new double[] {200, 1500}, within(5.0));
    assertThat(rows)
        .anySatisfy(
            row -> assertThat(row.<String>getFieldAs(1)).contains("'West/2' (it knows 'west/2')"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "aera DOUBLE, district STRING | y DOUBLE | model.json | The model needs 'area'",
        "area DOUBLE, district STRING | y INT | model.json | has the type INT. This model gives"
            + " DOUBLE",
        "area DOUBLE, district STRING | y DOUBLE, y_lower DOUBLE | model.json | Learn it with"
            + " --interval",
        "area DOUBLE, district STRING | y DOUBLE | other.json | Cannot read the model"
      })
  void aModelThatDoesNotFitIsRefusedWhenTheQueryIsPlanned(
      String input, String output, String file, String reason) throws IOException {
    String script =
        """
        CREATE MODEL m INPUT (%s) OUTPUT (%s) WITH ('provider' = 'deco', 'path' = '%s');
        CREATE TEMPORARY VIEW v AS SELECT 1e0 AS a, 'north' AS b;
        SELECT y FROM ML_PREDICT(TABLE v, MODEL m, DESCRIPTOR(a, b))\
        """
            .formatted(input, output, flats().resolveSibling(file));
    assertThatThrownBy(() -> run(script)).hasStackTraceContaining(reason);
  }
}
