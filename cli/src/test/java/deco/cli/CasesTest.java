package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.Input;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import deco.io.kafka.KafkaRecordParser;
import deco.io.record.RecordDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small inputs that went wrong in release 1.0.0 or in similar tools. Each stands for its kind. */
class CasesTest {
  private static final Path CASES = Cli.ROOT.resolve("cli/src/test/resources/cases");

  @TempDir Path temp;

  private Cli learn(Path file, String flags) {
    return Cli.ok("simulate --overwrite --input", file, flags, "--output", temp.resolve("out"));
  }

  private Cli learn(String name, String flags) {
    return learn(CASES.resolve(name), flags);
  }

  private JsonNode summary() throws IOException {
    return Cli.json(temp.resolve("out/summary.json"));
  }

  private List<String> features() throws IOException {
    return summary().at("/settings/features").valueStream().map(JsonNode::asText).toList();
  }

  private double[] predict(Path file) {
    return Cli.ok("predict --model", temp.resolve("out"), "--input", file)
        .out()
        .lines()
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  private Path table(String header, int rows, BiFunction<Integer, Random, String> row)
      throws IOException {
    Random random = new Random(3);
    return Files.write(
        temp.resolve("made.csv"),
        Stream.concat(
                Stream.of(header), IntStream.range(0, rows).mapToObj(i -> row.apply(i, random)))
            .toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "auto"})
  void sortedRowsGetAWarningAndShuffleCuresThem(String learner) throws IOException {
    assertThat(learn("sorted-by-feature.csv", "--label price --learner " + learner).out())
        .contains("own rows the saved model has the loss", "--shuffle");
    double[] labels =
        Files.readAllLines(CASES.resolve("sorted-by-feature.csv")).stream()
            .skip(1)
            .mapToDouble(line -> Double.parseDouble(line.split(",")[1]))
            .toArray();
    double[] scores = predict(CASES.resolve("sorted-by-feature.csv"));
    assertThat(summary().path("final_model_loss").asDouble())
        .isCloseTo(
            IntStream.range(0, labels.length)
                .mapToDouble(i -> Math.abs(scores[i] - labels[i]))
                .average()
                .orElseThrow(),
            within(1e-9));
    assertThat(summary().path("final_constant_loss").asDouble()).isCloseTo(75, within(1e-9));

    assertThat(learn("sorted-by-feature.csv", "--label price --shuffle --learner " + learner).out())
        .doesNotContain("shuffle", "saved model has");
    assertThat(predict(CASES.resolve("sorted-by-feature.new.csv")))
        .containsExactly(new double[] {120, 240, 360}, within(8.0));
  }

  @Test
  void aShuffledRunIsTheSameWithFlinkAndFollowsTheSeed() throws IOException {
    String flags = "--label price --shuffle --learner auto --agents 3";
    learn("sorted-by-feature.csv", flags);
    List<String> simulated = Cli.sortedLines(temp.resolve("out/predictions.jsonl"));
    Cli.ok(
        "run --input",
        CASES.resolve("sorted-by-feature.csv"),
        flags,
        "--output",
        temp.resolve("flink"));
    assertThat(Cli.sortedLines(temp.resolve("flink/predictions.jsonl")))
        .hasSize(1000)
        .isEqualTo(simulated);
    assertThat(Cli.json(temp.resolve("flink/summary.json")).get("final_model_loss"))
        .isEqualTo(summary().get("final_model_loss"));
    learn("sorted-by-feature.csv", flags + " --seed 1");
    assertThat(Cli.sortedLines(temp.resolve("out/predictions.jsonl"))).isNotEqualTo(simulated);
  }

  @Test
  void rawColumnsUnderTheDefaultLearnerGetTheAdviceToUseAuto() {
    assertThat(learn("raw-logistic.csv", "--loss logistic").out())
        .contains("better than the best constant", "Use --learner auto");
  }

  @Test
  void aLowRunningLossDoesNotHideAUselessModelOfRealData() throws IOException {
    assertThat(learn(Cli.dataSet("nyc_weather.csv"), "--label temp").out())
        .contains("no better than the best constant", "Use --learner auto");
    assertThat(summary().path("final_model_loss").asDouble())
        .isGreaterThan(2 * summary().path("mean_loss").asDouble());
  }

  @Test
  void aLabelThatIsMostlyZeroIsSaidToLoseAndAutoStaysNearTheConstant() throws IOException {
    assertThat(learn("mostly-zero-label.csv", "--learner adaptive").out())
        .contains("no better than a constant");
    learn("mostly-zero-label.csv", "--learner auto");
    assertThat(summary().path("mean_loss").asDouble())
        .isLessThan(1.03 * summary().path("constant_loss").asDouble());
    assertThat(summary().path("final_model_loss").asDouble())
        .isLessThan(1.03 * summary().path("final_constant_loss").asDouble());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "labels-0-and-2.csv | --loss logistic | No row is positive",
        "quoted-numbers.jsonl | | has numbers in quotes",
        "timestamp.jsonl | | Leave it out with --ignore",
        "zip-code.csv | --label price | leading zeros",
        "nbsp.csv | --label price | different kinds of space",
        "hash-collision.csv | --label price --dimension 15 | 'zone=north' and 'zone=south' in one"
            + " position",
        "duplicate-key.jsonl | | line 4: the record has 'area' more than once",
        "repeated-index.libsvm | | line 3: index 2 is repeated"
      })
  void whatAnOlderLearnerMisreadsIsSaid(String file, String flags, String said) {
    Cli run = learn(file, "--learner adaptive " + Objects.toString(flags, ""));
    assertThat(run.err() + run.out()).contains(said);
  }

