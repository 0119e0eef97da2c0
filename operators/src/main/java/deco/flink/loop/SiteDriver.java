package deco.flink.loop;

import static java.util.Objects.requireNonNull;

import deco.core.agent.AgentGroup;
import deco.core.metrics.SiteStatus;
import deco.core.plan.Network;
import deco.core.sites.PeerOffsets;
import deco.core.sites.SiteExchange;
import deco.core.sites.SiteHost;
import deco.core.sites.SiteMemory;
import deco.core.sites.SiteSums;
import deco.flink.metrics.EventCounter;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.metrics.MetricGroup;
import org.jspecify.annotations.Nullable;

/**
 * One subtask's part in a site's exchange. The first subtask has the {@link SiteExchange}. When
 * that wants the site's sums, it gathers each subtask's share over the loop, and it sends all of
 * them the offsets that result. It also publishes how the exchange is doing.
 */
final class SiteDriver implements AutoCloseable {
  private static final long STATUS_MILLIS = 1_000;

  private final Subtask task;
  private final AgentGroup group;
  private final Outbox outbox;
  private final Runnable onChange;
  private final SiteHost host = SiteHost.system();

  /** The other subtasks' latest shares, and which of them have yet to answer. */
  private final Map<Integer, Packet.Sums> shares = new TreeMap<>();

  private final BitSet awaited = new BitSet();
  private @Nullable SiteSums own;
  private @Nullable SiteExchange exchange;
  private final Map<String, SiteStatus.Peer> peers = new ConcurrentHashMap<>();
  private volatile SiteStatus status = new SiteStatus("", 0, 0, 0, List.of(), List.of());
  private long nextStatus;
  private boolean hasEnded;

  /** {@code onChange} is called when the agents' models have changed. */
  SiteDriver(Subtask task, AgentGroup group, Outbox outbox, Runnable onChange) {
    this.task = task;
    this.group = group;
    this.outbox = outbox;
    this.onChange = onChange;
  }

  void start(Network network, SiteMemory memory) {
    if (task.index() == 0) {
      MetricGroup metrics = task.metrics();
      metrics.gauge("exchangeSentBytes", () -> status.sentBytes());
      metrics.gauge("exchangeReceivedBytes", () -> status.receivedBytes());
      metrics.gauge("exchangeRefused", () -> status.refused());
      metrics.gauge("sampleBytes", () -> status.sampleBytes());
      exchange =
          new SiteExchange(
              requireNonNull(task.config().transfer().site()),
              network,
              memory,
              EventCounter.register(metrics, "exchangeWarnings")::warn,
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
    } else if (task.index() > 0) {
      sendShare(false);
    }
    advance();
  }

  private void adopt(PeerOffsets offsets) {
    group.adopt(offsets);
    onChange.run();
  }

  private void sendShare(boolean isLast) {
    long bytes = task.channel().sampleBytes();
    outbox.tellFirst(key -> new Packet.Sums(key, task.index(), isLast, bytes, group.siteSums()));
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
      awaited.set(1, task.parallelism());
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
    return task.channel().sampleBytes()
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
      publish(exchange.status());
    }
    return true;
  }

  private void publish(SiteStatus now) {
    status = now;
    for (SiteStatus.Peer peer : now.peers()) {
      String name = peer.site();
      if (peers.put(name, peer) == null) {
        String label = MetricNames.distinct(name, peers.size(), peers.keySet().stream());
        MetricGroup metrics = task.metrics().addGroup("peer", label);
        metrics.gauge("silentMillis", () -> silentMillis(peers.getOrDefault(name, peer)));
        metrics.gauge("receivedBytes", () -> peers.getOrDefault(name, peer).receivedBytes());
      }
    }
    task.reports().accept(now);
  }

  private static long silentMillis(SiteStatus.Peer peer) {
    return peer.lastContact() == 0 ? -1 : System.currentTimeMillis() - peer.lastContact();
  }

  /** Says that the agents have played their last round. The loop is still open. */
  void end() {
    if (!hasEnded && task.index() > 0) {
      sendShare(true);
    }
    hasEnded = true;
  }

  /** Publishes the last sums, once all loops have ended. */
  void finish() throws InterruptedException {
    if (exchange != null && hasEnded) {
      publish(exchange.finish(total(group.siteSums()), sampleBytes()));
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
