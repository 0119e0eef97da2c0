package deco.core.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.plan.Network;
import deco.core.plan.SeriesNames;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Joins rows with labels that come later, or earlier, by agent and id: the setting {@code
 * label-wait}. A row is predicted when it comes, and is queued for a round when it has its label.
 *
 * <p>An id is remembered until its wait is over, so that a second label is refused. An id whose row
 * got no label is remembered for one more wait, so that a label that is too late is refused at
 * once.
 *
 * <p>Under {@code default-label}, the rows without labels are known only when their waits are over.
 * Learning the others sooner would show the learner runs of one class, so they can be held as long.
 */
public final class LabelJoin {
  private final Network network;
  private final AgentGroup group;
  private final WaitingRecord.Store store;
  private final Consumer<Rejection> rejections;
  private final long wait;
  private final SeriesNames names;

  public LabelJoin(
      Network network,
      AgentGroup group,
      WaitingRecord.Store store,
      Consumer<Rejection> rejections) {
    this.network = network;
    this.group = group;
    this.store = store;
    this.rejections = rejections;
    wait = network.time().labelWait();
    names = SeriesNames.of(network.schema());
  }

  /** Takes any sample that fits the schema. The watermark may be {@link Sample#NO_TIME}. */
  public void offer(Sample sample, long watermark) {
    Object id = sample.id();
    if (id == null) {
      group.offer(sample);
      return;
    }
    String key = keyOf(sample, id.toString());
    WaitingRecord entry = store.get(sample.agent(), key);
    if (entry != null
        && sample.time() > entry.deadline()
        && entry.stage()
            == (sample.isLabelled() ? WaitingRecord.Stage.ROW : WaitingRecord.Stage.LABEL)) {
      // Its partner comes too late, though the watermark has not yet said so.
      expire(sample.agent(), key, entry.deadline(), false);
      entry = store.get(sample.agent(), key);
    }
    if (!sample.isLabelled()) {
      takeRow(sample, key, entry, watermark);
    } else if (entry == null && !sample.isLabelOnly()) {
      group.offer(sample);
    } else {
      takeLabel(sample, key, entry, watermark);
    }
  }

  /**
   * One agent may keep several names, whose ids need not differ. The first to use an id is kept
   * under that id, where a label without a name finds it. Any other is kept under its name and the
   * id.
   */
  private String keyOf(Sample sample, String id) {
    String owner = ownerOf(sample);
    if (owner == null) {
      return id;
    }
    String own = "\0" + SeriesNames.join(List.of(owner, id));
    if (store.get(sample.agent(), own) != null) {
      return own;
    }
    WaitingRecord first = store.get(sample.agent(), id);
    String other = first == null ? null : ownerOf(first.sample());
    return other == null || other.equals(owner) ? id : own;
  }

  /**
   * Returns the name in a record's agent column, or null if it has none or the agent keeps no
   * other.
   */
  private @Nullable String ownerOf(@Nullable Sample sample) {
    return sample == null
            || !names.columns().takesNewAgents()
            || (sample.isLabelOnly() && sample.series() == null)
        ? null
        : names.agentName(sample.agent(), sample.series());
  }

  /** Returns the entry that remembers an id after its row has stopped waiting. */
  private WaitingRecord ended(WaitingRecord.Stage stage, long deadline, Sample row) {
    String owner = ownerOf(row);
    return new WaitingRecord(
        stage,
        deadline,
        owner == null
            ? null
            : Sample.labelOnly(row.agent(), 0).withSeries(SeriesNames.join(List.of(owner))),
        null);
  }

  private void takeRow(Sample row, String id, @Nullable WaitingRecord entry, long watermark) {
    if (entry != null
        && (entry.stage() == WaitingRecord.Stage.ROW
            || entry.stage() == WaitingRecord.Stage.HELD
            || entry.stage() == WaitingRecord.Stage.JOINED)) {
      reject(row, "a record with this id has already come within label-wait");
      return;
    }
    Agent agent = group.agent(row.agent());
    ServedPrediction served = agent.serve(row);
    if (entry != null && entry.stage() == WaitingRecord.Stage.LABEL) {
      long deadline = network.time().holdsLabels() ? deadline(row, watermark) : entry.deadline();
      store.setTimer(row.agent(), id, deadline);
      join(
          id,
          new WaitingRecord(WaitingRecord.Stage.ROW, deadline, row, served),
          requireNonNull(entry.sample()),
          watermark);
    } else {
      agent.metrics().count(Totals.Sum.AWAITING, 1);
      start(
          row.agent(),
          id,
          new WaitingRecord(WaitingRecord.Stage.ROW, deadline(row, watermark), row, served));
    }
  }

