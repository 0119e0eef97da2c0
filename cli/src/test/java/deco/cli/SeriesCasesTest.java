package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.Model;
import deco.core.input.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Made-up stores and items, from the rows that name them to the forecasts of a saved model. */
class SeriesCasesTest {
  private static final String AUTO = "--learner auto --label sales --time-column date";
  private static final String STORES = AUTO + " --agent-column store";
  private static final LocalDate START = LocalDate.parse("2024-01-01");

  @TempDir Path temp;

  /**
   * Returns a row for each day and name. Each name has its own level, with a weekly pattern and a
   * drift.
   */
  private static List<String> days(int days, List<String> names) {
    Random random = new Random(5);
    double[] levels = random.doubles(names.size(), 30, 300).toArray();
    int[] peaks = random.ints(names.size(), 0, 7).toArray();
    List<String> rows = new ArrayList<>();
    for (int day = 0; day < days; day++) {
      for (int i = 0; i < levels.length; i++) {
        levels[i] *= 1 + 0.005 * random.nextGaussian();
        rows.add(
            START.plusDays(day)
                + ","
                + names.get(i)
                + ","
                + levels[i] * ((day % 7 == peaks[i] ? 1.4 : 1) + 0.03 * random.nextGaussian()));
      }
    }
    return rows;
  }

  private static List<String> names(int count, IntFunction<String> name) {
    return IntStream.range(0, count).mapToObj(name).toList();
  }

  private Path file(String name, String header, List<String> rows) throws IOException {
    return Files.write(
        temp.resolve(name), Stream.concat(Stream.of(header), rows.stream()).toList());
  }

  private Cli learn(String header, List<String> rows, String flags) throws IOException {
    return Cli.ok(
        "simulate --overwrite --input",
        file("rows.csv", header, rows),
        flags,
        "--output",
        temp.resolve("out"));
  }

  private Cli learnRecords(List<String> records, String flags) throws IOException {
    Path file =
        Files.write(
            temp.resolve("rows.jsonl"),
            records.stream().map(line -> line.replace('\'', '"')).toList());
    return Cli.ok("simulate --overwrite --input", file, flags, "--output", temp.resolve("out"));
  }

  private JsonNode summary() throws IOException {
    return Cli.json(temp.resolve("out/summary.json"));
  }

  private List<JsonNode> predictions() throws IOException {
    return Files.readAllLines(temp.resolve("out/predictions.jsonl")).stream()
        .map(Cli::json)
        .toList();
  }

  private double lossOf(String agent) throws IOException {
    return predictions().stream()
        .filter(line -> line.get("agent").asText().equals(agent))
        .mapToDouble(line -> line.get("loss").asDouble())
        .average()
        .orElseThrow();
  }

  private List<JsonNode> predict(Object... flags) {
    return Cli.ok("predict --format jsonl --model", temp.resolve("out"), flags)
        .out()
        .lines()
        .map(Cli::json)
        .toList();
  }

  private static List<String> texts(List<JsonNode> lines, String field) {
    return lines.stream().map(line -> line.path(field).asText()).toList();
  }

  @Test
  void aSmallAgentAmongLargeOnesDoesAsWellAsAlone() throws IOException {
    List<String> rows =
        days(400, List.of("hub", "city", "port", "kiosk")).stream()
            .map(row -> row.contains("kiosk") ? row : row + "e3")
            .toList();
    learn("date,store,sales", rows, STORES + " --graph none");
    double alone = lossOf("kiosk");
    learn("date,store,sales", rows, STORES);
    assertThat(lossOf("kiosk")).isLessThan(1.05 * alone);
  }

