package deco.flink;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DecoTest {
  @Test
  void eachSettingThatOnlyAReaderOfRowsAppliesIsNamed() {
    Map<String, String> given =
        Map.of("dimension", "9", "shuffle", "true", "cross", "a*b", "weight-column", "w");
    List<String> warnings = Deco.warnings(Settings.of(given, LearnerSettings.ALL));
    assertThat(warnings).hasSize(3);
    assertThat(String.join(" ", warnings))
        .contains("setting shuffle", "setting cross", "setting weight-column");
  }
}
