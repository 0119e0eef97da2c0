package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonInclude;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.SiteStatus;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link SiteStatus}, as the field {@code site} of a status, a line of metrics or a summary. */
public record Exchange(
    String name,
    long sampleBytes,
    long sentBytes,
    long receivedBytes,
    long refused,
    List<String> troubles,
    List<Peer> peers) {
  /** One other site. */
  public record Peer(
      String name,
      @JsonInclude @Nullable Instant lastContact,
      long samples,
      long receivedBytes,
      long refused,
      @JsonInclude @Nullable String problem) {
    static Peer of(SiteStatus.Peer peer) {
      Instant contact = peer.lastContact() == 0 ? null : Instant.ofEpochMilli(peer.lastContact());
      String problem = peer.problem().isEmpty() ? null : peer.problem();
      return new Peer(
          peer.site(), contact, peer.samples(), peer.receivedBytes(), peer.refused(), problem);
    }
  }

  static @Nullable Exchange of(MetricsAggregator aggregator) {
    SiteStatus site = aggregator.site().orElse(null);
    return site == null
        ? null
        : new Exchange(
            site.site(),
            site.sampleBytes(),
            site.sentBytes(),
            site.receivedBytes(),
            site.refused(),
            site.troubles(),
            site.peers().stream().map(Peer::of).toList());
  }

  @Nullable Double sentShare() {
    return sampleBytes == 0 ? null : (double) sentBytes / sampleBytes;
  }

  String troublesInWords() {
    return String.join(". ", troubles);
  }
}
