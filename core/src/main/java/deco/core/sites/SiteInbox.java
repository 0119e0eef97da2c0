package deco.core.sites;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.metrics.SiteStatus;
import deco.core.plan.Network;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes the records of all topics, keeps what each peer has published, and counts and reports what
 * it refuses. Safe to share between threads.
 */
public final class SiteInbox implements Transport.Listener {
  public static final int MOST_PEERS = 1000;
  private static final int MOST_WARNINGS = 1000;

  /** A peer's sums, as of one of its messages. */
  record Heard(long epoch, long sequence, long contact, SiteSums sums) {}

  private static final class Peer {
    final PeerTracker tracker;
    String origin = "";
    boolean isNews;
    long contact;
    long bytes;
    long refused;
    String problem = "";
    boolean isOverdue;

    Peer(SiteLayout layout) {
      tracker = new PeerTracker(layout);
    }
  }

  private final SitePublisher own;
  private final LongSupplier clock;
  private final Consumer<String> warnings;
  private final Runnable onNews;
  private final Map<String, Peer> peers = new TreeMap<>();
  private final Set<String> caughtUp = new HashSet<>();
  private final Map<String, String> troubles = new TreeMap<>();
  private final Set<String> warned = new HashSet<>();
  private volatile boolean hasNews;
  private long refused;

  /**
   * {@code own} publishes for this site, and {@code onNews} is called when a peer has said
   * something new.
   */
  public SiteInbox(
      SitePublisher own, LongSupplier clock, Consumer<String> warnings, Runnable onNews) {
    this.own = own;
    this.clock = clock;
    this.warnings = warnings;
    this.onNews = onNews;
  }

  Network network() {
    return own.network;
  }

  @Override
  public synchronized void onRecord(String origin, long offset, byte[] value) {
    boolean isLive = caughtUp.contains(origin);
    try {
      ExchangeRecord record = ExchangeRecord.parse(value);
      if (!record.site().equals(own.name)) {
        accept(record, value.length, origin, isLive);
      } else if (record.epoch() != own.epoch && isLive && record.sent() > own.started) {
        own.publishWholeUntil(clock.getAsLong() + PeerTracker.patience(record.silence()));
        throw new BadInputException(
            "two live sites have this name: this job and another. Give each its own --site");
      }
    } catch (BadInputException e) {
      Optional<String> site = ExchangeRecord.siteOf(value);
      String why = String.valueOf(e.getMessage());
      refused++;
      Peer peer = site.map(peers::get).orElse(null);
      if (peer != null) {
        peer.refused++;
        peer.problem = why;
      }
      if (warned.size() < MOST_WARNINGS && warned.add(site.orElse(origin) + why)) {
        warnings.accept(
            "Refused a message "
                + site.map(named -> "of the site " + Texts.quote(named) + " ").orElse("")
                + "at offset "
                + offset
                + " of "
                + origin
                + ": "
                + why
                + ".");
      }
    }
  }

  private void accept(ExchangeRecord record, int bytes, String origin, boolean isLive) {
    if (peers.size() >= MOST_PEERS && !peers.containsKey(record.site())) {
      throw new BadInputException("there are already " + MOST_PEERS + " peers");
    }
    Peer peer = peers.computeIfAbsent(record.site(), unused -> new Peer(own.layout));
    peer.bytes += bytes;
    if (peer.tracker.accept(record, isLive)) {
      peer.origin = origin;
      peer.isNews = true;
      peer.problem = "";
      peer.isOverdue = false;
      peer.contact = isLive ? clock.getAsLong() : Math.min(clock.getAsLong(), record.sent());
      if (isLive) {
        announce();
      }
    }
  }

  private void announce() {
    hasNews = true;
    onNews.run();
  }

  @Override
  public synchronized void onCaughtUp(String origin) {
    caughtUp.add(origin);
    announce();
  }

  @Override
  public synchronized void onTrouble(String origin, @Nullable String why) {
    if (why == null) {
      troubles.remove(origin);
    } else if (troubles.put(origin, why) == null) {
      warnings.accept(why + ". This site goes on learning, and keeps trying.");
    }
  }

  @Override
  public synchronized void onWarning(String text) {
    if (warned.add(text)) {
      warnings.accept(text);
    }
  }

  /** Returns whether each of some origins has been read to its end, or has failed. */
  public synchronized boolean hasTried(List<String> origins) {
    return origins.stream()
        .allMatch(origin -> caughtUp.contains(origin) || troubles.containsKey(origin));
  }

  boolean hasNews() {
    return hasNews;
  }

  /**
   * Returns what peers have said since the last call. The history of a topic counts only once it
   * has been read to its end.
   */
  synchronized Map<String, Heard> takeNews() {
    hasNews = false;
    Map<String, Heard> news = new TreeMap<>();
    peers.forEach(
        (site, peer) -> {
          if (peer.isNews && caughtUp.contains(peer.origin)) {
            peer.isNews = false;
            ExchangeRecord last = peer.tracker.last();
            SiteSums sums = peer.tracker.state().sums();
            news.put(site, new Heard(last.epoch(), last.sequence(), peer.contact, sums));
          }
        });
    return news;
  }

  /**
   * Returns the state of the exchange, and warns once of each peer that has fallen silent. Peers
   * that only the memory has are listed too.
   */
  synchronized SiteStatus status(SiteMemory memory, long sentBytes, long sampleBytes) {
    Map<String, SiteStatus.Peer> listed = new TreeMap<>();
    for (Map.Entry<String, SiteMemory.Known> known : memory.peers().entrySet()) {
      String site = known.getKey();
      Heard heard = known.getValue().heard();
      listed.put(
          site, new SiteStatus.Peer(site, heard.contact(), heard.sums().samples(), 0, 0, ""));
    }
    peers.forEach(
        (site, peer) -> {
          SiteStatus.Peer known = listed.get(site);
          long contact = known == null ? peer.contact : Math.max(peer.contact, known.lastContact());
          long samples = known == null ? 0 : known.samples();
          listed.put(
              site,
              new SiteStatus.Peer(site, contact, samples, peer.bytes, peer.refused, peer.problem));
          long silent = clock.getAsLong() - peer.contact;
          if (peer.contact > 0
              && !peer.isOverdue
              && caughtUp.contains(peer.origin)
              && silent > PeerTracker.patience(peer.tracker.last().silence())) {
            peer.isOverdue = true;
            warnings.accept(
                "The site "
                    + Texts.quote(site)
                    + " has not been heard for "
                    + Texts.count(silent / 1000)
                    + " s. What it had learned is kept.");
          }
        });
    return new SiteStatus(
        own.name,
        sentBytes,
        sampleBytes,
        refused,
        List.copyOf(listed.values()),
        List.copyOf(troubles.values()));
  }
}
