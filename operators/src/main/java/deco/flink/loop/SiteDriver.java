package deco.flink.loop;

import static java.util.Objects.requireNonNull;

import deco.core.agent.AgentGroup;
import deco.core.metrics.Report;
import deco.core.plan.Network;
import deco.core.sites.PeerOffsets;
import deco.core.sites.SiteConfig;
import deco.core.sites.SiteExchange;
import deco.core.sites.SiteHost;
import deco.core.sites.SiteMemory;
import deco.core.sites.SiteSums;
import deco.flink.metrics.EventCounter;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.metrics.MetricGroup;
import org.jspecify.annotations.Nullable;

/**
 * One subtask's part in a site's exchange. The first subtask has the {@link SiteExchange}. When
 * that wants the site's sums, it gathers each subtask's share over the loop, and it sends all of
 * them the offsets that result.
 */
final class SiteDriver implements AutoCloseable {
  private static final long STATUS_MILLIS = 1_000;

  private final SiteConfig config;
  private final AgentGroup group;
  private final Outbox outbox;
  private final FeedbackChannel channel;
  private final int index;
  private final int parallelism;
  private final Runnable onChange;
  private final SiteHost host = SiteHost.system();

  /** The other subtasks' latest shares, and which of them have yet to answer. */
  private final Map<Integer, Packet.Sums> shares = new TreeMap<>();

  private final BitSet awaited = new BitSet();
  private @Nullable SiteSums own;
  private @Nullable SiteExchange exchange;
  private @Nullable SiteMetrics metrics;
  private long nextStatus;
  private boolean hasEnded;

  /** {@code onChange} is called when the agents' models have changed. */
  SiteDriver(
      SiteConfig config,
      AgentGroup group,
      Outbox outbox,
      FeedbackChannel channel,
      TaskInfo task,
      Runnable onChange) {
    this.config = config;
    this.group = group;
    this.outbox = outbox;
    this.channel = channel;
    this.onChange = onChange;
    index = task.getIndexOfThisSubtask();
    parallelism = task.getNumberOfParallelSubtasks();
  }

  void start(Network network, SiteMemory memory, MetricGroup flink, Consumer<Report> reports) {
    if (index == 0) {
      metrics = new SiteMetrics(flink, reports);
      exchange =
          new SiteExchange(
              config,
              network,
              memory,
              EventCounter.register(flink, "exchangeWarnings")::warn,
              () -> outbox.tellFirst(Packet.SumsWanted::new),
              host);
    }
  }

  void receive(Packet.OfSite packet) {
    if (packet instanceof Packet.Offsets offsets) {
      adopt(offsets.offsets());
    } else if (packet instanceof Packet.Sums share) {
      shares.put(share.subtask(), share);
      awaited.clear(share.subtask());
    } else if (index > 0) {
      sendShare(false);
    }
    advance();
  }

  private void adopt(PeerOffsets offsets) {
    group.adopt(offsets);
    onChange.run();
  }

  private void sendShare(boolean isLast) {
    outbox.tellFirst(
        key -> new Packet.Sums(key, index, isLast, channel.sampleBytes(), group.siteSums()));
  }

  /** Does what the exchange has ready or wants. */
  void advance() {
    if (exchange == null || hasEnded) {
      return;
    }
    PeerOffsets offsets = exchange.takeOffsets();
    if (offsets != null) {
      outbox.tellOthers(key -> new Packet.Offsets(key, offsets));
      adopt(offsets);
    }
    long now = host.clock().getAsLong();
    if (own == null && exchange.wantsSums(now, group.roundsPlayed())) {
      outbox.tellOthers(Packet.SumsWanted::new);
      awaited.set(1, parallelism);
      shares.values().stream()
          .filter(Packet.Sums::isLast)
          .forEach(share -> awaited.clear(share.subtask()));
      own = group.siteSums();
    }
    if (own != null && awaited.isEmpty()) {
      exchange.offer(total(own), sampleBytes(), now, group.roundsPlayed());
      own = null;
    }
  }

  private SiteSums total(SiteSums first) {
    return shares.values().stream().map(Packet.Sums::sums).reduce(first, SiteSums::plus);
  }

  private long sampleBytes() {
    return channel.sampleBytes()
        + shares.values().stream().mapToLong(Packet.Sums::sampleBytes).sum();
  }

  /** Does what is due by the clock, and returns whether the clock is needed. */
  boolean tick(long now) {
    advance();
    if (exchange == null || hasEnded) {
      return false;
    }
    if (now >= nextStatus) {
      nextStatus = now + STATUS_MILLIS;
      requireNonNull(metrics).publish(exchange.status());
    }
    return true;
  }

  /** Says that the agents have played their last round. The loop is still open. */
  void end() {
    if (!hasEnded && index > 0) {
      sendShare(true);
    }
    hasEnded = true;
  }

  /** Publishes the last sums, once all loops have ended. */
  void finish() throws InterruptedException {
    if (exchange != null && hasEnded) {
      requireNonNull(metrics).publish(exchange.finish(total(group.siteSums()), sampleBytes()));
    }
  }

  /** Returns what to save, which only the first subtask has. */
  @Nullable SiteMemory memory() {
    return exchange == null ? null : exchange.memory();
  }

  @Override
  public void close() {
    if (exchange != null) {
      exchange.close();
    }
  }
}
