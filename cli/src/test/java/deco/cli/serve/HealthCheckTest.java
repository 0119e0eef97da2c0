package deco.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.io.json.Json;
import deco.io.kafka.Topics;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class HealthCheckTest {
  private static final long START = 1_700_000_000_000L;
  private final HealthCheck check = new HealthCheck();

  private static ObjectNode status(int second, int samples, int secondOfCheckpoint) {
    ObjectNode status =
        Json.object()
            .put("version", 1)
            .put("phase", "running")
            .put("time", Instant.ofEpochMilli(at(second)).toString())
            .put("samples", samples);
    status
        .putObject("checkpoint")
        .put("period_ms", 1000)
        .put("time", Instant.ofEpochMilli(at(secondOfCheckpoint)).toString());
    return status;
  }

  private static long at(int second) {
    return START + 1000L * second;
  }

  private Health.Verdict report(int second, int samples, long unread) {
    check.onStatus(status(second, samples, second));
    check.onLag(Optional.of(new Topics.Lag(unread, 1)), at(second));
    return check.health(at(second)).verdict();
  }

  @Test
  void aJobWithoutInputIsRunningAndASilentOneIsDead() {
    assertThat(check.health(at(0)).verdict()).isEqualTo(Health.Verdict.UNKNOWN);
    assertThat(List.of(report(0, 5, 0), report(600, 5, 0))).containsOnly(Health.Verdict.RUNNING);
    assertThat(check.health(at(611)).verdict()).isEqualTo(Health.Verdict.RUNNING);
    assertThat(check.health(at(613)).verdict()).isEqualTo(Health.Verdict.DEAD);
  }

  @Test
  void aJobThatIsBehindIsStuckOnlyIfItReadsNothing() {
    assertThat(List.of(report(0, 5, 900), report(20, 6, 900), report(30, 6, 900)))
        .containsOnly(Health.Verdict.RUNNING);
    assertThat(report(40, 6, 900)).isEqualTo(Health.Verdict.STUCK);
    assertThat(report(41, 7, 900)).isEqualTo(Health.Verdict.RUNNING);
  }

  @Test
  void aJobThatGetsOnlyDeletesIsRunning() {
    for (int second = 0; second < 100; second += 2) {
      check.onStatus(status(second, 5, second).put("passed_over", 10 * second));
      check.onLag(Optional.of(new Topics.Lag(9, 1)), at(second));
      assertThat(check.health(at(second)).troubles()).isEmpty();
    }
  }

  @Test
  void aJobWhoseCheckpointsDoNotCompleteIsStuck() {
    check.onStatus(status(100, 5, 0));
    assertThat(check.health(at(100)).reason()).isEqualTo("No checkpoint has completed for 100 s.");
  }

  @Test
  void aLagThatKafkaDoesNotTellIsNotGiven() throws IOException {
    ObjectNode status = status(0, 5, 0).put("waiting", 8);
    check.onStatus(status);
    assertThat(check.health(at(0)).lag()).as("of a file").isEqualTo(8);

    status.putObject("input").put("servers", "127.0.0.1:1").put("topic", "in").put("group", "g");
    check.onStatus(status);
    Health unknown = check.health(at(0));
    assertThat(unknown.json().get("lag").isNull()).isTrue();
    assertThat(unknown.facts(at(0)).get("Lag")).startsWith("not known (").contains("8 waiting");
    assertThat(new ServerMetrics().scrape(unknown, null)).doesNotContain("deco_job_lag_records");

    check.onLag(Optional.of(new Topics.Lag(500, 1)), at(0));
    Health known = check.health(at(0));
    assertThat(known.facts(at(0)).get("Lag")).startsWith("508 (500 unread");
    assertThat(new ServerMetrics().scrape(known, null)).contains("deco_job_lag_records 508.0");

    check.onStatus(status.put("waiting", 0));
    check.onLag(Optional.of(new Topics.Lag(0, 1)), at(0));
    assertThat(check.health(at(0)).facts(at(0)).get("Lag")).startsWith("0 (0 unread");
  }

  @Test
  void aStatusOfALaterReleaseIsRefused() {
    assertThatThrownBy(() -> check.onStatus(status(0, 0, 0).put("version", 2)))
        .hasMessageContaining("a later release");
  }

  @Test
  void theFactsTellWhatSharingCostAndHowOftenAnExpertWasReset() {
    ObjectNode status = status(0, 5, 0).put("alone_loss", 2).put("sharing_gain", -0.004);
    status.put("alone_means", "site").putObject("series").put("expert_resets", 1);
    check.onStatus(status);
    assertThat(check.health(at(0)).facts(at(0)))
        .containsEntry(
            "Sharing",
            "0.4% more loss than this site would have had without its peers (2 on the same"
                + " samples)")
        .containsEntry("Resets", "an expert diverged and started afresh once");
  }

  @Test
  void theFactsTellOfEachPeerAndEachTrouble() {
    ObjectNode status = status(0, 5, 0);
    ObjectNode site =
        status.putObject("site").put("name", "a").put("sample_bytes", 4000).put("sent_bytes", 100);
    site.putArray("troubles").add("no broker").add("no topic");
    ArrayNode peers = site.putArray("peers");
    peers
        .addObject()
        .put("name", "b")
        .put("samples", 1500)
        .put("last_contact", Instant.ofEpochMilli(at(-7)).toString());
    peers.addObject().put("name", "c").put("refused", 2).put("problem", "other units");
    check.onStatus(status);
    assertThat(check.health(at(0)).facts(at(0)))
        .containsEntry("Trouble", "No broker.")
        .containsEntry("Trouble 2", "No topic.")
        .containsEntry(
            "Site",
            "'a' sent 100 bytes and received 0; 4,000 bytes of samples stayed (sent: 2.50%)")
        .containsEntry("Peer b", "last heard 7 s ago, 1,500 samples, 0 bytes received")
        .containsEntry(
            "Peer c", "never heard, 0 samples, 0 bytes received; 2 messages refused: other units")
        .containsEntry("Exchange", "no broker. no topic");
  }
}
