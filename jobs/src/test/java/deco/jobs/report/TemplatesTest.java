package deco.jobs.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TemplatesTest {
  @Test
  void factsJoinTheirLinesAndAUsersTextCannotStartOne() {
    Map<String, Object> values =
        Map.of("count", 1200L, "name", "<a>\nForged\n  {{count}}", "share", 0.5, "none", List.of());
    assertThat(Templates.facts("example", values))
        .containsExactly(
            Map.entry("Count", "1,200 rows, of <a>\\u000aForged\\u000a  {{count}}"),
            Map.entry("Count 2", "50.00%"));
  }

  @Test
  void aNameThatNothingHasIsAnError() {
    assertThatThrownBy(() -> Templates.facts("example", Map.of("count", 1L)))
        .hasRootCauseMessage("Nothing has the name name @[example.mustache:3]");
  }

  @Test
  void aPageEscapesItsTextsAndItsCharts() {
    Chart chart = Chart.named("</figure>'", "x", "y", List.of("<b>"));
    Page page = Page.of("charts", "<i>\033", Map.of("charts", List.of(chart)));
    assertThat(page.html(false))
        .contains(
            "<title>&lt;i&gt;\\u001b</title>",
            "&lt;/figure&gt;&#39;",
            "&lt;b&gt;",
            "<main>\n<div class=\"charts\">\n<figure")
        .doesNotContain("connect-src");
  }
}