  private void takeLabel(Sample label, String id, @Nullable WaitingRecord entry, long watermark) {
    if (entry == null) {
      start(
          label.agent(),
          id,
          new WaitingRecord(WaitingRecord.Stage.LABEL, deadline(label, watermark), label, null));
    } else if (entry.stage() == WaitingRecord.Stage.ROW) {
      group.agent(label.agent()).metrics().count(Totals.Sum.AWAITING, -1);
      join(id, entry, label, watermark);
    } else {
      reject(
          label,
          entry.stage() == WaitingRecord.Stage.EXPIRED
              ? "the label came after its record's label-wait had expired"
              : "the label is repeated: one with this id has already come");
    }
  }

  /** Without any event time, an entry waits until the input ends. */
  private long deadline(Sample sample, long watermark) {
    long now = Math.max(sample.time(), watermark);
    return now == Sample.NO_TIME ? Long.MAX_VALUE - 1 : now + wait;
  }

  private void start(int agent, String id, WaitingRecord entry) {
    store.put(agent, id, entry);
    store.setTimer(agent, id, entry.deadline());
  }

  private void join(String id, WaitingRecord entry, Sample label, long watermark) {
    Sample row = requireNonNull(entry.sample()).withLabel(label.label());
    long deadline = entry.deadline();
    if (network.time().holdsLabels()) {
      store.put(
          row.agent(),
          id,
          new WaitingRecord(WaitingRecord.Stage.HELD, deadline, row, entry.served()));
    } else {
      long time = Math.max(Math.max(row.time(), label.time()), watermark + 1);
      group.enqueue(new QueuedSample(row, entry.served(), time));
      store.put(row.agent(), id, ended(WaitingRecord.Stage.JOINED, deadline, row));
    }
  }

  /**
   * Handles a timer.
   *
   * @param isEnd whether the input has ended, so that nothing needs to be remembered
   */
  public void expire(int agent, String id, long time, boolean isEnd) {
    WaitingRecord entry = store.get(agent, id);
    if (entry == null || entry.deadline() != time) {
      return;
    }
    if (entry.stage() == WaitingRecord.Stage.ROW && !isEnd) {
      start(
          agent,
          id,
          ended(WaitingRecord.Stage.EXPIRED, time + wait, requireNonNull(entry.sample())));
    } else {
      store.remove(agent, id);
    }
    if (entry.stage() == WaitingRecord.Stage.LABEL) {
      reject(
          requireNonNull(entry.sample()),
          "the label expired: no record with this id came within label-wait of it");
    } else if (entry.stage() == WaitingRecord.Stage.HELD) {
      group.enqueue(new QueuedSample(requireNonNull(entry.sample()), entry.served(), time));
    } else if (entry.stage() == WaitingRecord.Stage.ROW) {
      AgentMetrics metrics = group.agent(agent).metrics();
      metrics.count(Totals.Sum.AWAITING, -1);
      metrics.count(Totals.Sum.EXPIRED, 1);
      if (!Double.isNaN(network.time().defaultLabel())) {
        group.enqueue(
            new QueuedSample(
                requireNonNull(entry.sample()).withLabel(network.time().defaultLabel()),
                entry.served(),
                time));
      }
    }
  }

  private void reject(Sample sample, String reason) {
    String owner = ownerOf(sample);
    String agent =
        owner != null
            ? "agent " + Texts.quote(owner) + ", "
            : names.columns().takesNewAgents()
                ? ""
                : network.agentNames().describe(sample.agent()) + ", ";
    String place = agent + "id " + Texts.quote(String.valueOf(sample.id()));
    rejections.accept(new Rejection(place, reason, sample.toString().getBytes(UTF_8)));
  }
}