  @Test
  void itemsAreFoundAndDoAsWellAsWithAnAgentEach() throws IOException {
    List<String> joined = days(150, names(12, i -> "s" + i / 4 + "_item" + i % 4));
    learn("date,store,sales", joined, STORES + " --recipe 1");
    double pairsOfFirstRecipe = summary().get("mean_loss").asDouble();
    learn("date,store,sales", joined, STORES);
    double pairs = summary().get("mean_loss").asDouble();
    List<String> rows = days(150, names(12, i -> "s" + i / 4 + ",item" + i % 4));
    assertThat(learn("date,store,item,sales", rows, STORES + " --series-column none").err())
        .doesNotContain("series");
    assertThat(summary().get("mean_loss").asDouble()).isGreaterThan(pairs);
    assertThat(learn("date,store,item,sales", rows, AUTO).err())
        .contains("--series-column store,item");
    assertThat(summary().get("mean_loss").asDouble()).isLessThanOrEqualTo(pairs);
    Cli run = learn("date,store,item,sales", rows, STORES);
    assertThat(run.err()).contains("--series-column item");
    assertThat(run.out()).contains("12 kept by name");
    // On fewer agents the two are equal on average, and differ by 1.2% from seed to seed.
    assertThat(summary().get("mean_loss").asDouble())
        .isLessThan(pairsOfFirstRecipe)
        .isLessThan(1.024 * pairs);
    assertThat(summary().at("/holdout/loss").asDouble())
        .isLessThan(summary().at("/holdout/last_label_loss").asDouble());
  }

  @Test
  void aSavedModelForecastsEachSeriesByNameAndNotesAnUnknownOne() throws IOException {
    learn(
        "date,store,item,sales",
        days(60, List.of("a/b,c", "a,b/c", "a,d")),
        STORES + " --series-column item");
    List<JsonNode> ahead = predict("--ahead 1");
    assertThat(texts(ahead, "series")).containsExactly("a/b\\/c", "a/d", "a\\/b/c");
    assertThat(texts(ahead, "agent")).containsExactly("a", "a", "a/b");
    Path next =
        file(
            "next.csv",
            "item,store,date",
            Stream.of("b/c,a", "d,a", "c,a/b", "D,a", "d,z", ",a")
                .map(row -> row + ",2024-03-01")
                .toList());
    List<JsonNode> answers = predict("--input", next);
    assertThat(texts(answers, "prediction").subList(0, 3))
        .doesNotHaveDuplicates()
        .isEqualTo(texts(ahead, "prediction"));
    assertThat(
            answers.stream()
                .map(
                    answer ->
                        answer
                            .get("notes")
                            .path(0)
                            .asText()
                            .replace(", so the network's model answers.", "")))
        .containsExactly(
            "",
            "",
            "",
            "The model does not know the series 'a/D' (it knows 'a/d')",
            "The model does not know the series 'z/d'",
            "The row has no 'item' to name its series");
    assertThat(texts(predict("--ahead 1 --agent a"), "series")).containsExactly("a/b\\/c", "a/d");

    Model model = Model.read(temp.resolve("out/model.json"));
    assertThat(
            List.of(
                model.predict(Map.of("store", "a", "item", "d", "date", "2024-03-01")),
                model.ofAgent("a").predict(Map.of("item", "d", "date", "2024-03-01")),
                model.ofSeries("a/d").predict(Map.of("date", "2024-03-01"))))
        .containsOnly(ahead.get(1).get("prediction").asDouble());
    assertThatThrownBy(() -> model.ofSeries("a/e"))
        .hasMessageContaining("does not know the series 'a/e'");
  }

  @Test
  void aNewStoreIsLearnedUnderItsOwnNameUnlessTheUserListedTheAgents() throws IOException {
    // The name 1 is no agent's, though it is the number of one.
    List<String> rows = days(100, List.of("north", "south", "1"));
    learn("date,store,sales", rows, STORES);
    double asAnAgent = lossOf("1");

    learn(
        "date,store,sales",
        days(100, List.of("north", "south", "west")),
        STORES + " --agents north,south");
    assertThat(summary().get("rejected").asInt()).isEqualTo(100);

    learn("date,store,sales", rows, STORES + " --agents north,south --other-agents learn");
    assertThat(predictions()).hasSize(300).noneMatch(line -> line.has("series"));
    assertThat(lossOf("1")).isLessThan(1.1 * asAnAgent);
    assertThat(texts(predict("--ahead 1"), "agent")).containsExactly("1", "north", "south");
    assertThat(texts(predict("--ahead 2 --agent 1"), "series")).containsExactly("1", "1");
    assertThat(
            Cli.refused(
                "simulate --input",
                temp.resolve("rows.csv"),
                STORES,
                "--recipe 1 --other-agents learn --output",
                temp.resolve("x")))
        .contains("other-agents has no effect");
  }

