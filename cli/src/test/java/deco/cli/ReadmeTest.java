package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the README's sessions. */
class ReadmeTest {
  @TempDir Path temp;

  @Test
  void eachCommandPrintsWhatIsShown() throws Exception {
    try (ConsoleSession session = new ConsoleSession(ManualPage.read("README.md"), temp)) {
      session.play();
      session.latest().until(() -> isComplete(Http.text(session.httpPort, "/")));
      assertThat(temp.resolve("out/report.html")).isNotEmptyFile();
    }
  }

  /** The live page must have a good verdict, the drivers, and a store's history and forecast. */
  private static boolean isComplete(String page) {
    String series = StringUtils.substringBetween(page, "data-series='", "'");
    return series != null
        && page.contains("verdict good")
        && page.contains("What drives")
        && Cli.json(series)
            .path("series")
            .valueStream()
            .anyMatch(
                one ->
                    one.path("name").asText().equals("airport")
                        && !one.path("label").isEmpty()
                        && one.path("prediction").size()
                            > one.path("label").valueStream().filter(JsonNode::isNumber).count());
  }
}
