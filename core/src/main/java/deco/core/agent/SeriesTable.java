package deco.core.agent;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.engine.LoggedSeries;
import deco.core.engine.SeriesCounts;
import deco.core.ensemble.SharedModel;
import deco.core.plan.SeriesConfig;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One agent's series: its own, and those with names. A named series begins with its first label,
 * and ends when it has had none for {@code series-expiry}. Both happen in rounds, so neither
 * depends on how the input is timed. A row of a series that is not kept gets the shared model
 * alone.
 *
 * <p>The heap decides only how many series are kept, and never their kind.
 */
final class SeriesTable {
  /**
   * The agent's time is the earliest of so many labels, so that a few wild times expire nothing.
   */
  private static final int RECENT = 8;

  private final SeriesConfig config;
  private final SeriesFactory factory;
  private final List<SharedModel> shared;
  private final Series own;

  /** The one that has learned longest ago comes first. */
  private final LinkedHashMap<String, Series> named = new LinkedHashMap<>();

  private final SeriesUsage usage = new SeriesUsage();

  /**
   * The series that will begin when a label that waits has its round, each with its likely kind.
   */
  private final Map<String, SeriesFactory.Kind> expected = new HashMap<>();

  private final SeriesUsage expectedUsage = new SeriesUsage();
  private final SeriesChanges unsaved = new SeriesChanges();
  private final SeriesChanges unpublished = new SeriesChanges();
  private final long[] recentTimes = new long[RECENT];
  private @Nullable Series others;

  private long labels;
  private long changes;
  private long expired;
  private long unkept;
  private long resets;

  SeriesTable(SeriesConfig config, SeriesFactory factory, List<SharedModel> shared) {
    this.config = config;
    this.factory = factory;
    this.shared = shared;
    own = factory.full().create(shared);
    Arrays.fill(recentTimes, Sample.NO_TIME);
  }

  Series own() {
    return own;
  }

  /**
   * Returns a row's series as its model sees it: a model without series has only the agent's own.
   */
  @Nullable String nameOf(Sample row) {
    return config.limit() == 0 ? null : row.series();
  }

  /** Returns a series, or null if it is not kept. */
  @Nullable Series find(@Nullable String name) {
    return name == null ? own : named.get(name);
  }

  /** Returns what stands for all series that are not kept. */
  Series others() {
    if (others == null) {
      others = factory.plain().create(shared);
    }
    return others;
  }

  /**
   * Returns the kind of the series that would come after these, or null if there is no room for it.
   */
  private SeriesFactory.@Nullable Kind next(SeriesUsage used) {
    SeriesFactory.Kind kind = factory.next(used.full());
    return used.count() < config.limit() && factory.admits(used.bytes() + kind.bytes())
        ? kind
        : null;
  }

  /** Notes that a label of a named series waits for its round. */
  void onQueued(String name) {
    if (!isKeptOrExpected(name)) {
      SeriesFactory.Kind kind = next(usage.plus(expectedUsage));
      if (kind == null) {
        return;
      }
      expected.put(name, kind);
      expectedUsage.add(kind.spec().isLight(), kind.bytes());
    }
    unpublished.mark(name);
  }

  private void stopExpecting(String name) {
    SeriesFactory.Kind kind = expected.isEmpty() ? null : expected.remove(name);
    if (kind != null) {
      expectedUsage.remove(kind.spec().isLight(), kind.bytes());
      unpublished.mark(name);
    }
  }

  boolean isKeptOrExpected(@Nullable String name) {
    return find(name) != null || expected.containsKey(name);
  }

  /** Returns a series that is kept, or a new one like one that is expected. */
  Series keptOrExpected(@Nullable String name) {
    Series series = find(name);
    return series != null ? series : requireNonNull(expected.get(name)).create(shared);
  }

  /** Returns the series of a labelled row whose round has come, and begins it if it is new. */
  Series forLabel(Sample row) {
    String name = nameOf(row);
    if (name == null) {
      return own;
    }
    Series series = named.get(name);
    if (series != null) {
      return series;
    }
    stopExpecting(name);
    SeriesFactory.Kind kind = next(usage);
    if (kind == null) {
      return others();
    }
    series = kind.create(shared);
    series.onSeen(row.time(), ++changes);
    add(name, series);
    return series;
  }

  private void add(String name, Series series) {
    named.put(name, series);
    stopExpecting(name);
    usage.add(series.isLight(), series.bytes());
    changed(name);
  }

  /**
   * Notes that a series has learned a row's label, and ends the series that have been silent for
   * too long.
   */
  @SuppressWarnings("ReferenceEquality") // There is one object for each series.
  void onLearned(Series series, Sample row) {
    recentTimes[(int) (labels++ % RECENT)] = row.time();
    // A time far ahead of the others would keep its series for good, and with it all later ones.
    long now = now();
    series.onSeen(
        now == Sample.NO_TIME ? row.time() : Math.min(row.time(), now + config.expiry()),
        ++changes);
    series.setLastLabel(row.label());
    resets += series.ensemble().takeResets();
    String name = nameOf(row);
    if (series == others) {
      unkept++;
    } else if (name != null) {
      named.remove(name);
      named.put(name, series);
      changed(name);
      if (series.countLabel()) {
        measure(series);
      }
    }
    if (!named.isEmpty()) {
      expire(now);
    }
  }

