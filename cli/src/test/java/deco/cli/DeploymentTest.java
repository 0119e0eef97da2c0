package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import deco.core.input.Settings;
import deco.jobs.ClusterMain;
import deco.jobs.config.Flags;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.FlinkVersion;
import org.apache.flink.configuration.HighAvailabilityOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files of {@code deploy/}. */
class DeploymentTest {
  private static final Path ALERTS = Cli.ROOT.resolve("deploy/alerts.yaml");

  @TempDir Path temp;

  private static Optional<Path> promtool() {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(directory -> Path.of(directory, "promtool"))
        .filter(Files::isExecutable)
        .findFirst();
  }

  private static void assertAccepted(Path input, Object... words)
      throws IOException, InterruptedException {
    Process tool =
        new ProcessBuilder(Cli.split(promtool().orElseThrow(), words))
            .redirectInput(input.toFile())
            .redirectErrorStream(true)
            .start();
    String said = new String(tool.getInputStream().readAllBytes(), UTF_8);
    assertThat(tool.waitFor()).as(said).isZero();
  }

  /** Checks that a scrape of a running job has each metric and label that the rules name. */
  static void assertAlertsFit(String scrape, Path directory)
      throws IOException, InterruptedException {
    String rules = Files.readString(ALERTS);
    assertThat(Pattern.compile("deco_\\w+").matcher(rules).results().map(MatchResult::group))
        .isNotEmpty()
        .allSatisfy(name -> assertThat(scrape).containsPattern("(?m)^" + name + "[ {]"));
    Pattern.compile("(deco_\\w+\\{\\w+)[!=~]+\"([^\"]+)\"")
        .matcher(rules)
        .results()
        .forEach(
            selector ->
                Stream.of(selector.group(2).split("\\|"))
                    .forEach(
                        value ->
                            assertThat(scrape).contains(selector.group(1) + "=\"" + value + "\"")));
    assertThat(scrape).contains("deco_job_baseline_loss{baseline=", "deco_job_trouble{cause=");
    if (promtool().isPresent()) {
      assertAccepted(Files.writeString(directory.resolve("scrape"), scrape), "check metrics");
    }
  }

  @Test
  void eachAlertFiresForItsFaultAndNoneForAHealthyJob() throws Exception {
    assumeTrue(promtool().isPresent(), "Install the package prometheus");
    Path rules = Files.copy(ALERTS, temp.resolve("alerts.yaml"));
    Path cases =
        Files.copy(
            Cli.ROOT.resolve("cli/src/test/resources/deploy/alerts-test.yaml"),
            temp.resolve("cases.yaml"));
    assertAccepted(rules, "check rules", rules);
    assertAccepted(rules, "test rules", cases);
  }

  @Test
  void theFlinkDeploymentsArgumentsLoadItsSettingsFromItsVolumes() throws Exception {
    Map<String, JsonNode> byKind = new HashMap<>();
    try (MappingIterator<JsonNode> documents =
        new YAMLMapper()
            .readerFor(JsonNode.class)
            .readValues(Cli.ROOT.resolve("deploy/flink-deployment.yaml").toFile())) {
      documents.forEachRemaining(document -> byKind.put(document.get("kind").asText(), document));
    }
    JsonNode spec = byKind.get("FlinkDeployment").get("spec");
    assertThat(spec.at("/job/entryClass").asText()).isEqualTo(ClusterMain.class.getName());
    assertThat(spec.get("flinkVersion").asText())
        .isEqualTo("v" + FlinkVersion.current().toString().replace('.', '_'));
    assertThat(Files.readString(Cli.ROOT.resolve("docker/Dockerfile")))
        .contains(" " + spec.at("/job/jarURI").asText().replace("local://", "") + "\n");

    JsonNode pod = spec.at("/podTemplate/spec");
    assertThat(pod.findValuesAsText("claimName"))
        .containsExactly(byKind.get("PersistentVolumeClaim").at("/metadata/name").asText());
    assertThat(pod.findValue("configMap").get("name"))
        .isEqualTo(byKind.get("ConfigMap").at("/metadata/name"));
    Map<String, String> mounts =
        pod.findValue("volumeMounts")
            .valueStream()
            .collect(
                Collectors.toMap(
                    mount -> mount.get("name").asText(), mount -> mount.get("mountPath").asText()));
    assertThat(pod.get("volumes").valueStream().map(volume -> volume.get("name").asText()))
        .containsExactlyInAnyOrderElementsOf(mounts.keySet());
    Files.writeString(
        temp.resolve("job.yaml"), byKind.get("ConfigMap").at("/data/job.yaml").asText());
    Settings settings =
        Flags.read(
            spec.at("/job/args")
                .valueStream()
                .map(word -> word.asText().replace(mounts.get("settings"), temp.toString()))
                .toList(),
            JobSettings.ALL);
    assertThat(settings.text(JobSettings.STATE)).startsWith(mounts.get("state") + "/");
    assertThat(JobConfig.of(settings).usesTransactions()).isTrue();

    // A broker that is away at the start is waited for, and then the operator tries again.
    String restarts = "kubernetes.operator.job.restart.failed";
    assertThat(JobConfig.of(settings).inputTopic().options())
        .containsEntry("default.api.timeout.ms", "60000");
    assertThat(spec.get("flinkConfiguration").path(restarts).asText()).isEqualTo("true");
    assertThat(spec.get("flinkConfiguration").fieldNames())
        .toIterable()
        .isSubsetOf(
            restarts,
            TaskManagerOptions.NUM_TASK_SLOTS.key(),
            TaskManagerOptions.MANAGED_MEMORY_FRACTION.key(),
            HighAvailabilityOptions.HA_MODE.key(),
            HighAvailabilityOptions.HA_STORAGE_PATH.key());
  }
}
