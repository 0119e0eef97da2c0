package deco.jobs.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.io.json.Json;
import deco.jobs.report.Page;
import org.junit.jupiter.api.Test;

class StatusTest {
  /** It has only the fields of the first status records. */
  private static final String EARLY =
      """
      {"version":1,"phase":"running","time":"2026-01-01T00:00:00Z","round":5,"samples":10,
       "unlabelled":0,"rejected":0,"waiting":2,"recent_loss":"NaN","mean_loss":1.5,
       "constant_loss":3.0,"payload_bits":64,
       "history":[{"samples":10,"mean_loss":1.5,"constant_loss":3.0}],"agent_count":1,
       "agents":[{"agent":"north","samples":10,"mean_loss":1.5,"constant_loss":3.0}]}
      """;

  private static Status read(String text) {
    return Status.read(Json.parse(text.getBytes(UTF_8)));
  }

  @Test
  void aStatusOfAnEarlierReleaseIsRead() {
    Status status = read(EARLY);
    assertThat(status.recentLoss()).isNaN();
    assertThat(status.recent().losses()).isEqualTo(new Losses(1.5, 3.0, null, null));
    assertThat(status.troubles()).isEmpty();
    assertThat(status.intake().lastLabelOrStart()).isNull();
    assertThat(Page.of("series", "", Overview.of(status)).content())
        .contains("Recent error", "<h2>Agents", "north", "50% below");
  }

  @Test
  void anUnknownFieldIsSkippedButOneOfTheWrongTypeIsDamage() {
    assertThat(read(EARLY.replace("\"round\"", "\"later\":{\"a\":[1]},\"round\"")))
        .isEqualTo(read(EARLY));
    assertThatThrownBy(() -> read(EARLY.replace("2026-01-01T00:00:00Z", "noon")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("damaged");
  }
}
