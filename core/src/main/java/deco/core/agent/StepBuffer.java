package deco.core.agent;

import deco.core.Sample;
import deco.core.engine.Series;
import deco.core.engine.SeriesTable;
import deco.core.engine.Steps;
import deco.core.plan.TimeConfig;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The windows under {@code aggregate}. A step waits in the window of its end, and the engine hears
 * nothing of it before. Rows that come later form a second sample, which the engine merges.
 */
final class StepBuffer implements Windows {
  private final int agent;
  private final Steps steps;
  private final TimeConfig time;
  private final SeriesTable<?> table;
  private final TreeMap<Long, Map<Steps.Key, Sample>> windows = new TreeMap<>();
  private int size;
  private long bytes;

  StepBuffer(int agent, Steps steps, TimeConfig time, SeriesTable<?> table) {
    this.agent = agent;
    this.steps = steps;
    this.time = time;
    this.table = table;
  }

  @Override
  public int add(QueuedSample sample, long firstOpen) {
    long window = time.windowOf(steps.end(sample.sample()));
    addTo(Math.max(window, firstOpen), sample);
    return window < firstOpen ? 1 : 0;
  }

  private void addTo(long window, QueuedSample row) {
    Map<Steps.Key, Sample> open = windows.computeIfAbsent(window, unused -> new LinkedHashMap<>());
    int before = open.size();
    Sample step = steps.add(row.sample(), open);
    if (open.size() > before) {
      size++;
      bytes += new QueuedSample(step).bytes();
    }
  }

  @Override
  public Set<Long> occupied(long from, long to) {
    return windows.subMap(from, to).keySet();
  }

  @Override
  public List<QueuedSample> take(long window) {
    List<Sample> ended = List.copyOf(windows.getOrDefault(window, Map.of()).values());
    windows.remove(window);
    size -= ended.size();
    ended.forEach(step -> bytes -= new QueuedSample(step).bytes());
    List<Sample> before = new ArrayList<>();
    addLast(null, before);
    table.names().forEach(name -> addLast(name, before));
    return steps.complete(ended, before, (window + 1) * time.window() - 1).stream()
        .map(
            step ->
                step.weight() == 0
                    ? QueuedSample.filler(step.withWeight(1))
                    : new QueuedSample(step))
        .toList();
  }

  /** The engine may put off learning a series' last step, which its log has all the same. */
  private void addLast(@Nullable String name, List<Sample> before) {
    Series series = table.keptOrExpected(name);
    long last = Math.max(series.time().time(), series.log().lastTime());
    if (last != Sample.NO_TIME) {
      Sample row =
          Sample.labelOnly(agent, 0).withTime(last).withUtcOffset(series.time().utcOffset());
      before.add(name == null ? row : row.withSeries(name));
    }
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public long bytes() {
    return bytes;
  }

  @Override
  public void write(DataOutput out) throws IOException {
    out.writeByte(0);
    out.writeInt(windows.size());
    for (Map.Entry<Long, Map<Steps.Key, Sample>> window : windows.entrySet()) {
      out.writeLong(window.getKey());
      QueuedSample.writeAll(
          out, window.getValue().values().stream().map(QueuedSample::new).toList());
    }
  }

  @Override
  public void read(VersionedInput in) throws IOException {
    WindowBuffer.readWindows(in, new ArrayList<>())
        .forEach((window, saved) -> saved.forEach(step -> addTo(window, step)));
  }
}
