package deco.core.metrics;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Gathers one report from each agent for a round, and hands them over in the agents' order. */
final class RoundBarrier<T extends Report> {
  private final int agents;
  private final Map<Long, TreeMap<Integer, T>> open = new TreeMap<>();

  RoundBarrier(int agents) {
    this.agents = agents;
  }

  /** Returns all reports of the round if this was the last; otherwise an empty list. */
  List<T> add(long round, int agent, T report) {
    TreeMap<Integer, T> present = open.computeIfAbsent(round, unused -> new TreeMap<>());
    present.put(agent, report);
    if (present.size() < agents) {
      return List.of();
    }
    open.remove(round);
    return new ArrayList<>(present.values());
  }

  /** Returns the reports of rounds that some agent has yet to report. */
  Stream<T> pending() {
    return open.values().stream().flatMap(present -> present.values().stream());
  }
}
