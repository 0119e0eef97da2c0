package deco.flink.loop;

import deco.core.BadInputException;
import deco.core.agent.Cohort;
import deco.core.network.Network;
import deco.core.text.Texts;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the agents whose lack of samples holds up {@code count} rounds, and says so. */
final class StallWatch {
  private static final Logger LOG = LoggerFactory.getLogger(StallWatch.class);

  /** Longer than a consumer takes to start or resume a partition. */
  private static final long DESPERATE_MILLIS = 3_000;

  private static final long WARN_MILLIS = 5_000;
  private static final long WARN_AGAIN_MILLIS = 60_000;
  private static final int MOST_NAMED_GAUGES = 100;

  private record Stall(long round, long since) {}

  private final Network network;
  private final Cohort cohort;
  private final Supply supply;
  private final MetricGroup metrics;
  private final Set<Integer> gauged = new HashSet<>();
  private volatile Map<Integer, Stall> stalls = Map.of();
  private volatile long lastLook;
  private final Counter waited;
  private long lastWarning;
  private boolean warnedOfLimit;

  StallWatch(Network network, Cohort cohort, Supply supply, MetricGroup metrics) {
    this.network = network;
    this.cohort = cohort;
    this.supply = supply;
    this.metrics = metrics;
    waited = metrics.counter("waitingMillis");
  }

  /** Returns the agent that has held up the rounds longest, if that is for seconds; or else -1. */
  int stalledAgent() {
    return Arrays.stream(stalledFor(DESPERATE_MILLIS)).findFirst().orElse(-1);
  }

  private int[] stalledFor(long millis) {
    return stalls.entrySet().stream()
        .filter(stall -> lastLook - stall.getValue().since() >= millis)
        .sorted(Comparator.comparingLong(stall -> stall.getValue().since()))
        .mapToInt(Map.Entry::getKey)
        .toArray();
  }

  /** Compares with the last look, tells the appetite, and returns whether any agent starves. */
  boolean look(long now, Appetite appetite, Demand all) {
    Map<Integer, Stall> found = new TreeMap<>();
    BitSet hungry = new BitSet();
    for (int agent : cohort.starving()) {
      Stall earlier = stalls.get(agent);
      if (earlier != null && earlier.round() == cohort.round(agent)) {
        found.put(agent, earlier);
        hungry.set(agent);
      } else {
        found.put(agent, new Stall(cohort.round(agent), now));
      }
    }
    waited.inc(hungry.isEmpty() ? 0 : now - lastLook);
    lastLook = now;
    stalls = found;
    int[] stalled = stalledFor(DESPERATE_MILLIS);
    appetite.stalled(hungry, stalled.length > 0);
    Arrays.stream(stalled).forEach(this::gauge);
    warn(now, stalledFor(WARN_MILLIS), all.exhausted());
    return !found.isEmpty();
  }

  private void gauge(int agent) {
    if (gauged.size() < MOST_NAMED_GAUGES && gauged.add(agent)) {
      metrics
          .addGroup("agent", Texts.plain(network.roster().name(agent)))
          .gauge(
              "stalledMillis",
              () -> {
                Stall stall = stalls.get(agent);
                return stall == null ? 0 : lastLook - stall.since();
              });
    }
  }

  private void warn(long now, int[] missing, boolean exhausted) {
    if (missing.length == 0) {
      return;
    }
    if (exhausted && supply == Supply.BOUNDED) {
      throw new BadInputException(Cohort.stalled(network, missing));
    }
    if (now - lastWarning >= WARN_AGAIN_MILLIS || exhausted != warnedOfLimit) {
      lastWarning = now;
      warnedOfLimit = exhausted;
      long round = cohort.round(missing[0]);
      LOG.warn(
          "{}",
          exhausted
              ? Cohort.stalled(network, missing)
              : "Round "
                  + round
                  + " is waiting for samples of "
                  + network.roster().describe(cohort.lacking(round))
                  + ". Use --rounds arrival if agents differ in rate or go silent."
                  + (round == 0
                      ? " A record that names no agent goes by its key, or else by its partition."
                      : ""));
    }
  }
}
