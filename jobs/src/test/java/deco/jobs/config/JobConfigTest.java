package deco.jobs.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.Settings;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobConfigTest {
  @Test
  void consumerGroupsAndTransactionsKeepTheNamesThatTheFirstReleaseGave() {
    assertThat(JobConfigs.kafka("--learner", "adaptive").identity())
        .isEqualTo("deco-6a8dd341e46a3bbd");
    assertThat(JobConfigs.kafka("--state", "/var/deco/../state/").identity())
        .isEqualTo("deco-c019989fb72b3a6f");
  }

  @Test
  void settingsInJsonHaveTheirDeclaredTypesAndNoSecrets() {
    JobConfig config =
        JobConfigs.kafka(
            "--agents",
            "7,",
            "--state",
            "2024",
            "--gamma",
            "5e-1",
            "--bounded",
            "yes",
            "--kafka.ssl.key.password",
            "secret");
    assertThat(Settings.Entry.toJson(config.used()))
        .containsEntry("agents", List.of("7"))
        .containsEntry("state", "2024")
        .containsEntry("gamma", new BigDecimal("0.5"))
        .containsEntry("bounded", true)
        .containsEntry("dimension", 3)
        .doesNotContainValue("secret");
  }

  @ParameterizedTest
  @CsvSource({
    "--delivery,twice,no such choice",
    "--checkpoint-interval,1,a duration",
    "--output,kafka://127.0.0.1:9092/in,its own output",
    "--first-index,0,no effect"
  })
  void aBadSettingIsRefusedBeforeAnyBrokerIsAsked(String flag, String value, String message) {
    assertThatThrownBy(() -> JobConfigs.kafka(flag, value))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  /** Stored fingerprints and choices were made by these rules. */
  @ParameterizedTest
  @CsvSource({
    "MAY_CHANGE, batch gamma weight-column time-column time-format lateness label-wait"
        + " default-label interval quantiles range series-limit series-expiry feature-limit"
        + " ahead exclude",
    "IMMATERIAL, config overwrite parallelism state checkpoint-interval delivery predictions"
        + " exchange peers exchange-interval buffer-limit idle-timeout model-interval"
        + " plugins",
    "KEEPS_CHOICE, agents features dimension gossip categories text graph loss classes rounds track"
        + " time-format ignore other-columns time-column"
  })
  void releasedSettingsKeepTheirRulesForResuming(OnResume rule, String keys) {
    assertThat(JobSettings.ALL.stream().filter(setting -> setting.is(rule)).map(Setting::key))
        .containsExactlyInAnyOrder(keys.split(" "));
  }
}
