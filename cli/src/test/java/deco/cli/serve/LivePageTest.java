package deco.cli.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.json.Json;
import deco.jobs.results.Trouble;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The sentence that the live page opens with. */
class LivePageTest {
  private static String verdict(Health.Verdict verdict, String reason, String recent) {
    JsonNode status =
        Json.parse(
            ("{'phase':'running','time':'2026-01-01T00:00:00Z','samples':90000,'mean_loss':1,'constant_loss':9,"
                 + "'details':{'recent':{'samples':2000,'constant_loss':8,"
                    + recent
                    + "}}}")
                .replace('\'', '"')
                .getBytes(UTF_8));
    return StringUtils.substringBetween(
        LivePage.of(
                "out",
                new Health(
                    verdict,
                    reason,
                    status,
                    0,
                    reason.isEmpty()
                        ? List.of()
                        : List.of(new Trouble(Trouble.Cause.LABEL, reason))),
                null,
                null,
                0)
            .content(),
        "class=\"verdict ",
        "</div>");
  }

  @Test
  void aRunningJobIsJudgedByItsRecentLoss() {
    assertThat(verdict(Health.Verdict.RUNNING, "", "'mean_loss':3,'last_label_loss':4"))
        .startsWith("good")
        .contains("last 2,000 samples", "25% below", "which repeats the last label");
    assertThat(verdict(Health.Verdict.RUNNING, "", "'mean_loss':6,'last_label_loss':4"))
        .startsWith("trouble")
        .contains("50% above");
    assertThat(
            verdict(
                Health.Verdict.RUNNING,
                "",
                "'mean_loss':1,'error_rate':0.2,'last_label_error_rate':0.1"))
        .startsWith("trouble")
        .contains("20.00%", "10.00%");
  }

  @Test
  void aRunningJobWithTroubleIsRed() {
    assertThat(verdict(Health.Verdict.RUNNING, "No labels come.", "'mean_loss':1"))
        .startsWith("trouble")
        .contains("No labels come.", "below");
  }

  @Test
  void withoutCellsItHasNeitherTheNamesNorTheLabelsOfSeries() {
    JsonNode status =
        Json.parse(
            ("{'samples':9,'constant_loss':9,'details':{'time_zone':'Europe/Paris','series':[{'name':'north','samples':1,"
                 + "'label':[4711],'prediction':[1]}]}}")
                .replace('\'', '"')
                .getBytes(UTF_8));
    Health health = new Health(Health.Verdict.RUNNING, "", status, 0, List.of());
    assertThat(LivePage.of("out", health, null, null, 0).content()).contains("north", "4711");
    assertThat(LivePage.of("out", health.withoutCells(), null, null, 0).content())
        .contains("hidden")
        .doesNotContain("north", "4711");
  }

  @ParameterizedTest
  @EnumSource(names = {"DEAD", "STUCK", "STOPPED", "UNKNOWN"})
  void aJobThatDoesNotLearnIsRedHoweverGoodItsLoss(Health.Verdict verdict) {
    assertThat(verdict(verdict, "the <cause>", "'mean_loss':1"))
        .startsWith("trouble")
        .contains("the &lt;cause&gt;")
        .doesNotContain("below");
  }
}
