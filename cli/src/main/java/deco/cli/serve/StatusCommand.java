package deco.cli.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.cli.terminal.Terminal;
import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.io.json.Json;
import deco.jobs.config.JobSettings;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.common.KafkaException;

/** The command {@code status}. */
public final class StatusCommand {
  /** With rarer checkpoints than this, a recent status is trusted without waiting for the next. */
  private static final long LONGEST_PERIOD_TO_WAIT_FOR = 5_000;

  private StatusCommand() {}

  /** Prints how the job is doing, and returns whether it is running and not stuck. */
  public static boolean run(Settings settings, boolean asJson, Terminal terminal)
      throws IOException {
    try (JobWatcher watcher =
        new JobWatcher(new JobOutput(settings.get(JobSettings.OUTPUT), settings))) {
      Health health = observe(watcher);
      if (asJson) {
        terminal.out().println(new String(Json.document(health.json()), UTF_8));
      } else {
        terminal.facts(health.facts(System.currentTimeMillis()));
      }
      return health.verdict() == Health.Verdict.RUNNING;
    }
  }

  /**
   * A job that was killed a moment ago still has a recent status. So this waits for the next one,
   * and for progress if records are unread.
   */
  private static Health observe(JobWatcher watcher) throws IOException {
    try {
      watcher.poll();
      HealthCheck check = watcher.check();
      List<Long> first = check.counts();
      boolean heardAgain = false;
      while (watcher.health().verdict() == Health.Verdict.RUNNING
          && HealthCheck.period(check.status().orElseThrow()) <= LONGEST_PERIOD_TO_WAIT_FOR
          && !(heardAgain && (!check.hasDoubts() || !check.counts().equals(first)))) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
        heardAgain |= watcher.poll();
      }
      if (watcher.health().verdict() == Health.Verdict.DEAD) {
        watcher.look();
      }
    } catch (BadInputException | KafkaException e) {
      // The watcher has noted it as the reason why the health is not known.
    }
    return watcher.health();
  }
}
