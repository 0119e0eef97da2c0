package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import deco.flink.metrics.PublishingBudget;
import org.junit.jupiter.api.Test;

/** Learning comes before publishing. */
class PublishingTest {
  private static final long HOUR = 3_600_000;
  private final Backlog backlog = new Backlog();
  private long now = HOUR;

  @Test
  void slowModelsTakeAThirtiethOfTheTimeAndQuickOnesNeverWait() {
    PublishingBudget budget = new PublishingBudget(now);
    long spent = 0;
    for (; now < 2 * HOUR; now += budget.pause(now)) {
      budget.spend(now, now + 3000);
      now += 3000;
      spent += 3000;
    }
    assertThat(spent).isBetween(HOUR / 31, HOUR / 29);
    for (now += HOUR; now < 4 * HOUR; now += 1000) {
      budget.spend(now, now + 20);
      assertThat(budget.pause(now + 20)).isZero();
    }
  }

  private Backlog.State after(long millis, boolean plays, boolean isMidRound, long waiting) {
    for (long end = now + millis; now < end; now += 50) {
      if (plays) {
        backlog.onPlayed();
      }
      backlog.tick(now, isMidRound, waiting);
    }
    return backlog.state();
  }

  @Test
  void aBacklogLastsOnlyWhileRoundsGoOnAndManySamplesWait() {
    assertThat(after(50, false, false, 50_000)).isEqualTo(Backlog.State.BURST);
    assertThat(after(1000, true, true, 40_000)).isEqualTo(Backlog.State.BURST);
    assertThat(after(2000, true, true, 30_000)).isEqualTo(Backlog.State.LASTING);
    assertThat(after(3000, false, true, 30_000)).as("stalled").isEqualTo(Backlog.State.NONE);
    assertThat(after(3000, true, false, 5000)).as("an open window").isEqualTo(Backlog.State.NONE);
    assertThat(after(3000, true, true, 10)).isEqualTo(Backlog.State.NONE);
  }
}
