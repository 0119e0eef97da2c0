package deco.flink.loop;

import deco.core.BadInputException;
import deco.core.agent.AgentGroup;
import deco.core.input.AgentNames;
import deco.core.plan.Network;
import deco.core.plan.RoundMode;
import deco.flink.metrics.EventCounter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/**
 * Finds the agents whose lack of samples holds up {@code count} rounds, and {@code time} rounds
 * that cannot fit in the buffer, and warns of them. The caller gives it the time.
 */
final class StallDetector {

  /** Longer than a consumer takes to start or resume a partition. */
  private static final long READ_ALL_SPLITS_MILLIS = 3_000;

  private static final long WARN_MILLIS = 5_000;
  private static final long WARN_AGAIN_MILLIS = 60_000;
  private static final int MOST_NAMED_GAUGES = 100;

  private record Stall(long round, long since) {}

  private final Network network;
  private final AgentGroup group;
  private final LoopConfig config;
  private final EventCounter warnings;
  private final MetricGroup metrics;
  private final Set<Integer> gauged = new HashSet<>();
  private volatile Map<Integer, Stall> stalls = Map.of();
  private volatile long lastCheck;
  private final Counter waited;
  private long lastWarning;
  private boolean warnedOfLimit;
  private long windowsFullSince;
  private long lastRounds;
  private String stall = "";

  StallDetector(Subtask task, AgentGroup group) {
    config = task.config();
    network = config.network();
    this.group = group;
    metrics = task.metrics();
    warnings = EventCounter.register(metrics, "stallWarnings");
    waited = metrics.counter("waitingMillis");
    metrics.gauge("stalledAgent", this::stalledAgent);
  }

  /** Returns the agent that has held up the rounds longest, if that is for seconds; or else -1. */
  int stalledAgent() {
    return Arrays.stream(stalledFor(READ_ALL_SPLITS_MILLIS)).findFirst().orElse(-1);
  }

  private int[] stalledFor(long millis) {
    return stalls.entrySet().stream()
        .filter(stall -> lastCheck - stall.getValue().since() >= millis)
        .sorted(Comparator.comparingLong(stall -> stall.getValue().since()))
        .mapToInt(Map.Entry::getKey)
        .toArray();
  }

  /**
   * Updates the stalls, tells the admission controller, and returns whether any agent lacks
   * samples.
   */
  boolean check(long now, AdmissionController admission, Demand all) {
    Map<Integer, Stall> found = new TreeMap<>();
    BitSet starved = new BitSet();
    for (int agent : group.starving()) {
      Stall earlier = stalls.get(agent);
      if (earlier != null && earlier.round() == group.round(agent)) {
        found.put(agent, earlier);
        starved.set(agent);
      } else {
        found.put(agent, new Stall(group.round(agent), now));
      }
    }
    waited.inc(starved.isEmpty() ? 0 : now - lastCheck);
    lastCheck = now;
    stalls = found;
    int[] stalled = stalledFor(READ_ALL_SPLITS_MILLIS);
    admission.onStallCheck(starved, stalled.length > 0);
    Arrays.stream(stalled).forEach(this::gauge);
    stall = "";
    warn(now, stalledFor(WARN_MILLIS), all.exhausted());
    return checkWindows(now, admission) || !found.isEmpty();
  }

  /**
   * Returns why the rounds have not gone on for seconds, as of the last check, or an empty string.
   */
  String stall() {
    return stall;
  }

  /** Returns whether the buffer is full of samples of open windows. */
  private boolean checkWindows(long now, AdmissionController admission) {
    boolean isStuck =
        network.roundKind() == RoundMode.Kind.TIME
            && admission.isExhausted()
            && !group.hasScheduledRounds();
    long rounds = group.schedule().rounds();
    windowsFullSince =
        !isStuck ? 0 : windowsFullSince == 0 || rounds > lastRounds ? now : windowsFullSince;
    lastRounds = rounds;
    if (isStuck && now - windowsFullSince >= WARN_MILLIS) {
      report(AgentGroup.windowsTooLarge(config.runtime()), true, now, false);
    }
    return isStuck;
  }

  private void gauge(int agent) {
    if (gauged.size() < MOST_NAMED_GAUGES && gauged.add(agent)) {
      AgentNames names = network.agentNames();
      metrics
          .addGroup(
              "agent",
              MetricNames.distinct(
                  names.name(agent), agent, IntStream.range(0, names.size()).mapToObj(names::name)))
          .gauge(
              "stalledMillis",
              () -> {
                Stall stall = stalls.get(agent);
                return stall == null ? 0 : lastCheck - stall.since();
              });
    }
  }

  private void warn(long now, int[] missing, boolean exhausted) {
    if (missing.length == 0) {
      return;
    }
    long round = group.round(missing[0]);
    String why =
        exhausted
            ? AgentGroup.stalled(network, config.runtime(), missing)
            : "Round "
                + round
                + " is waiting for samples of "
                + network.agentNames().describe(group.lacking(round))
                + ". If agents differ in rate or go silent, use --rounds arrival or --rounds"
                + " time:DURATION."
                + (round == 0
                    ? " A record that names no agent goes by its key, or else by its partition."
                    : "");
    report(why, exhausted, now, exhausted != warnedOfLimit);
    warnedOfLimit = exhausted;
  }

  private void report(String why, boolean isAtLimit, long now, boolean isNews) {
    if (isAtLimit && config.inputMode() == InputMode.BOUNDED) {
      throw new BadInputException(why);
    }
    stall = why;
    if (isNews || now - lastWarning >= WARN_AGAIN_MILLIS) {
      lastWarning = now;
      warnings.warn(why);
    }
  }
}
