package deco.jobs.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.input.Settings;
import deco.core.plan.Fingerprint;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.Recipe;
import deco.core.plan.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AutoChoicesTest {
  @TempDir Path temp;

  private JobConfig start(String... more) throws IOException {
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--learner",
                "auto",
                "--input",
                temp.resolve("in.csv").toString(),
                "--output",
                "out",
                "--state",
                temp.resolve("state").toString()));
    flags.addAll(List.of(more));
    JobConfig config = JobConfig.plan(Flags.read(flags, JobSettings.ALL), note -> {});
    AutoChoices.save(config);
    return config;
  }

  @Test
  void aResumedJobKeepsItsChoicesAndANewOneMakesItsOwn() throws IOException {
    String rows = "day,town,label\n13/01/2020 10:00,b,no way\n14/01/2020 9:00,a,ok\n";
    Files.writeString(temp.resolve("in.csv"), rows);
    start("--ignore", "town");
    Network first = start().network();
    assertThat(Schema.featureNames(first.settings())).hasSize(6);
    Files.createFile(temp.resolve("state/completed-1"));
    Files.writeString(temp.resolve("in.csv"), rows + "15/01/2020 11:00,c,third\n");
    assertThat(Fingerprint.of(start().network())).isEqualTo(Fingerprint.of(first));
    assertThat(start("--agents", "3").network().size()).isEqualTo(3);
    assertThat(Recipe.of(start().settings())).isEqualTo(Recipe.NEWEST);
    Files.writeString(temp.resolve("state/auto-settings"), "{\"version\": 1, \"settings\": {}}");
    assertThat(start().settings().text(LearnerSettings.RECIPE)).isEqualTo("1");

    Files.writeString(temp.resolve("state/auto-settings"), "{\"version\": 2}");
    assertThatThrownBy(this::start).hasMessageContaining("a later release");
  }

  /** Release 1.2.0 wrote what was given in another order. */
  @Test
  void anUnchangedCommandOnATopicTakesTheSavedListsThatExtendItsOwn() throws IOException {
    Files.createFile(temp.resolve("completed-1"));
    Files.writeString(
        temp.resolve("auto-settings"),
        """
        {"version": 1, "settings": {"recipe": "2", "label": "y", "ignore": "a,b",
         "given": "{time-format=excel ignore=a label=y}"}}
        """);
    Settings given =
        Flags.read(
                List.of(
                    "--learner auto --input kafka://127.0.0.1:1/in --label y --ignore a --time-format excel"
                        .split(" ")),
                JobSettings.ALL)
            .with(JobSettings.STATE, temp);
    assertThat(AutoChoices.complete(given, note -> {}).get(LearnerSettings.IGNORE))
        .containsExactly("a", "b");
    Settings changed = given.with(LearnerSettings.TIME_FORMAT, "day-first");
    assertThat(AutoChoices.complete(changed, note -> {}).get(LearnerSettings.IGNORE))
        .containsExactly("a");
  }
}
