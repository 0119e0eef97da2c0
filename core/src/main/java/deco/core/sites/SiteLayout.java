package deco.core.sites;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.plan.Network;
import deco.core.plan.Schema;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The settings that must be the same at all sites, for their sums to mean the same. */
final class SiteLayout {
  private static final int LONGEST_TEXT = 16 << 20;

  private final Map<String, String> settings;
  final int dense;
  final int outputs;

  /** One more than the largest key of a sum. */
  final long keys;

  /** How many pooled sums the engine has. */
  final int pooled;

  SiteLayout(Network network) {
    Schema schema = network.schema();
    dense = schema.features().dense();
    outputs = schema.loss().outputs();
    keys = (schema.dimension() + 1L) * outputs;
    settings = network.pipeline().siteTerms();
    pooled = network.pipeline().engine().pooledLength();
  }

  /** Returns the version of this site's messages. Only pooled sums need the second. */
  int version() {
    return pooled == 0 ? 1 : 2;
  }

  /** Refuses a site whose messages show that it has the other engine. */
  void requireEngine(int theirVersion) {
    if (theirVersion != version()) {
      throw new BadInputException(
          "its engine differs: only "
              + (pooled == 0 ? "that" : "this")
              + " site has the forecaster. Give all sites the same --experts");
    }
  }

  void write(DataOutput out) throws IOException {
    for (String text : settings.values()) {
      Binary.writeText(out, text);
    }
  }

  /**
   * Reads another site's layout, and throws a {@link BadInputException} that names the first
   * difference.
   */
  void require(DataInput in) throws IOException {
    for (Map.Entry<String, String> own : settings.entrySet()) {
      String theirs = new String(Binary.readBytes(in, LONGEST_TEXT), UTF_8);
      if (!theirs.equals(own.getValue())) {
        throw new BadInputException(
            "its setting "
                + own.getKey()
                + " differs: "
                + difference(theirs.lines().toList(), own.getValue().lines().toList())
                + ". Give all sites the same --"
                + own.getKey());
      }
    }
  }

  private static String difference(List<String> theirs, List<String> ours) {
    String onlyTheirs = without(theirs, ours);
    String onlyOurs = without(ours, theirs);
    if (onlyTheirs.isEmpty() && onlyOurs.isEmpty()) {
      return "it has the same names in another order";
    }
    return Stream.of(
            onlyTheirs.isEmpty() ? "" : "it has " + onlyTheirs,
            onlyOurs.isEmpty() ? "" : "this site has " + onlyOurs)
        .filter(part -> !part.isEmpty())
        .collect(
            Collectors.joining(
                ", where ", "", onlyTheirs.isEmpty() || onlyOurs.isEmpty() ? " more" : ""));
  }

  private static String without(List<String> all, List<String> some) {
    Set<String> left = new HashSet<>(some);
    return Texts.quoteAll(all.stream().filter(name -> !left.contains(name)).toList());
  }
}
