package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.plan.Schema;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
  private static final String CLEAN =
      "size,town,price\n1.5,Köln,1200.25\n-2,\"A, B\",3\nNA,Köln,4\n";
  private static final List<String> ROWS =
      List.of("0 1200.25 [1.5, 0.0, 1.0]", "1 3.0 [-2.0, 1.0, 0.0]", "2 4.0 [NaN, 0.0, 1.0]");

  @TempDir Path directory;

  private Reading read(String text, String... settings) throws IOException {
    return Reading.of(
        directory.resolve("t.csv"),
        text,
        Stream.concat(Stream.of("label=price", "learner=adaptive"), Stream.of(settings))
            .toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLEAN,
        "size,town,price,,,,\n1.5,Köln,1200.25,,,,\n-2,\"A, B\",3,,,,\nNA,Köln,4,,,,\n",
        "\uFEFF\"Size\";\"Town\";\"PRICE\"\r\n1,5;Köln;1.200,25\r\n-2;A, B;3\r\n;Köln;4",
        "Flats for sale,,\n"
            + "exported today\n\n"
            + "size,town,price\n"
            + "1.5,Köln,\"1,200.25\"\n"
            + ",,\n"
            + "\u22122,\"A, B\",3\n"
            + "n/a,Köln,4\n\n",
        "size\ttown\tprice\t\n 1.5 \tKöln\t$1 200.25\t\n(2)\tA, B\t3\t\n\tKo\u0308ln\t4\t\n",
        "sep=;\n;size;town;price;id\n0;150%;Köln;1200.25;a\n1;-2;A, B;3;\"b\nc\"\n2;?;Köln;4;d\n"
      })
  void ordinaryFormsGiveTheRowsOfTheCleanTwin(String text) throws IOException {
    assertThat(read(text).samples()).isEqualTo(ROWS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252"})
  void encodingsAreTold(String encoding) throws IOException {
    Reading reading =
        Reading.of(
            directory.resolve("t.csv"),
            CLEAN.getBytes(encoding),
            "label=price",
            "learner=adaptive");
    assertThat(reading.samples()).isEqualTo(ROWS);
    assertThat(reading.features()).containsExactly("size", "town=A, B", "town=Köln");
    assertThat(reading.file().notes()).hasSize(encoding.startsWith("windows") ? 1 : 0);
  }

  @Test
  void aMarkThatCouldBeEitherIsNotGuessed() throws IOException {
    String text = "size;price\n1,234;5\n";
    assertThatThrownBy(() -> read(text))
        .hasMessageContainingAll("line 2, column 1 ('size') has '1,234'", "--decimal");
    assertThat(read(text, "decimal=comma").samples()).containsExactly("0 5.0 [1.234]");
    assertThat(read(text, "decimal=point").samples()).containsExactly("0 5.0 [1234.0]");
    assertThat(read(text + "2;0,5\n").samples()).startsWith("0 5.0 [1.234]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "big,Köln,1 | column 1 ('size') has 'big'",
        "1,Köln | 2 cells, but the header has 3",
        "1,\"Köln,1 | quote",
        "size,town,price | column",
        "1,Köln,inf | not a finite number"
      })
  void aBadRowIsLocatedAndChangesNoOther(String bad, String reason) throws IOException {
    Reading reading = read(CLEAN.replace("-2,", bad + "\n-2,"));
    assertThat(reading.samples()).isEqualTo(ROWS);
    assertThat(reading.refusals())
        .singleElement()
        .asString()
        .startsWith("t.csv, line 3: ")
        .contains(reason);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "a,b/1,2 | no column 'price'",
        "a,a,price/1,2,3 | has the name of column 1",
        "a,price/1,cheap | holds text",
        "price/1 | no column to learn from"
      })
  void aTableThatCannotBeLearnedIsRefused(String lines, String message) {
    assertThatThrownBy(() -> read(lines.replace('/', '\n')))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aTimeOfDayDoesNotMakeATableLibsvm() throws IOException {
    assertThat(
            Reading.of(directory.resolve("t.txt"), "when\tx\tlabel\n2024-01-05 12:30\t3.5\t4\n")
                .samples())
        .containsExactly("0 4.0 [1.0, 3.5]");
  }

  @Test
  void anUnknownNumeralIsNoAgentsPlace() throws IOException {
    assertThat(
            read("store,size,price\n1,1,1\n0,1,1\n", "agent-column=store", "agents=1,2").refusals())
        .singleElement()
        .asString()
        .contains("unknown agent '0'");
  }

  @Test
  void aLastRowOfTotalsIsNotLearned() throws IOException {
    Reading reading = read("town,size,price\nTotal,1,2\nBern,3,4\nTotal,4,6\n");
    assertThat(reading.samples()).hasSize(2);
    assertThat(reading.refusals()).containsExactly("t.csv, line 4: it is a row of totals");
  }

  @Test
  void aRowOfUnitsIsNamedAsSuch() throws IOException {
    Reading reading = read("store,size,price\n,m²,EUR\na,1,2\nb,3,4\n", "agent-column=store");
    assertThat(reading.samples()).hasSize(2);
    assertThat(reading.refusals())
        .containsExactly(
            "t.csv, line 2: it seems to be a row of units under the header, since column 2"
                + " ('size') has 'm²'");
    assertThat(read("size,price\n1,EUR\n1,2\n3,4\n").refusals())
        .singleElement()
        .asString()
        .contains("'EUR', which is not a finite number");
  }

  @Test
  void aStrayByteRefusesItsRow() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(CLEAN.getBytes(UTF_8));
    bytes.writeBytes("1,Köln,2\n".getBytes(StandardCharsets.ISO_8859_1));
    assertThat(
            Reading.of(directory.resolve("t.csv"), bytes.toByteArray(), "label=price").refusals())
        .singleElement()
        .asString()
        .contains("line 5", "not UTF-8");
  }

  @Test
  void sitesBecomeAgents() throws IOException {
    Reading reading = read(CLEAN, "agent-column=TOWN");
    assertThat(reading.samples()).containsExactly("1 1200.25 [1.5]", "0 3.0 [-2.0]", "1 4.0 [NaN]");
    assertThat(Schema.of(reading.file().settings()).agentNames().name(0)).isEqualTo("A, B");
  }

  @Test
  void featuresAreChosenOrHashed() throws IOException {
    assertThat(read(CLEAN, "features=Town").features()).containsExactly("Town=A, B", "Town=Köln");
    assertThat(read(CLEAN, "features=town=Köln,size").samples())
        .startsWith("0 1200.25 [1.0, 1.5]", "1 3.0 [0.0, -2.0]");
    Reading hashed = read(CLEAN, "dimension=3");
    assertThat(hashed.features()).containsExactly("size", "town=");
    assertThat(hashed.samples())
        .containsExactly(
            "0 1200.25 [1.5, 0.0, 1.0]", "1 3.0 [-2.0, 0.0, 1.0]", "2 4.0 [NaN, 0.0, 1.0]");
    assertThatThrownBy(() -> read(CLEAN, "dimension=2")).hasMessageContaining("from 3");
  }

  @Test
  void textThatRarelyRepeatsIsLeftOutWithANote() throws IOException {
    Reading reading =
        read(
            "when,size,price\n"
                + IntStream.range(0, 100)
                    .mapToObj(i -> "day" + i + ",1,2\n")
                    .collect(Collectors.joining()));
    assertThat(reading.features()).containsExactly("size");
    assertThat(reading.file().notes()).singleElement().asString().contains("'when' is left out");
  }
}
