package deco.core.metrics;

import deco.core.engine.AgentModel;
import deco.core.engine.Forecasters;
import deco.core.linear.LinearModel;
import deco.core.metrics.Report.Observation;
import deco.core.plan.Network;
import deco.core.plan.Pipeline;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds up the agents' reports. Each agent's must come in its own order; the totals are then the
 * same to the last bit however the agents' reports interleave.
 */
public final class MetricsAggregator {
  private final Pipeline pipeline;
  private final Evaluator evaluator;
  private final RoundBarrier<AgentReport> milestones;
  private final RoundBarrier<Observation> observations;
  private final Totals[] latest;
  private final @Nullable AgentModel[] models;

  /** How many samples each of those models knows. The latest totals may be newer. */
  private final long[] known;

  private final List<Progress> history = new ArrayList<>();
  private final Map<Integer, byte[]> learned = new TreeMap<>();
  private final Map<Integer, Outcomes> outcomes = new TreeMap<>();
  private final Map<Integer, Report.SubtaskStatus> subtasks = new TreeMap<>();

  private @Nullable SiteStatus site;
  private @Nullable LinearModel mean;
  private boolean hasNewLearned;
  private long rejected;
  private long passedOver;
  private long wireBytes;

  public MetricsAggregator(Network network) {
    pipeline = network.pipeline();
    evaluator = new Evaluator(network);
    milestones = new RoundBarrier<>(network.size());
    observations = new RoundBarrier<>(network.size());
    latest = new Totals[network.size()];
    Arrays.fill(latest, Totals.ZERO);
    models = new AgentModel[network.size()];
    known = new long[network.size()];
  }

  /** Adds a report, and returns whether that added a milestone to the {@link #history}. */
  public boolean add(Report report) {
    if (report instanceof AgentReport agentReport) {
      return addAgentReport(agentReport);
    }
    if (report instanceof Observation seen) {
      List<Observation> round = observations.add(seen.round(), seen.agent(), seen);
      if (!round.isEmpty()) {
        evaluator.add(round);
      }
    } else if (report instanceof Report.SubtaskStatus status) {
      wireBytes += status.bytes();
      subtasks.put(status.subtask(), status);
    } else if (report instanceof SiteStatus status) {
      site = status;
    } else if (report instanceof Report.Refusal refusal && !refusal.isTooOld()) {
      passedOver += refusal.rejection().isPassedOver() ? 1 : 0;
      rejected += refusal.rejection().isPassedOver() ? 0 : 1;
    }
    return false;
  }

  private boolean addAgentReport(AgentReport report) {
    latest[report.agent()] = report.totals();
    if (report.learned() != null) {
      learned.put(report.agent(), report.learned());
      hasNewLearned = true;
    }
    if (report.outcomes() != null) {
      outcomes.put(report.agent(), report.outcomes());
    }
    if (report.model() != null) {
      models[report.agent()] = report.model().after(models[report.agent()]);
      known[report.agent()] = report.totals().samples() + report.previewed();
      mean = null;
    }
    List<AgentReport> all =
        report.milestone()
            ? milestones.add(report.totals().rounds(), report.agent(), report)
            : List.of();
    return !all.isEmpty()
        && history.add(
            evaluator.progress(Totals.sum(all.stream().map(AgentReport::totals).toList())));
  }

  /** Ends the history with the current totals, and returns whether that added to it. */
  public boolean close() {
    Progress now = now();
    return (history.isEmpty() || !history.get(history.size() - 1).equals(now)) && history.add(now);
  }

  /** Returns the sum of what each agent last reported. */
  public Progress now() {
    return evaluator.progress(Totals.sum(agents()));
  }

  /** Returns the progress at each milestone so far. */
  public List<Progress> history() {
    return Collections.unmodifiableList(history);
  }

  /** Returns what each agent last reported. */
  public List<Totals> agents() {
    return List.of(latest);
  }

  /** Returns each agent's latest model, or an empty list while some agent has reported none. */
  public List<AgentModel> models() {
    List<AgentModel> known = Arrays.stream(models).filter(Objects::nonNull).toList();
    return known.size() == models.length ? known : List.of();
  }

  /** Returns how many samples the {@link #models} know, with those that wait for their rounds. */
  public long knownSamples() {
    return Arrays.stream(known).sum();
  }

  /**
   * Returns the network's model: the mean of the agents' {@link #models}, of which there must be
   * some.
   */
  public LinearModel meanModel() {
    if (mean == null) {
      mean = LinearModel.mean(models().stream().map(AgentModel::shared).toList());
    }
    return mean;
  }

  /**
   * Returns what each agent last reported to have learned. The list is empty while some agent has
   * not, and if none has since the last call.
   */
  public List<byte[]> takeLearned() {
    if (!hasNewLearned || learned.size() < latest.length) {
      return List.of();
    }
    hasNewLearned = false;
    return List.copyOf(learned.values());
  }

  /** Opens the {@link #models}, of which there must be some. */
  public Forecasters forecasters() {
    return new Forecasters(pipeline.predictor(), pipeline.engine(), meanModel(), models());
  }

  /** Returns the outcomes that agents last reported with their models. */
  public List<Outcomes> outcomes() {
    return List.copyOf(outcomes.values());
  }

  /** Returns how many samples wait for their rounds. */
  public long waiting() {
    return subtasks.values().stream().mapToLong(Report.SubtaskStatus::waiting).sum();
  }

  /** Returns why the rounds cannot go on, if some subtask has said. */
  public Optional<String> stall() {
    return subtasks.values().stream()
        .map(Report.SubtaskStatus::stall)
        .filter(stall -> !stall.isEmpty())
        .findFirst();
  }

  /** Returns what each subtask last said of itself. */
  public List<Report.SubtaskStatus> subtasks() {
    return List.copyOf(subtasks.values());
  }

  /** Returns how the exchange with other sites is doing, if there is one. */
  public Optional<SiteStatus> site() {
    return Optional.ofNullable(site);
  }

  public long rejected() {
    return rejected;
  }

  /** Returns how many deletes and tombstones there were. */
  public long passedOver() {
    return passedOver;
  }

  /** Returns the bytes of gossip that crossed between subtasks. */
  public long wireBytes() {
    return wireBytes;
  }

  /** Writes all but the models, which agents report again. */
  public void write(DataOutput out) throws IOException {
    out.writeLong(rejected);
    out.writeLong(wireBytes);
    now().write(out);
    Binary.writeList(out, history, (to, progress) -> progress.write(to));
    Binary.writeList(
        out,
        Stream.<Report>concat(milestones.pending(), observations.pending()).toList(),
        Report::write);
    for (Totals totals : latest) {
      totals.write(out);
    }
    out.writeLong(passedOver);
  }

  /** Restores a new aggregator. */
  public void read(VersionedInput in) throws IOException {
    rejected = in.readLong();
    wireBytes = in.readLong();
    evaluator.resume(Progress.read(in));
    history.addAll(Binary.readList(in.readInt(), () -> Progress.read(in)));
    Binary.readList(in.readInt(), () -> Report.read(in, in.version())).forEach(this::add);
    for (int agent = 0; agent < latest.length; agent++) {
      latest[agent] = Totals.read(in, in.version());
    }
    passedOver = in.version() == 1 ? 0 : in.readLong();
  }

  /** Gathers one report from each agent for a round, and hands them over in the agents' order. */
  private static final class RoundBarrier<T extends Report> {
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
}
