package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the README's sessions. */
class ReadmeTest {
  @TempDir Path temp;

  @Test
  void eachCommandPrintsWhatIsShown() throws Exception {
    try (ConsoleSession session = new ConsoleSession(ManualPage.read("README.md"), temp)) {
      session.play();
      session
          .latest()
          .until(
              () ->
                  Stream.of("verdict good", "<option>airport", "\"forecast\"", "What drives")
                      .allMatch(Http.text(session.httpPort, "/")::contains));
      assertThat(temp.resolve("out/report.html")).isNotEmptyFile();
    }
  }
}