  @Test
  void autoReadsQuotedNumbersTimesCodesAndSpaces() throws IOException {
    learn("quoted-numbers.jsonl", "--learner auto");
    assertThat(predict(CASES.resolve("quoted-numbers.new.jsonl")))
        .containsExactly(new double[] {120, 360}, within(12.0));
    learn("timestamp.jsonl", "--learner auto");
    assertThat(features()).containsExactly("area", "hour(at)=0", "hour(at)=1");
    learn("timestamp.jsonl", "--learner adaptive --ignore at");
    assertThat(features()).containsExactly("area");
    learn("zip-code.csv", "--learner auto --label price");
    assertThat(summary().at("/settings/categories").toString()).isEqualTo("[\"zip\"]");
    learn("nbsp.csv", "--learner auto --label price");
    assertThat(features()).containsExactly("district=old town", "district=south");
    assertThat(
            learn("hash-collision.csv", "--learner adaptive --label price --dimension 1000").err())
        .doesNotContain("position");
  }

  @Test
  void aCategoryMayBeSpeltLikeAMissingValue() throws IOException {
    Path file =
        table(
            "region,price",
            3000,
            (i, random) -> List.of("NA,300", "EU,100", ",200").get(random.nextInt(3)));
    assertThat(learn(file, "--learner adaptive --label price").err())
        .contains("'NA', which is taken as missing");
    learn(file, "--learner auto --label price");
    assertThat(predict(Files.writeString(temp.resolve("new.csv"), "region,n\nNA,1\nEU,1\n,1\n")))
        .containsExactly(new double[] {300, 100, 200}, within(10.0));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0})
  void aColumnThatIsConstantButForRoundingIsLearnedOnceItVaries(double level) throws IOException {
    Path file =
        table(
            "x,price",
            4000,
            (i, random) -> {
              double x =
                  level + (i < 3000 ? 6e-17 * (random.nextInt(3) - 1) : random.nextGaussian());
              return x + "," + (100 + 50 * x + random.nextGaussian());
            });
    assertThat(learn(file, "--learner adaptive --label price").err())
        .contains("constant but for rounding");
    learn(file, "--learner auto --label price");
    assertThat(summary().path("final_model_loss").asDouble())
        .isLessThan(0.3 * summary().path("final_constant_loss").asDouble());
  }

  @ParameterizedTest
  @CsvSource({
    "nan.jsonl, , 3, area rooms",
    "pandas-na.csv, --label price, 3, area",
    "quoted-label.jsonl, , 1, area",
    "spam-ham.csv, , 4, links",
    "named-agents.jsonl, , 2, area",
    "r-row-names.csv, --label price, 3, area",
    "flat.jsonl, , 2, area",
    "nested.jsonl, , 1, area",
    "envelope.jsonl, , 1, area"
  })
  void ordinaryInputIsRead(String file, String flags, int samples, String features)
      throws IOException {
    for (String learner : List.of("adaptive", "auto", "deco-ef")) {
      learn(file, "--learner " + learner + " " + Objects.toString(flags, ""));
      assertThat(summary().path("samples").asInt()).isEqualTo(samples);
      assertThat(summary().path("rejected").asInt()).isZero();
      assertThat(features()).containsExactly(features.split(" "));
    }
  }

  @Test
  void aValueWithARegistrysPrefixIsRead() throws IOException {
    Schema schema =
        Schema.of(Settings.defaults().with(LearnerSettings.FEATURES, "area,zone=north"));
    Input read =
        new KafkaRecordParser(schema, RecordDecoder.PLAIN, warning -> {})
            .parse(
                new ConsumerRecord<>(
                    "t", 0, 0, null, Files.readAllBytes(CASES.resolve("schema-registry.bin"))));
    assertThat(read).hasToString("agent 0, values [80.0, 1.0], label 300.0");
  }

  @Test
  void aRefusalNamesTheColumnTheSettingOrTheFormats() throws IOException {
    learn("missing-category-column.csv", "--learner adaptive --label price");
    assertThat(
            Cli.refused(
                "predict --model",
                temp.resolve("out"),
                "--input",
                CASES.resolve("missing-category-column.new.csv")))
        .contains("no column 'zone'.");
    for (String other : List.of("other-tool.vw", "other-tool.arff")) {
      assertThat(
              Cli.refused(
                  "simulate --label price --input",
                  CASES.resolve(other),
                  "--output",
                  temp.resolve("x")))
          .contains("deco reads CSV, TSV, LIBSVM and JSON Lines");
    }
    assertThat(
            Cli.refused(
                "simulate --input",
                Files.writeString(temp.resolve("flat.jsonl"), "{\"area\":1,\"price\":2}"),
                "--output",
                temp.resolve("x")))
        .contains("--label", "'price'");
  }

  @Test
  void numberedAgentsAreListedInNumericOrder() throws IOException {
    Path file =
        table(
            "store,x,price",
            50,
            (i, random) -> List.of(1, 19, 28, 37, 5).get(i % 5) + "," + i + "," + i);
    Cli.ok(
        "run --learner auto --label price --agent-column store --input",
        file,
        "--output",
        temp.resolve("out"));
    assertThat(Files.readString(temp.resolve("out/report.html")))
        .contains("\"1\",\"5\",\"19\",\"28\",\"37\"");
    assertThat(Cli.json(temp.resolve("out/status.json")).path("agents").findValuesAsText("agent"))
        .containsExactly("1", "5", "19", "28", "37");
  }

  private Path rows(Function<Random, String> row) throws IOException {
    Random random = new Random(3);
    return Files.write(
        temp.resolve("made.jsonl"),
        Stream.generate(() -> row.apply(random).replace('\'', '"')).limit(600).toList());
  }

  @Test
  void idsOfRowsAreLeftOutSoThatTheyCannotHideAUselessModel() throws IOException {
    Cli run =
        learn(
            rows(
                random ->
                    "{'ref':'"
                        + new UUID(random.nextLong(), 1)
                        + "','x':"
                        + random.nextInt(9)
                        + ",'price':"
                        + random.nextInt(100)
                        + "}"),
            "--learner auto --label price");
    assertThat(run.err()).contains("hardly a value comes twice", "'ref'");
    assertThat(run.out()).contains("better than the best constant");
  }

  @Test
  void rowsAreReadWhateverTheirOtherFieldsAreCalledOrHold() throws IOException {
    Path file =
        rows(
            random -> {
              int area = 30 + random.nextInt(100);
              return "{'area':"
                  + area
                  + ",'rooms':2,'features':[0,0],'meta':{'n':1},'shop':"
                  + random.nextInt(2)
                  + (random.nextBoolean() ? ".0" : "")
                  + ",'price':"
                  + 3 * area
                  + "}";
            });
    learn(file, "--learner auto --label price --ignore features,meta --agent-column shop");
    assertThat(features()).containsExactly("area", "rooms");
    assertThat(summary().at("/settings/agents").toString()).isEqualTo("[\"0\",\"1\"]");
    Path next = Files.writeString(temp.resolve("next.jsonl"), "{\"area\":100,\"features\":[0,0]}");
    assertThat(predict(next)).containsExactly(new double[] {300}, within(15.0));
    assertThat(Cli.ok("predict --model", temp.resolve("out"), "--input", next).err())
        .contains("lacks 'rooms'");
  }

  @Test
  void decimalsWithoutTheirSchemaAndLabelsInObjectsAreNotPassedInSilence() throws IOException {
    Path file =
        rows(
            random ->
                "{'area':'"
                    + Base64.getEncoder().encodeToString(new byte[] {1, (byte) random.nextInt(50)})
                    + "','price':"
                    + (random.nextInt(10) == 0 ? "{'eur':1}" : random.nextInt(99))
                    + "}");
    assertThat(learn(file, "--learner auto --label price").err())
        .contains(
            "the field 'area' looks like Base64",
            "the label is not a plain value: the record has the field 'price.eur'");
  }
}