  /** If series have outgrown the heap, those that have learned longest ago end early. */
  private void measure(Series series) {
    usage.remove(series.isLight(), series.bytes());
    series.measure(series.bytes());
    usage.add(series.isLight(), series.bytes());
    while (!factory.holds(usage.bytes())) {
      end(named.keySet().iterator().next());
    }
  }

  private long now() {
    long now = Long.MAX_VALUE;
    for (long time : recentTimes) {
      now = Math.min(now, time);
    }
    return now;
  }

  private void expire(long now) {
    while (now != Sample.NO_TIME && !named.isEmpty()) {
      Map.Entry<String, Series> oldest = named.entrySet().iterator().next();
      long last = oldest.getValue().lastTime();
      if (last == Sample.NO_TIME || now - last <= config.expiry()) {
        return;
      }
      end(oldest.getKey());
    }
  }

  private void end(String name) {
    Series series = requireNonNull(named.remove(name));
    usage.remove(series.isLight(), series.bytes());
    expired++;
    changed(name);
  }

  private void changed(String name) {
    unsaved.mark(name);
    unpublished.mark(name);
  }

  SeriesCounts counts() {
    return new SeriesCounts(named.size(), expired, unkept, resets);
  }

  /** Returns the series that are kept, as those of this agent. */
  Stream<LoggedSeries> logs(int agent) {
    return Stream.concat(
        Stream.of(new LoggedSeries(agent, null, own.log())),
        named.entrySet().stream()
            .map(one -> new LoggedSeries(agent, one.getKey(), one.getValue().log())));
  }

  Set<String> names() {
    return named.keySet();
  }

  SeriesChanges unsaved() {
    return unsaved;
  }

  /** Returns the names whose models have changed or ended since the last call. */
  List<String> takeUnpublished() {
    return unpublished.take(
        () -> Stream.concat(named.keySet().stream(), expected.keySet().stream()));
  }

  /** Returns the saved form of a named series, or null if it is not kept. */
  byte @Nullable [] save(String name) {
    Series series = named.get(name);
    return series == null
        ? null
        : Binary.toBytes(
            out -> {
              out.writeBoolean(series.isLight());
              series.write(out);
            });
  }

  /** Restores a named series. When all are restored, call {@link #sort}. */
  void restore(String name, VersionedInput in) throws IOException {
    Series series = (in.readBoolean() ? factory.light() : factory.full()).create(shared);
    series.read(in);
    changes = Math.max(changes, series.learnedAt());
    add(name, series);
  }

  /** Fills a new series. */
  interface Content {
    void readInto(Series series) throws IOException;
  }

  /**
   * Takes over a series of an earlier job, if there is room. A light one stays light, and a full
   * one becomes light if this agent has enough of those. When all are there, call {@link
   * #sortByTime}.
   *
   * @param name null if it is now the agent's own
   */
  void adopt(@Nullable String name, boolean isLight, Content content) throws IOException {
    if (name == null) {
      if (config.limit() > 0 && !own.ensemble().time().hasBegun()) {
        content.readInto(own);
      }
      return;
    }
    SeriesFactory.Kind kind = isLight ? factory.light() : factory.next(usage.full());
    if (named.size() >= config.limit() || named.containsKey(name)) {
      return;
    }
    Series series = kind.create(shared);
    content.readInto(series);
    series.measure(kind.bytes());
    if (series.ensemble().time().hasBegun() && factory.admits(usage.bytes() + series.bytes())) {
      add(name, series);
    }
  }

  /** Puts the adopted series in the order of their last labels' times. */
  void sortByTime() {
    named.values().stream()
        .sorted(Comparator.comparingLong(Series::lastTime))
        .forEach(series -> series.onSeen(series.lastTime(), ++changes));
    sort();
  }

  /** Puts the restored series in the order in which they last learned. */
  void sort() {
    List<Map.Entry<String, Series>> all =
        named.entrySet().stream()
            .map(Map.Entry::copyOf)
            .sorted(Comparator.comparingLong(entry -> entry.getValue().learnedAt()))
            .toList();
    named.clear();
    all.forEach(entry -> named.put(entry.getKey(), entry.getValue()));
  }

  /** Writes all but the named series. */
  void write(DataOutput out) throws IOException {
    own.write(out);
    writeCounts(out);
  }

  /** Writes what follows the agent's own series. */
  void writeCounts(DataOutput out) throws IOException {
    out.writeBoolean(others != null);
    if (others != null) {
      others.write(out);
    }
    for (long time : recentTimes) {
      out.writeLong(time);
    }
    out.writeLong(labels);
    out.writeLong(changes);
    out.writeLong(expired);
    out.writeLong(unkept);
    out.writeLong(resets);
  }

  void read(VersionedInput in) throws IOException {
    own.read(in);
    readCounts(in);
  }

  void readCounts(VersionedInput in) throws IOException {
    if (in.version() < 3) {
      return;
    }
    if (in.readBoolean()) {
      others().read(in);
    }
    for (int i = 0; i < RECENT; i++) {
      recentTimes[i] = in.readLong();
    }
    labels = in.readLong();
    changes = in.readLong();
    expired = in.readLong();
    unkept = in.readLong();
    resets = in.readLong();
  }
}