  @Test
  void otherAgentsWithoutAnAgentColumnIsRefusedAlsoWhileLabelsAreAwaited() throws IOException {
    Path rows = Files.write(temp.resolve("rows.csv"), List.of("x,y", "1,2.5", "2,3.5"));
    assertThat(
            Cli.refused(
                "simulate --learner auto --label y --other-agents learn --label-wait 2h --input",
                rows,
                "--output",
                temp.resolve("out")))
        .contains("other-agents has no effect");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--agent-column store", "--series-column store"})
  void veryManyNamesShareTwentyAgents(String flags) throws IOException {
    List<String> stores = names(250, i -> Integer.toString(i + 5));
    assertThat(
            learn("date,store,sales", days(4, stores), AUTO + " --experts history " + flags).err())
        .contains("20 agents share them");
    assertThat(summary().at("/settings/agents").asInt()).isEqualTo(20);
    assertThat(texts(predict("--ahead 1"), "series")).isEqualTo(stores);
    assertThat(texts(predictions(), flags.contains("agent") ? "agent" : "series"))
        .hasSize(1000)
        .hasSameElementsAs(stores);
  }

  @Test
  void onlyColumnsThatNameSeriesAreChosen() throws IOException {
    List<String> rows = days(40, names(12, Integer::toString));
    assertThat(learn("date,sku,sales", rows, AUTO).err()).contains("so each is a series");
    assertThat(learn("date,hr,sales", rows, AUTO).err()).contains("If each is a series");
    assertThat(summary().has("series")).isFalse();
    assertThat(learn("date,sku,sales", rows, AUTO + " --recipe 1").err()).doesNotContain("series");
    // Orders differ in their amounts by chance.
    Random random = new Random(1);
    assertThat(
            learn(
                    "date,amount,sales",
                    names(
                        900,
                        i ->
                            START.plusDays(i / 3)
                                + ","
                                + random.nextInt(300)
                                + ","
                                + random.nextInt(99)),
                    AUTO)
                .err())
        .doesNotContain("series");
  }

  @Test
  void seriesNeedNeitherTimesNorFeatures() throws IOException {
    learn(
        "meter,sales",
        names(200, i -> i % 2 == 0 ? "a,10" : "b,500"),
        "--learner auto --label sales --series-column meter");
    assertThat(
            predict("--ahead 1").stream()
                .mapToDouble(line -> line.get("prediction").asDouble())
                .toArray())
        .containsExactly(new double[] {10, 500}, within(1.0));
  }

  @ParameterizedTest
  @CsvSource({
    "east,EAST,case",
    "Malm\u00f6,Malmo\u0308,accents",
    "AB1,\uff21\uff22\uff11,width",
    "New York,New\u00a0York,spaces"
  })
  void twoSpellingsOfANameGetANote(String one, String other, String difference) throws IOException {
    List<String> rows = days(5, List.of(one, other, "west"));
    for (String flags : List.of(STORES, AUTO + " --series-column store")) {
      assertThat(
              learn("date,store,sales", rows, flags)
                  .err()
                  .lines()
                  .filter(line -> line.contains("differ only")))
          .singleElement()
          .asString()
          .contains(Texts.quote(one), Texts.quote(other), difference)
          .doesNotContain("west");
    }
  }

  @Test
  void theAgentsColumnMayBeCrossed() throws IOException {
    Random random = new Random(2);
    List<String> rows =
        names(
            3000,
            i -> {
              int promo = random.nextInt(2);
              return (i % 2 == 0 ? "a," : "b,")
                  + promo
                  + ","
                  + (100 + (i % 2 == 0 ? 30 : -30) * promo + random.nextGaussian());
            });
    // Past the limit a store has the shared model alone, so only the cross can tell its effect.
    learn(
        "store,promo,sales",
        Stream.concat(Stream.of("c,0,100"), rows.stream()).toList(),
        "--learner auto --label sales --agent-column store --cross store*promo --agents 1"
            + " --series-limit 1");
    Model model = Model.read(temp.resolve("out/model.json"));
    assertThat(model.predict(Map.of("store", "a", "promo", 1))).isCloseTo(130, within(3.0));
    assertThat(model.predict(Map.of("store", "b", "promo", 1))).isCloseTo(70, within(3.0));
  }

  @Test
  void theLimitGivesOneWarningAndCounts() throws IOException {
    Cli run =
        learn(
            "date,store,sales",
            days(30, names(5, i -> "s" + i)),
            AUTO + " --series-column store --series-limit 3");
    assertThat(run.err()).containsOnlyOnce("no room for more series");
    assertThat(run.out()).contains("3 kept by name, 60 samples past the limit");
    assertThat(summary().at("/series/samples_past_limit").asInt()).isEqualTo(60);
    assertThat(Files.readString(temp.resolve("out/metrics.jsonl"))).contains("\"kept\":3");
  }

  @ParameterizedTest
  @CsvSource({
    "series, 3, --agents 2",
    "agent, 250, ''",
    "agent, 3, '--agents s0, --other-agents learn'"
  })
  void samplesOfDecosOwnShapeKeepEachNameInOneSeries(String field, int count, String flags)
      throws IOException {
    learnRecords(
        names(
            30 * count,
            i ->
                "{'%s':'s%d','features':[%d],'label':%d}"
                    .formatted(field, i % count, i % 7, 100 * (i % count + 1))),
        "--learner auto --experts history " + flags);
    assertThat(summary().at("/settings/agents").asInt()).isLessThanOrEqualTo(20);
    assertThat(texts(predictions(), field))
        .hasSize(30 * count)
        .hasSameElementsAs(names(count, i -> "s" + i));
    assertThat(predict("--ahead 1")).hasSize(count);
    Path next =
        Files.writeString(
            temp.resolve("next.jsonl"), "{\"" + field + "\":\"s1\",\"features\":[1]}");
    JsonNode answer = predict("--input", next).get(0);
    assertThat(answer.get("notes")).isEmpty();
    assertThat(answer.get("prediction").asDouble()).isCloseTo(200, within(5.0));
  }

  @Test
  void twoNewAgentsOfOneHostKeepTheirSeriesApart() throws IOException {
    learnRecords(
        names(
            100,
            i ->
                "{'agent':'s%d','series':'tea','features':[%d],'label':%d}"
                    .formatted(i % 2, i % 7, 100 * (i % 2 + 1))),
        "--learner auto --agents 1 --other-agents learn");
    List<JsonNode> ahead = predict("--ahead 1");
    assertThat(texts(ahead, "series")).containsExactly("s0/tea", "s1/tea");
    assertThat(ahead.stream().mapToDouble(line -> line.get("prediction").asDouble()).toArray())
        .containsExactly(new double[] {100, 200}, within(5.0));
  }

  /** Each store's rows wait together for their labels. */
  private static List<String> rowsThenLabels(IntFunction<String> id, boolean labelsNameStore) {
    List<String> records = new ArrayList<>();
    for (int day = 0; day < 40; day++) {
      for (int i = 0; i < 6; i++) {
        int store = i < 3 ? i : 5 - i;
        String start =
            "{'id':'" + day + id.apply(store) + "','date':'" + START.plusDays(day) + "',";
        String name = "'store':'s" + store + "',";
        records.add(
            i < 3
                ? start + name + "'item':'tea','price':" + day % 3 + "}"
                : start + (labelsNameStore ? name : "") + "'sales':" + 100 * (store + 1) + "}");
      }
    }
    return records;
  }

  @ParameterizedTest
  @CsvSource({
    "true, --agents 1",
    "true, --agents 2",
    "true, '--agents s0, --other-agents learn'",
    "false, ''"
  })
  void labelsFindTheRowsOfNamesThatShareAnAgent(boolean labelsNameStore, String flags)
      throws IOException {
    // Labels that name their store may have ids that repeat from store to store.
    learnRecords(
        rowsThenLabels(store -> labelsNameStore ? "" : "-" + store, labelsNameStore),
        STORES + " --series-column item --label-wait 2d " + flags);
    assertThat(summary().get("rejected").asInt()).isZero();
    assertThat(
            predictions().stream()
                .filter(line -> line.has("label"))
                .map(line -> line.get("series").asText() + " " + line.get("label").asInt()))
        .hasSize(120)
        .containsOnly("s0/tea 100", "s1/tea 200", "s2/tea 300");
  }

  @Test
  void aLabelThatNoAgentCanPlaceIsRefusedWithTheCure() throws IOException {
    Path file =
        Files.write(
            temp.resolve("rows.jsonl"),
            rowsThenLabels(store -> "-" + store, false).stream()
                .map(line -> line.replace('\'', '"'))
                .toList());
    assertThat(
            Cli.run(
                    "simulate --input",
                    file,
                    STORES,
                    "--label-wait 2d --agents 2 --output",
                    temp.resolve("out"))
                .err())
        .contains("only an id need a job with --agents 1");
  }
}
