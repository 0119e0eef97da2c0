package deco.io.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.paper.Loss;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RoundMode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Period;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AutoTableTest {
  @TempDir Path directory;

  private Reading read(String name, String text, String... settings) throws IOException {
    return Reading.of(
        directory.resolve(name),
        text.replace('|', '\n').replace('\'', '"'),
        Stream.concat(Stream.of("learner=auto"), Stream.of(settings)).toArray(String[]::new));
  }

  private static Network network(Reading reading) {
    return Network.of(reading.file().settings());
  }

  @ParameterizedTest
  @CsvSource({
    "1.5,2,absolute,1.5",
    "0,2,absolute,0.0",
    "0,1,logistic,0.0",
    "1.0,-1,logistic,1.0",
    "yes,No,logistic,1.0",
    "spam,ham,logistic,1.0",
    "DOWN,UP,logistic,0.0",
    "maybe,no,logistic,0.0"
  })
  void theLossFollowsTheLabelsAndTheLastNameIsPositive(
      String first, String second, String loss, String label) throws IOException {
    Reading reading =
        read(
            "t.csv", "x,label|" + ("1," + first + "|2," + second + "|").repeat(3) + "x,label|3,NA");
    assertThat(network(reading).settings().text(LearnerSettings.LOSS)).isEqualTo(loss);
    assertThat(reading.samples())
        .hasSize(7)
        .startsWith("0 " + label + " [1.0]")
        .endsWith("0 NaN [3.0]");
    assertThat(reading.file().notes()).singleElement().asString().contains("one agent");
  }

  @ParameterizedTest
  @CsvSource({
    "P1D, 2, weekday, 7",
    "P7D, 2, month, 12",
    "P1M, 2, month, 12",
    "P3M, 2, month, 12",
    "P1M, 1, weekday, 7"
  })
  void datesAWeekOrMoreApartGiveTheirMonth(Period step, int recipe, String feature, int count)
      throws IOException {
    String rows =
        IntStream.range(0, 30)
            .mapToObj(
                row -> LocalDate.of(2020, 1, 1).plus(step.multipliedBy(row)) + "," + (row + 0.5))
            .collect(Collectors.joining("|"));
    Reading reading = read("t.csv", "date,label|" + rows, "recipe=" + recipe);
    assertThat(reading.features())
        .hasSize(count)
        .allMatch(name -> name.startsWith(feature + "(date)="));
    assertThat(reading.samples()).allMatch(sample -> sample.contains("1.0"));
  }

  @Test
  void jsonAndLibsvmLabelsAndAgentsAreFoundToo() throws IOException {
    assertThat(
            read(
                    "t.jsonl",
                    "{'agent':'b','features':[1],'label':'spam'}|{'agent':'a','features':[2],'label':'ham'}")
                .samples())
        .containsExactly("1 1.0 [1.0]", "0 0.0 [2.0]");
    assertThat(network(read("t.libsvm", "+1 1:1|-1 1:2")).loss()).isEqualTo(new Loss.Logistic());
    assertThat(read("t.libsvm", "2 1:1|4 1:2", "classes=2,4").samples())
        .containsExactly("0 0.0 [1.0]", "0 1.0 [2.0]");
  }

  @Test
  void moreThanTwoClassesNeedSoftmaxUnlessTwoAreChosen() throws IOException {
    assertThat(network(read("t.csv", "x,label|1,a|2,b|3,none|4,c")).loss())
        .isEqualTo(new Loss.Softmax(3));
    assertThat(read("t.csv", "x,label|1,a|2,\u00e9|3,e\u0301").samples())
        .containsExactly("0 0.0 [1.0]", "0 1.0 [2.0]", "0 1.0 [3.0]");
    assertThat(read("t.libsvm", "10 1:1|9 1:2|2.0 1:2", "loss=softmax").samples())
        .containsExactly("0 2.0 [1.0]", "0 1.0 [2.0]", "0 0.0 [2.0]");
    assertThatThrownBy(() -> read("t.csv", "x,label|1,a|2,b|3,none|4,c", "loss=logistic"))
        .hasMessageContainingAll("t.csv", "'a', 'b', 'c'", "--classes");
    Reading reading = read("t.csv", "x,label|1,a|2,b|3,none", "classes=none,a");
    assertThat(reading.samples()).containsExactly("0 1.0 [1.0]", "0 0.0 [3.0]");
    assertThat(reading.refusals()).singleElement().asString().contains("line 3", "'b'");
  }

  @Test
  void datesAndTimesGiveTheirHourAndWeekday() throws IOException {
    Reading reading =
        read(
            "t.csv",
            "when,opens,label|05-02-2010 09:00,8:30,1|14-02-2010 17:00,8:45,5|15-02-2010"
                + " 09:00,NA,5|soon,8:00,5");
    assertThat(reading.features())
        .containsExactly(
            "hour(when)=9",
            "hour(when)=17",
            "weekday(when)=Mon",
            "weekday(when)=Fri",
            "weekday(when)=Sun");
    assertThat(reading.samples())
        .startsWith("0 1.0 [1.0, 0.0, 0.0, 1.0, 0.0]", "0 5.0 [0.0, 1.0, 0.0, 0.0, 1.0]");
    assertThat(reading.refusals())
        .singleElement()
        .asString()
        .contains("line 5", "column 1 ('when')", "'soon'");
    assertThat(reading.file().settings().text(LearnerSettings.TIME_FORMAT)).isEqualTo("day-first");
  }

  @Test
  void theOrderOfDayAndMonthIsNeverGuessed() throws IOException {
    String text = "when,x,label|05/02/2010,1,1|06/02/2010,1,5";
    assertThatThrownBy(() -> read("t.csv", text, "time-column=when"))
        .hasMessageContainingAll("line 2", "'05/02/2010'", "--time-format");
    assertThatThrownBy(() -> read("t.csv", "version,label|1.2.10,1|1.3.11,5"))
        .hasMessageContainingAll("'version'", "--ignore");
    assertThatThrownBy(
            () ->
                read("t.jsonl", "{'time':'05/02/2010','features':[1],'label':1}", "rounds=time:1d"))
        .hasMessageContaining("--time-format");
    assertThat(
            read("t.csv", text, "time-column=when", "time-format=month-first")
                .file()
                .samples()
                .get(0)
                .time())
        .isEqualTo(Instant.parse("2010-05-02T00:00:00Z").toEpochMilli());
    assertThat(read("t.csv", text, "ignore=when").features()).containsExactly("x");
  }

  @Test
  void weightsAndTimesAreNoFeaturesOfOtherLearners() throws IOException {
    Reading reading =
        Reading.of(
            directory.resolve("t.csv"),
            "t,w,x,y,label\n1700000000,2.5,1,1,1\n1700000001,,1,1,1\n1700000002,-1,1,1,1\n",
            "time-column=T",
            "weight-column=w",
            "ignore=y");
    assertThat(reading.features()).containsExactly("x");
    assertThat(reading.file().samples()).extracting(Sample::weight).containsExactly(2.5, 1.0);
    assertThat(reading.refusals())
        .singleElement()
        .asString()
        .contains("line 4", "the weight is -1");
  }

  @ParameterizedTest
  @CsvSource({
    "ignore=z,Correct --ignore",
    "weight-column=label,both the label and the weight",
    "rounds=time:1h,Give --time-column",
    "time-column=x,should hold times"
  })
  void aColumnThatCannotHaveItsRoleIsNamed(String setting, String message) {
    assertThatThrownBy(() -> read("t.csv", "x,label|a,1", setting)).hasMessageContaining(message);
  }

  @Test
  void roundsFollowTimeOnlyIfTheFileIsInTimeOrder() throws IOException {
    List<String> rows =
        IntStream.range(0, 200)
            .mapToObj(
                i -> (i % 4 == 0 ? "a," : "b,") + (1_700_000_000 + i * 1200) + "," + i + "," + i)
            .toList();
    String[] columns = {"agent-column=site", "time-column=t"};
    assertThat(
            network(read("t.csv", "site,t,x,label|" + String.join("|", rows), columns))
                .time()
                .window())
        .isEqualTo(900_000);
    assertThat(
            network(
                    read(
                        "t.csv",
                        "site,t,x,label|" + String.join("|", rows.stream().sorted().toList()),
                        columns))
                .roundKind())
        .isEqualTo(RoundMode.Kind.COUNT);
  }

  @Test
  void aLabelAloneIsARecordOnlyUnderLabelWait() throws IOException {
    String text =
        "{'agent':0,'id':'a','features':[1]}|{'agent':0,'id':'a','label':4.5}|{'agent':0,'label':1}|{'id':'b','features':[1]}";
    assertThat(read("t.jsonl", text, "agents=2").refusals())
        .hasSize(2)
        .allMatch(reason -> reason.contains("no features"));
    Reading reading = read("t.jsonl", text, "agents=2", "label-wait=1h");
    assertThat(reading.file().samples()).singleElement().matches(Sample::isLabelOnly);
    assertThat(reading.refusals())
        .satisfiesExactly(
            reason -> assertThat(reason).contains("needs an id"),
            reason -> assertThat(reason).contains("names no agent"));
  }

  @Test
  void aColumnOfDatesInTheOtherOrderCostsNoRows() throws IOException {
    Reading reading =
        read("t.csv", "sent,paid,label|13/02/2010,02/13/2010,1|14/02/2010,02/14/2010,5");
    assertThat(reading.refusals()).isEmpty();
    assertThat(reading.features()).contains("weekday(sent)=Sat", "paid=02/13/2010");
    assertThat(reading.file().notes())
        .anyMatch(note -> note.contains("'paid'") && note.contains("count as text"));
  }

  @ParameterizedTest
  @CsvSource({
    "1980,1981,read as years",
    "198070,198071,seconds since 1970",
    "2024010205,2024010206,yyyyMMddHH",
    "2024-03-02,2024-03-01,oldest first",
    "1700000000,1700000001,one agent",
    "20240301,20240302,one agent"
  })
  void eventTimesThatMayBeMisreadOrRunBackwardsAreNoted(String first, String second, String note)
      throws IOException {
    List<String> notes =
        read("t.csv", "t,x,label|" + first + ",1,3|" + second + ",2,5", "time-column=t")
            .file()
            .notes();
    assertThat(notes)
        .anyMatch(one -> one.contains(note))
        .filteredOn(one -> one.contains("('t')"))
        .hasSize(note.equals("one agent") ? 0 : 1);
  }

  @Test
  void textCodesAndColumnsOfManyValuesAreHashed() throws IOException {
    String rows =
        IntStream.range(0, 100)
            .mapToObj(i -> "u" + i / 2 + ",0" + i % 7 + ",see you at " + i + " then," + i + ",1|")
            .collect(Collectors.joining());
    Reading reading = read("t.csv", "user,zip,note,x,label|" + rows);
    Settings chosen = network(reading).settings();
    assertThat(
            Stream.of(
                    LearnerSettings.FEATURES,
                    LearnerSettings.CATEGORIES,
                    LearnerSettings.TEXT,
                    LearnerSettings.GOSSIP)
                .map(chosen::text))
        .containsExactly("x,", "user,zip", "note,", "sparse");
    assertThat(reading.file().samples())
        .hasSize(100)
        .allMatch(sample -> sample.values().length == 8);
  }

  @Test
  void aCrossMultipliesTheFeaturesOfItsColumns() throws IOException {
    Reading reading = read("t.csv", "site,x,y,label|a,2,3,5", "cross=site*x,x*y");
    Sample row = reading.file().samples().get(0);
    Map<Integer, String> names =
        reading
            .file()
            .hashedNames(Arrays.stream(row.indices()).boxed().collect(Collectors.toSet()));
    assertThat(
            IntStream.range(2, 5)
                .mapToObj(i -> names.get(row.indices()[i]) + " " + row.values()[i]))
        .containsExactlyInAnyOrder("site=a 1.0", "site=a*x 2.0", "x*y 6.0");
    assertThatThrownBy(() -> read("t.csv", "site,x,label|a,2,5", "cross=site*z"))
        .hasMessageContainingAll("cross", "'z'");
  }

  @Test
  void anIdWrittenAsAFloatIsTheSameIdAndOneLeadingZeroMakesNoCode() throws IOException {
    Reading reading = read("t.csv", "site,x,label|3,05,5|3.0,120,7", "categories=site");
    List<Sample> rows = reading.file().samples();
    assertThat(rows.get(1).indices()).isEqualTo(rows.get(0).indices());
    assertThat(reading.features()).containsExactly("x");
  }

  @Test
  void textForAListedNumberIsRefusedUnderSparseGossip() throws IOException {
    String good = "{'features':{'site':1,'x':2},'label':5}|";
    assertThat(
            read(
                    "t.jsonl",
                    good + good + "{'features':{'site':1,'x':'abc'},'label':5}",
                    "categories=site")
                .refusals())
        .singleElement()
        .asString()
        .endsWith("the feature 'x' has 'abc', which is not a finite number");
  }
}
