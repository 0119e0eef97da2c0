package deco.core.sites;

import deco.core.linear.ColumnMoments;
import deco.core.linear.FeatureScaler;
import deco.core.plan.Network;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a site knows of its peers, and the offsets that follow. It is saved with the agents, so that
 * a restored site needs no peer's broker. It is never changed.
 *
 * @param offsets what the agents add to their sums, or null while no peer has learned anything
 */
public record SiteMemory(
    String site, Map<String, SiteMemory.Known> peers, @Nullable PeerOffsets offsets) {
  /** A peer's sums, and this site's when they were heard. */
  record Known(SiteInbox.Heard heard, SiteSums own) {}

  /** Returns the memory of a site that has heard nobody. */
  public static SiteMemory empty(String site) {
    return new SiteMemory(site, Map.of(), null);
  }

  /**
   * Returns the memory with the inbox's news, given the site's sums now and its moments as
   * published.
   */
  public SiteMemory merge(SiteInbox inbox, SiteSums own, ColumnMoments published) {
    Map<String, Known> next = new TreeMap<>(peers);
    inbox
        .takeNews()
        .forEach(
            (name, heard) -> {
              Known before = peers.get(name);
              // After a restore the topics are read again, and what was heard before is no news.
              if (before == null
                  || (before.heard.epoch() == heard.epoch()
                      ? before.heard.sequence() < heard.sequence()
                      : before.heard.contact() <= heard.contact())) {
                next.put(name, new Known(heard, own));
              }
            });
    boolean isAlone =
        offsets == null
            && next.values().stream().allMatch(peer -> peer.heard.sums().evidence() == 0);
    return new SiteMemory(
        site, next, isAlone ? null : offsets(next, own, published, inbox.network()));
  }

  private PeerOffsets offsets(
      Map<String, Known> known, SiteSums own, ColumnMoments published, Network network) {
    Map<String, ColumnMoments> moments = new TreeMap<>(Map.of(site, published));
    known.forEach((name, peer) -> moments.put(name, peer.heard.sums().moments()));
    SumTable table = OffsetRule.ofSums(own, known.values());
    double[] totals = OffsetRule.ofTotals(own, known.values());
    FeatureScaler scaler = ColumnMoments.commonScaler(List.copyOf(moments.values()));
    List<SiteSums> news = new ArrayList<>();
    known.forEach(
        (name, peer) -> {
          Known before = peers.get(name);
          if (before == null || before.heard.sums().samples() != peer.heard.sums().samples()) {
            news.add(peer.heard.sums());
          }
        });
    return new PeerOffsets(
        table,
        totals,
        new CommonScaler(scaler, moments.values().stream().mapToDouble(ColumnMoments::rows).sum()),
        PeerEffects.of(network, table, totals, scaler, own, offsets, news),
        known.values().stream()
            .map(peer -> peer.heard.sums().pooled())
            .reduce(new double[0], SiteSums::plus));
  }

  public void write(DataOutput out) throws IOException {
    Binary.writeText(out, site);
    if (offsets == null) {
      out.writeByte(0);
    } else {
      offsets.write(out);
    }
    out.writeInt(peers.size());
    IdentityHashMap<SiteSums, Integer> written = new IdentityHashMap<>();
    for (Map.Entry<String, Known> peer : peers.entrySet()) {
      SiteInbox.Heard heard = peer.getValue().heard;
      Binary.writeText(out, peer.getKey());
      out.writeLong(heard.epoch());
      out.writeLong(heard.sequence());
      out.writeLong(heard.contact());
      heard.sums().write(out);
      Integer earlier = written.putIfAbsent(peer.getValue().own, written.size());
      out.writeInt(earlier == null ? -1 : earlier);
      if (earlier == null) {
        peer.getValue().own.write(out);
      }
    }
  }

  /** Reads a memory, and leaves out its peers unless they are wanted. */
  public static SiteMemory read(DataInput in, boolean withPeers) throws IOException {
    String site = Binary.readText(in);
    PeerOffsets offsets = PeerOffsets.read(in);
    Map<String, Known> peers = new TreeMap<>();
    List<SiteSums> own = new ArrayList<>();
    for (int left = withPeers ? Binary.readLength(in, Short.MAX_VALUE) : 0; left > 0; left--) {
      String name = Binary.readText(in);
      SiteInbox.Heard heard =
          new SiteInbox.Heard(in.readLong(), in.readLong(), in.readLong(), SiteSums.read(in));
      int earlier = in.readInt();
      if (earlier < 0) {
        own.add(SiteSums.read(in));
      }
      peers.put(name, new Known(heard, own.get(earlier < 0 ? own.size() - 1 : earlier)));
    }
    return new SiteMemory(site, peers, offsets);
  }
}
