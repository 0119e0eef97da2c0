package deco.jobs.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlagsTest {
  @TempDir Path temp;

  private static Settings read(String line) {
    return Flags.read(List.of(line.split(" ")), JobSettings.ALL);
  }

  @Test
  void valuesFollowTheirFlagsAndASwitchNeedsNone() {
    Settings settings =
        read(
            "-- --bounded --seed -3 --label --x --overwrite no --batch=4 --evaluate --kafka.acks"
                + " all --batch 5");
    assertThat(settings.get(JobSettings.BOUNDED)).isTrue();
    assertThat(settings.get(LearnerSettings.SEED)).isEqualTo(-3);
    assertThat(settings.get(RowSettings.LABEL)).isEqualTo("--x");
    assertThat(settings.get(JobSettings.OVERWRITE)).isFalse();
    assertThat(settings.get(LearnerSettings.BATCH)).isEqualTo(5);
    assertThat(settings.withPrefix("kafka.")).containsExactly(Map.entry("acks", "all"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-1", "-h", "-Xmx2g", "@file", "${x}", "a=b", "\"a b\"", "null"})
  void aValueIsTakenAsItIsWritten(String value) {
    Settings settings =
        Flags.read(
            List.of("--label", value, "--kafka.a", value, "--kafka.b=" + value, "--bounded"),
            JobSettings.ALL);
    assertThat(settings.get(RowSettings.LABEL)).isEqualTo(value);
    assertThat(settings.withPrefix("kafka.")).isEqualTo(Map.of("a", value, "b", value));
  }

  @Test
  void aFlagWhoseLastValueWinsIsNamedWithoutItsValues() {
    List<String> notes = new ArrayList<>();
    String line =
        "--batch 4 --batch=5 --seed 1 --seed 1 --bounded no --bounded --kafka.a secret --kafka.a b";
    Settings settings = Flags.read(List.of(line.split(" ")), JobSettings.ALL, notes::add);
    assertThat(settings.get(LearnerSettings.BATCH)).isEqualTo(5);
    assertThat(settings.get(JobSettings.BOUNDED)).isTrue();
    assertThat(notes)
        .containsExactlyElementsOf(
            Stream.of("batch", "bounded", "kafka.a")
                .map(
                    "Warning: --%s is given more than once, and only its last value counts."
                        ::formatted)
                .toList());
  }

  @Test
  void aRepeatedSettingKeepsEachValueOfFlagsOrOfAFile() throws IOException {
    Setting<List<String>> sweep =
        Setting.of("sweep", "X", new SettingType.Repeated<>(one -> List.of(one.text())), "");
    List<Setting<?>> taken = List.of(sweep, JobSettings.CONFIG);
    Path file = Files.writeString(temp.resolve("grid.yaml"), "sweep:\n- a=1,2\n- b=3\n");
    for (List<String> flags :
        List.of(List.of("--sweep", "a=1,2", "--sweep=b=3"), List.of("--config", file.toString()))) {
      assertThat(Flags.read(flags, taken).get(sweep)).containsExactly("a=1,2", "b=3");
    }
  }

  @Test
  void aValueAfterAnEqualsSignMayBeAFlagsName() {
    assertThat(read("--label=--input").get(RowSettings.LABEL)).isEqualTo("--input");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--state | --state needs a value",
        "--state --input=x | --state needs a value",
        "--agnets 3 | Did you mean agents?",
        "data.csv | Each value follows its flag",
        "--kafka.sasl.jaas.config module secret | has more than one value"
      })
  void aMistakeIsNamedAndNoSecretIsQuoted(String line, String message) {
    assertThatThrownBy(() -> read(line))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret");
  }

  @Test
  void yamlValuesStayAsWrittenAndFlagsWin() throws IOException {
    Path file =
        Files.writeString(
            temp.resolve("job.yaml"),
            "label: 007\nagents: [a, 'b, c']\nseed: 1\nflink:\n  pipeline.jars: [x, y]\n");
    Settings settings =
        Flags.read(List.of("--config", file.toString(), "--seed", "2"), JobSettings.ALL);
    assertThat(settings.get(RowSettings.LABEL)).isEqualTo("007");
    assertThat(settings.get(LearnerSettings.AGENTS).name(1)).isEqualTo("b, c");
    assertThat(settings.get(LearnerSettings.SEED)).isEqualTo(2);
    assertThat(settings.withPrefix("flink.")).containsExactly(Map.entry("pipeline.jars", "x;y"));
  }

  @Test
  void aSettingIsParsedOnce() {
    Settings settings = read("--features a,b");
    assertThat(settings.get(LearnerSettings.FEATURES))
        .isSameAs(settings.with(LearnerSettings.SEED, 1).get(LearnerSettings.FEATURES));
    assertThat(settings.with(LearnerSettings.FEATURES, "c").get(LearnerSettings.FEATURES))
        .containsExactly("c");
  }
}
