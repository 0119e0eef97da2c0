package deco.io.infer;

import deco.core.Sample;
import deco.core.plan.ForecastSettings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Pipeline;
import deco.core.plan.RoundMode;
import deco.core.plan.RowColumns;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Chooses time rounds for {@code auto} if the rows of several agents are in time order. Count
 * rounds would let an agent with few samples run ahead in time, and teach the others from their
 * future.
 */
final class RoundChoice {
  /** In milliseconds, from a week down to one. */
  private static final long[] WINDOWS = {
    604_800_000,
    86_400_000,
    21_600_000,
    3_600_000,
    1_800_000,
    900_000,
    300_000,
    60_000,
    10_000,
    1000,
    100,
    10,
    1
  };

  /** A file may have one sample in so many out of order. */
  private static final int OUT_OF_ORDER = 1000;

  /** With more samples of one agent than this to each distinct time, count rounds learn faster. */
  private static final int MOST_SAMPLES_A_TIME = 4;

  private final long[] samplesOf;
  private final long[] occupied = new long[WINDOWS.length];
  private long samples;
  private long late;
  private long latest = Sample.NO_TIME;
  private long secondLatest = Sample.NO_TIME;
  private boolean lacksTimes;

  private RoundChoice(int agents) {
    samplesOf = new long[agents];
  }

  /**
   * Chooses the rounds, if the user left them open, for the samples that {@code input} hands over.
   *
   * @param isEndless whether more samples will come
   */
  static void choose(Consumer<Consumer<Sample>> input, boolean isEndless, Draft draft) {
    int agents = draft.get(LearnerSettings.AGENTS).size();
    if (agents == 1 || draft.has(LearnerSettings.ROUNDS) || Pipeline.shuffles(draft.given)) {
      return;
    }
    RoundChoice choice = new RoundChoice(agents);
    // The topic after a history may go back in time, and nothing shows that it is in order.
    if (draft.fields().timeField() != null
        && !draft.has(LearnerSettings.BATCH)
        && !draft.has(FileSettings.HISTORY)) {
      input.accept(choice::add);
    }
    Optional<Long> window = choice.longestWindow();
    RowColumns columns = draft.fields().columns();
    if (window.isPresent()) {
      draft.set(LearnerSettings.ROUNDS, new RoundMode(RoundMode.Kind.TIME, window.get()));
      draft.note(
          "The rows are in time order, so rounds follow their time: --rounds %s.",
          draft.settings().text(LearnerSettings.ROUNDS));
    } else if (isEndless && (columns.startsNamesWithAgent() || !columns.series().isEmpty())) {
      draft.set(LearnerSettings.ROUNDS, new RoundMode(RoundMode.Kind.ARRIVAL, 0));
      draft.note(
          "Agents may have rows at different rates, so a round starts as soon as any has one:"
              + " --rounds arrival. With --rounds count, results do not depend on timing.");
    }
  }

  /** Under {@code aggregate}, time rounds say when a step is over. */
  static void followSteps(Draft draft) {
    if (draft.has(ForecastSettings.AGGREGATE)
        && !draft.has(LearnerSettings.ROUNDS)
        && draft.fields().timeField() != null) {
      long window =
          Math.min(draft.get(ForecastSettings.AGGREGATE).step(), Duration.ofDays(1).toMillis());
      draft.set(LearnerSettings.ROUNDS, new RoundMode(RoundMode.Kind.TIME, window));
    }
  }

  /**
   * Order is judged by the second latest time, so that one wild time does not count against all
   * later ones.
   */
  private void add(Sample sample) {
    samples++;
    samplesOf[sample.agent()]++;
    lacksTimes |= !sample.hasTime();
    if (sample.time() < secondLatest) {
      late++;
      return;
    }
    long next = Math.min(latest, sample.time());
    for (int i = 0; i < WINDOWS.length; i++) {
      occupied[i] +=
          Math.floorDiv(next, WINDOWS[i]) > Math.floorDiv(secondLatest, WINDOWS[i]) ? 1 : 0;
    }
    secondLatest = next;
    latest = Math.max(latest, sample.time());
  }

  /**
   * Returns the longest window that gives about as many rounds as the busiest agent has samples.
   */
  private Optional<Long> longestWindow() {
    long busiest = Arrays.stream(samplesOf).max().orElseThrow();
    long distinct = occupied[WINDOWS.length - 1];
    if (lacksTimes
        || distinct == 0
        || late > samples / OUT_OF_ORDER
        || distinct * MOST_SAMPLES_A_TIME < busiest) {
      return Optional.empty();
    }
    return IntStream.range(0, WINDOWS.length)
        .filter(i -> occupied[i] >= 0.9 * Math.min(busiest, distinct))
        .mapToObj(i -> WINDOWS[i])
        .findFirst();
  }
}
