package deco.jobs.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.jobs.config.JobConfig;
import deco.jobs.config.JobConfigs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateDirectoryTest {
  @TempDir Path root;

  private JobConfig config(String seed) {
    return JobConfigs.kafka("--bounded", "--state", root.toString(), "--seed", seed);
  }

  private StateDirectory state() {
    return config("0").state();
  }

  /** Writes the start of a checkpoint's metadata: a magic number, a version and the id. */
  private Path checkpoint(String name, long id) throws IOException {
    Path directory = Files.createDirectories(root.resolve("checkpoints").resolve(name));
    Files.write(
        directory.resolve("_metadata"), ByteBuffer.allocate(16).putLong(0).putLong(id).array());
    return directory;
  }

  @Test
  void aJobResumesFromTheCompleteCheckpointWithTheHighestId() throws IOException {
    checkpoint(new JobID() + "/chk-9", 9);
    Path stop = checkpoint("stopped/savepoint-a", 10);
    Files.createDirectories(root.resolve("checkpoints/" + new JobID() + "/chk-11"));
    Configuration configuration = new Configuration();
    state().configure(configuration, null);
    assertThat(configuration.get(StateRecoveryOptions.SAVEPOINT_PATH)).endsWith(stop.toString());
  }

  @Test
  void earlierCheckpointsAreDeletedOnlyOnceANewerIsHere() throws IOException {
    JobID job = new JobID();
    Path earlier = checkpoint(new JobID() + "/chk-3", 3);
    List<org.apache.flink.core.fs.Path> before = state().checkpoints();
    state().markCompleted(job, 4, config("0").fingerprint(), before);
    assertThat(earlier).exists();
    Path newer = checkpoint(job + "/chk-5", 5);
    state().markCompleted(job, 5, config("0").fingerprint(), before);
    assertThat(earlier).doesNotExist();
    assertThat(newer).exists();
    assertThat(root.toFile().list()).containsExactlyInAnyOrder("checkpoints", "completed-5");
  }

  @Test
  void aRunHasFinishedIfItsLastCheckpointIsGone() throws IOException {
    JobID job = new JobID();
    Path last = checkpoint(job + "/chk-2", 2);
    state().markCompleted(job, 2, config("0").fingerprint(), List.of());
    assertThat(config("0").isFinished(new Configuration())).isFalse();
    Files.delete(last.resolve("_metadata"));
    assertThat(config("0").isFinished(new Configuration())).isTrue();
    assertThatThrownBy(() -> config("1").isFinished(new Configuration()))
        .hasMessageContaining("a finished run with another seed");
  }

  /** In application mode with high availability, every start has the same job id. */
  @Test
  void afterGoingBackTheAbandonedLaterCheckpointIsNotResumedFrom() throws IOException {
    JobID fixed = new JobID();
    checkpoint(fixed + "/chk-90", 90);
    state().markCompleted(fixed, 90, config("0").fingerprint(), List.of());
    List<org.apache.flink.core.fs.Path> before = state().checkpoints();
    Path current = checkpoint(fixed + "/chk-11", 11);
    state().markCompleted(fixed, 11, config("0").fingerprint(), before);
    assertThat(state().newest().orElseThrow().getPath()).isEqualTo(current.toString());
    assertThat(config("0").isFinished(new Configuration())).isFalse();
  }

  @Test
  void theSavepointsOfTheLastThreeStopsAreKept() throws IOException {
    for (int stop = 1; stop <= 5; stop++) {
      Files.setLastModifiedTime(
          checkpoint("stopped/savepoint-" + stop, 2L * stop).resolve("_metadata"),
          FileTime.fromMillis(stop));
      List<org.apache.flink.core.fs.Path> before = state().checkpoints();
      JobID job = new JobID();
      checkpoint(job + "/chk-" + (2 * stop + 1), 2L * stop + 1);
      state().markCompleted(job, 2L * stop + 1, config("0").fingerprint(), before);
    }
    assertThat(Stream.of(root.resolve("savepoints").toFile().list()).sorted())
        .map(name -> name.replaceFirst(".*Z-", ""))
        .containsExactly("savepoint-3", "savepoint-4", "savepoint-5");
    assertThat(state().checkpoints()).hasSize(1);
  }
}
