package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import deco.generators.SyntheticStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Synthetic samples in a file, and the predictions that {@code simulate} makes for them. */
record Workload(
    Path file, String flags, Schema schema, List<Sample> samples, List<String> expected) {
  static Workload of(Path directory, int agents, int count, String more) throws IOException {
    Path file = Files.createTempDirectory(directory, "workload").resolve("samples.jsonl");
    String shape = "--agents " + agents + " --dimension 6 ";
    Cli.ok("generate", shape, "--samples", count, "--output", file);
    Cli.ok("simulate", shape, more, "--input", file, "--output", file.getParent());
    List<String> expected = Cli.sortedLines(file.resolveSibling("predictions.jsonl"));
    assertThat(expected).hasSize(count);
    return new Workload(
        file,
        shape + more,
        Schema.of(
            Settings.of(Map.of("agents", "" + agents, "dimension", "6"), LearnerSettings.ALL)),
        new SyntheticStream(agents, 6, count, 0).samples(),
        expected);
  }

  /** Checks sorted predictions, and keeps a failure short. */
  void assertPredicted(List<String> found) {
    assertSame(found, expected);
  }

  static void assertSame(List<String> found, List<String> expected) {
    assertThat(found.size()).as("predictions").isEqualTo(expected.size());
    for (int i = 0; i < found.size(); i++) {
      assertThat(found.get(i)).isEqualTo(expected.get(i));
    }
  }
}
