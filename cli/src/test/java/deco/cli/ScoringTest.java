package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Estimate;
import deco.core.Model;
import deco.io.json.Json;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code predict}, {@code serve} and {@link Model} answer with a saved model. */
class ScoringTest {
  private static final LocalDate FIRST = LocalDate.parse("2024-01-01");
  private static final int DAYS = 140;
  private static final LocalDate NEXT = FIRST.plusDays(DAYS);
  private static final String ODD_STORE = "=west, \"old\"";

  @TempDir static Path models;
  @TempDir Path temp;

  private static Path timed;
  private static Path counted;

  private static double sales(LocalDate day, double level) {
    return level + 15 * day.getDayOfWeek().getValue();
  }

  @BeforeAll
  static void learnTwoStores() throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("date,store,price,shelf,sales"));
    for (LocalDate day : FIRST.datesUntil(NEXT).toList()) {
      for (String store : List.of("east", "\"=west, \"\"old\"\"\"")) {
        double price = 2 + 2 * random.nextDouble();
        lines.add(
            day
                + ","
                + store
                + ","
                + price
                + ","
                + (random.nextBoolean() ? "top" : "low")
                + ","
                + (sales(day, store.equals("east") ? 100 : 300)
                    - 10 * (price - 3)
                    + random.nextGaussian()));
      }
    }
    Path rows = Files.write(models.resolve("sales.csv"), lines);
    String flags = "--learner auto --label sales --agent-column store --interval 0.9";
    timed = learn(rows, "timed", flags + " --time-column date");
    counted = learn(rows, "counted", flags + " --ignore date");
  }

  private static Path learn(Path rows, String name, String flags) {
    Cli.ok("simulate", flags, "--input", rows, "--output", models.resolve(name));
    return models.resolve(name).resolve("model.json");
  }

  private Path file(String name, String... lines) throws IOException {
    return Files.write(temp.resolve(name), List.of(lines));
  }

  private static List<JsonNode> jsonl(Path model, Object... flags) {
    return Cli.ok("predict --format jsonl --model", model, flags)
        .out()
        .lines()
        .map(Cli::json)
        .toList();
  }

  private static List<Double> numbers(JsonNode answer) {
    return Stream.of("lower", "prediction", "upper")
        .map(name -> answer.get(name).asDouble())
        .toList();
  }

  private static List<Double> numbers(Estimate estimate) {
    return List.of(estimate.lower(), estimate.prediction(), estimate.upper());
  }

  private static String json(Object value) {
    return new String(Json.line(value), UTF_8);
  }

  private static Map<String, Object> row(LocalDate day) {
    return Map.of("date", day.toString(), "store", "east", "price", 3, "shelf", "top");
  }

  @Test
  void aRowsTimeGivesTheSameForecastOnEveryPath() throws Exception {
    LocalDate day = NEXT.plusDays(12);
    Model model = Model.read(timed);
    Estimate expected = model.forecast(row(day));
    assertThat(expected.prediction()).isCloseTo(sales(day, 100), within(6.0));
    assertThat(numbers(expected)).isSorted().doesNotHaveDuplicates();
    assertThat(expected.notes()).isEmpty();
    // The same weekday has the same features, so only the distance can tell these apart.
    assertThat(numbers(model.forecast(row(day.minusWeeks(1))))).isNotEqualTo(numbers(expected));
    assertThat(model.predict(Map.of("date", day, "store", "east", "price", 3, "shelf", "top")))
        .isEqualTo(expected.prediction());

    String[] records = {
      json(row(day)),
      json(
          Map.of(
              "agent",
              "east",
              "date",
              day.toString(),
              "features",
              Map.of("price", 3, "shelf", "top"))),
      json(
          Map.of(
              "agent",
              "east",
              "features",
              Map.of("date", day.toString(), "price", 3, "shelf", "top")))
    };
    List<JsonNode> answers =
        new ArrayList<>(jsonl(timed, "--strict --input", file("rows.jsonl", records)));
    answers.addAll(
        jsonl(
            timed,
            "--strict --input",
            file("rows.csv", "date,store,price,shelf", day + ",east,3,top")));
    try (Served server = new Served(timed, "--strict")) {
      for (String record : records) {
        answers.add(server.answer(record));
      }
    }
    assertThat(answers).hasSize(7).map(ScoringTest::numbers).containsOnly(numbers(expected));
  }

  @Test
  void withoutATimeEachSeriesRowsAreItsNextSteps() throws Exception {
    List<Map<String, Object>> rows =
        IntStream.range(0, 14)
            .mapToObj(
                i ->
                    Map.<String, Object>of(
                        "store", i % 2 == 0 ? "east" : ODD_STORE, "price", 3, "shelf", "top"))
            .toList();
    List<Estimate> week = Model.read(counted).forecast(rows);
    for (int i = 0; i < rows.size(); i++) {
      assertThat(week.get(i).prediction())
          .isCloseTo(sales(NEXT.plusDays(i / 2), i % 2 == 0 ? 100 : 300), within(15.0));
      assertThat(week.get(i).notes()).isEmpty();
    }
    List<List<Double>> expected = week.stream().map(ScoringTest::numbers).toList();
    assertThat(
            jsonl(
                counted,
                "--input",
                file("rows.jsonl", rows.stream().map(ScoringTest::json).toArray(String[]::new))))
        .map(ScoringTest::numbers)
        .isEqualTo(expected);
    try (Served server = new Served(counted, "")) {
      for (String start : List.of("", "\ufeff \n")) {
        assertThat(server.answer(start + json(rows))).map(ScoringTest::numbers).isEqualTo(expected);
      }
      assertThat(numbers(server.answer(json(rows.get(2))))).isEqualTo(expected.get(0));
    }
  }

  @Test
  void aSeriesNameAloneAsksForItsNextSteps() throws Exception {
    String east = "{\"store\":\"east\"}";
    try (Served server = new Served(counted, "")) {
      assertThat(server.answer("[" + east + "," + east + "]"))
          .allSatisfy(answer -> assertThat(answer.get("notes").toString()).contains("'price'"))
          .map(ScoringTest::numbers)
          .isEqualTo(
              jsonl(counted, "--ahead 2 --agent east").stream().map(ScoringTest::numbers).toList());
    }
    assertThat(Model.read(timed).forecast(Map.of("store", "east")).notes())
        .anyMatch(note -> note.contains("has no time in 'date'"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "date,store,price,shelf | 2024-05-20,south,3,top | does not know the series 'south'",
        "date,shop,price,shelf | 2024-05-20,east,3,top | has no 'store' to name its series",
        "date,store,price,shelf,colour | 2024-05-20,east,3,top,red | has no column 'colour'",
        "date,store,price,shelf | 2024-05-20,east,3,floor | never seen 'floor'",
        "date,store,price,shelf | 45432,east,3,top | time is read as 1970-01-01T12:37:12Z",
        "store,price,shelf | east,3,top | has no time in 'date'"
      })
  void aRowThatDoesNotFitGetsANoteAndStrictRefusesIt(String header, String cells, String note)
      throws Exception {
    Map<String, Object> row = new LinkedHashMap<>();
    Stream.of(header.split(",")).forEach(name -> row.put(name, cells.split(",", -1)[row.size()]));
    Estimate estimate = Model.read(timed).forecast(row);
    assertThat(estimate.notes()).anyMatch(text -> text.contains(note));
    for (Path input : List.of(file("rows.csv", header, cells), file("rows.jsonl", "", json(row)))) {
      Cli scored = Cli.ok("predict --model", timed, "--input", input);
      assertThat(Double.parseDouble(scored.out())).isEqualTo(estimate.prediction());
      assertThat(scored.err()).contains(note, "line 2");
      assertThat(Cli.refused("predict --strict --model", timed, "--input", input))
          .contains(note, "line 2");
    }
    try (Served lenient = new Served(timed, "");
        Served strict = new Served(timed, "--strict")) {
      assertThat(lenient.answer(json(row)).get("notes"))
          .map(JsonNode::asText)
          .isEqualTo(estimate.notes());
      assertThat(strict.refusal(json(List.of(row(NEXT), row)))).contains("row 2", note);
    }
  }

  @Test
  void aMisspeltColumnIsNamedWithTheOneThatIsLacking() throws Exception {
    Map<String, Object> row =
        Map.of("date", NEXT.toString(), "store", "east", "prize", 3, "shelf", "top");
    assertThat(Model.read(timed).forecast(row).notes().toString())
        .contains("lacks 'price'", "no column 'prize'");
    assertThat(
            Cli.ok("predict --model", timed, "--input", file("rows.jsonl", json(row), json(row)))
                .err())
        .containsOnlyOnce("lacks 'price'")
        .containsOnlyOnce("no column 'prize'");
    assertThat(
            Cli.refused(
                "predict --model",
                timed,
                "--input",
                file("rows.csv", "date,store,prize,shelf", NEXT + ",east,3,top")))
        .contains("'price'", "'prize'");
  }

  @Test
  void aheadForecastsEachSeriesFromItsCalendar() throws IOException {
    List<JsonNode> week = jsonl(timed, "--ahead 1w --agent east");
    assertThat(week).hasSize(7).isEqualTo(jsonl(timed, "--ahead 7 --agent east"));
    for (int i = 0; i < week.size(); i++) {
      LocalDate day = NEXT.plusDays(i);
      assertThat(week.get(i).get("time").asText()).isEqualTo(day + "T00:00:00Z");
      assertThat(week.get(i).get("prediction").asDouble()).isCloseTo(sales(day, 100), within(8.0));
      assertThat(numbers(week.get(i)))
          .isEqualTo(numbers(Model.read(timed).forecast(Map.of("date", day, "store", "east"))));
    }
    assertThat(jsonl(counted, "--ahead 2"))
        .map(answer -> answer.get("series").asText())
        .containsExactly(ODD_STORE, ODD_STORE, "east", "east");
    assertThat(Cli.ok("predict --ahead 1 --model", timed).err()).contains("'price'", "as missing");
    assertThat(Cli.refused("predict --ahead 2d --model", counted)).contains("--time-column");
    assertThat(Cli.refused("predict --ahead 0 --model", timed)).contains("ahead '0'");
    assertThat(Cli.refused("predict --ahead 2 --agent network --model", timed)).contains("network");
    assertThat(Cli.refused("predict --ahead 2 --model", timed, "--input", file("rows.csv")))
        .contains("input has no effect");
  }

  @ParameterizedTest
  @CsvSource({"3,it is not a model.json", "200000,its JSON is nested too deeply"})
  void aModelOfNestedArraysIsRefused(int depth, String reason, @TempDir Path own)
      throws IOException {
    String json = "{\"format\":" + "[".repeat(depth) + "]".repeat(depth) + "}";
    Path file = Files.writeString(own.resolve("model.json"), json);
    assertThat(Cli.refused("predict --ahead 1 --model", file)).contains("model.json", reason);
  }

  @Test
  void csvKeepsUsersTextAsText() throws IOException {
    List<String> ids = List.of("=1+1", "@a", "-2+3", "+x", "a,\"b\"\nc", "-7");
    Path rows =
        file(
            "rows.jsonl",
            ids.stream()
                .map(
                    id ->
                        json(
                            Map.of(
                                "id",
                                id,
                                "date",
                                NEXT.toString(),
                                "store",
                                ODD_STORE,
                                "price",
                                3,
                                "shelf",
                                "top")))
                .toArray(String[]::new));
    String printed = Cli.ok("predict --format csv --model", timed, "--input", rows).out();
    List<CSVRecord> table = CSVFormat.DEFAULT.parse(new StringReader(printed)).getRecords();
    assertThat(table)
        .map(line -> line.get(0))
        .containsExactly("id", "'=1+1", "'@a", "'-2+3", "'+x", "a,\"b\"\nc", "-7");
    JsonNode first = jsonl(timed, "--input", rows).get(0);
    assertThat(table.get(1))
        .containsExactly(
            "'=1+1",
            "'" + ODD_STORE,
            "'" + ODD_STORE,
            NEXT + "T00:00:00Z",
            first.get("prediction").asText(),
            first.get("lower").asText(),
            first.get("upper").asText(),
            "",
            first.get("mean").asText());
    assertThat(
            Cli.ok("predict --format csv --ahead 1 --agent east --model", timed)
                .out()
                .lines()
                .skip(1))
        .singleElement()
        .asString()
        .startsWith(",east,east," + NEXT);
  }

  @Test
  void serveDescribesItsModelAndRefusesABadArrayWhole() throws Exception {
    try (Served server = new Served(timed, "")) {
      JsonNode model = server.answer(json(row(NEXT))).get("model");
      assertThat(model.get("samples").asLong()).isEqualTo(2 * DAYS);
      assertThat(model.get("last_sample_time").asText())
          .isEqualTo(NEXT.minusDays(1) + "T00:00:00Z");
      assertThat(Instant.parse(model.get("published").asText()))
          .isEqualTo(Instant.ofEpochMilli(timed.toFile().lastModified()));
      assertThat(server.answer("[]")).isEmpty();
      String good = json(row(NEXT));
      assertThat(server.refusal("[" + good + ",3]")).contains("row 2");
      assertThat(server.refusal("[" + good + ",{\"price\":\"x\"}]")).contains("row 2", "'price'");
      assertThat(server.refusal("[" + good)).contains("not JSON");
      assertThat(server.refusal("[" + good + "] 1")).contains("follows");
      assertThat(server.refusal("[" + "{},".repeat(20_000) + "{}]")).contains("20,000 rows");
    }
  }

  @Test
  void predictSaysWhichClassItsNumberIsTheChanceOf() throws IOException {
    Random random = new Random(2);
    Stream<String> lines =
        Stream.generate(random::nextGaussian)
            .limit(600)
            .map(score -> score + "," + (score > 1.5 ? "fraud" : "legit"));
    Path model =
        learn(
            file("kinds.csv", Stream.concat(Stream.of("score,kind"), lines).toArray(String[]::new)),
            "kinds",
            "--learner auto --label kind");
    Path rows = file("rows.csv", "score", "-1", "4");
    Cli scored = Cli.ok("predict --model", model, "--input", rows);
    assertThat(scored.err()).contains("probability of 'legit'");
    assertThat(scored.out().lines().map(chance -> Double.parseDouble(chance) > 0.5))
        .containsExactly(true, false);
    assertThat(jsonl(model, "--input", rows))
        .map(answer -> answer.get("class").asText())
        .containsExactly("legit", "fraud");
  }

  @Test
  void aNewAdaptiveModelTakesALackingColumnAsMissingEverywhere() throws Exception {
    Random random = new Random(3);
    Stream<String> lines =
        Stream.generate(
                () -> {
                  double rooms = 4 + 2 * random.nextDouble();
                  double area = 40 + 20 * random.nextDouble();
                  return area + "," + rooms + "," + (area + 10 * rooms);
                })
            .limit(1000);
    Path model =
        learn(
            file(
                "flats.csv",
                Stream.concat(Stream.of("area,rooms,price"), lines).toArray(String[]::new)),
            "flats",
            "--learner adaptive --agents 1 --label price");
    double served;
    try (Served server = new Served(model, "")) {
      served = server.answer("{\"area\":50}").get("prediction").asDouble();
    }
    assertThat(Model.read(model).predict(Map.of("area", 50)))
        .isEqualTo(served)
        .isCloseTo(100, within(3.0));
    assertThat(Cli.json(model).get("version").asInt()).isEqualTo(1);
    assertThat(Cli.refused("predict --ahead 1 --model", model)).contains("does not forecast");

    Model earlier = Model.parse(((ObjectNode) Cli.json(model)).without("maps_are_rows").toString());
    assertThat(earlier.predict(Map.of("area", 50)))
        .isEqualTo(earlier.predict(Map.of("area", 50, "rooms", 0)))
        .isLessThan(80);
    assertThat(earlier.forecast(Map.of("area", 50)).notes())
        .singleElement()
        .asString()
        .contains("'rooms'", "zero");
  }
}
