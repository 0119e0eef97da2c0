package deco.jobs.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import deco.jobs.config.OutputKind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultDirectoryTest {
  @TempDir Path root;

  @Test
  void aRestoreDropsTheLinesWrittenAfterTheCheckpoint() throws IOException {
    Map<String, Long> lengths;
    try (ResultDirectory files = new ResultDirectory(root, true)) {
      files.write(OutputKind.PREDICTION, "kept".getBytes(UTF_8));
      files.write(OutputKind.MODEL, "model".getBytes(UTF_8));
      lengths = files.sync();
      files.write(OutputKind.PREDICTION, "dropped".getBytes(UTF_8));
    }
    try (ResultDirectory files =
        new ResultDirectory(root, root, lengths, true, (problem, cause) -> {})) {
      files.write(OutputKind.PREDICTION, "new".getBytes(UTF_8));
    }
    assertThat(root.resolve("predictions.jsonl")).hasContent("kept\nnew\n");
    assertThat(root.resolve("model.json")).hasContent("model\n");
  }
}
