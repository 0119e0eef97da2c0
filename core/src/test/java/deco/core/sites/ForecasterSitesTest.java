package deco.core.sites;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.Sample;
import deco.core.metrics.Totals;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.Test;

/** Sites add up the forecaster's pooled sums. */
class ForecasterSitesTest extends SiteFixture {
  private Site site(String name) {
    return new Site(name, "learner=auto", "experts=forecaster");
  }

  /** Gives a site so many daily series that wander, for which the last label is the best guess. */
  private static Site wander(Site site, int series, int days, long seed) {
    Random steps = new Random(seed);
    double[] levels = new double[series];
    for (int day = 0; day < days; day++) {
      for (int i = 0; i < series; i++) {
        levels[i] += steps.nextGaussian();
        site.simulator.offer(
            Sample.dense(i % 2, new double[2], 100 + levels[i])
                .withSeries(seed + "/" + i)
                .withTime(Duration.ofDays(day).toMillis()));
      }
    }
    return site;
  }

  private static double[] asFloats(Site site) {
    return Arrays.stream(site.simulator.group().siteSums().pooled()).map(x -> (float) x).toArray();
  }

  @Test
  void aSiteHasTheTotalOfItsPeersLatestSumsAndKeepsItInItsState() throws IOException {
    Site north = wander(site("north"), 4, 20, 1).publish();
    wander(north, 4, 20, 2).publish();
    Site west = wander(site("west"), 2, 30, 3).publish();
    Site south = site("south").hear();
    double[] total = SiteSums.plus(asFloats(north), asFloats(west));
    assertThat(total[0]).as("the labels that were tested").isBetween(180.0, 220.0);
    assertThat(south.memory.offsets().pooled()).isEqualTo(total);
    SiteMemory restored =
        SiteMemory.read(VersionedInput.current(Binary.toBytes(south.memory::write)), true);
    assertThat(restored.offsets().pooled()).isEqualTo(total);
    assertThat(restored.peers().get("west").heard().sums().pooled()).isEqualTo(asFloats(west));
    assertThat(warnings).isEmpty();
  }

  @Test
  void youngSeriesGainFromPeersAndTheLossAloneLeavesOutOnlyPeers() {
    wander(site("north"), 20, 60, 1).publish();
    Totals together = wander(site("south").hear(), 6, 20, 2).simulator.finish().now().totals();
    Totals alone = wander(site("south"), 6, 20, 2).simulator.finish().now().totals();
    assertThat(alone.meanAloneLoss()).isEqualTo(alone.meanLoss());
    assertThat(together.meanLoss()).isLessThan(together.meanAloneLoss());
  }

  @Test
  void sitesWithDifferentEnginesRefuseEachOtherByName() {
    Site north = wander(site("north"), 2, 10, 1).publish();
    Site south = new Site("south", "learner=auto").learn(20).publish();
    assertThat(log).map(record -> record.value()[4]).containsExactly((byte) 2, (byte) 1);
    assertThat(north.hear().memory.offsets()).isNull();
    assertThat(south.hear().memory.offsets()).isNull();
    assertThat(warnings)
        .hasSize(2)
        .anyMatch(text -> text.contains("'north'") && text.contains("only that site has the fore"))
        .anyMatch(text -> text.contains("'south'") && text.contains("only this site has the fore"));
  }

  @Test
  void sumsOfAnotherLengthOrOutOfRangeAreRefused() throws IOException {
    Site north = site("north");
    SiteLayout layout = new SiteLayout(north.network);
    byte[] body = ExchangeRecord.parse(north.message().get(0).value()).body();
    byte[] plain = new InflaterInputStream(new ByteArrayInputStream(body)).readAllBytes();
    int last = plain.length - Float.BYTES;
    assertRefused(ByteBuffer.wrap(plain.clone()).putFloat(last, Float.NaN), layout, "not finite");
    assertRefused(ByteBuffer.wrap(plain.clone()).putFloat(last, 1e30f), layout, "out of range");
    plain[plain.length - Float.BYTES * layout.pooled - 1]++;
    assertRefused(ByteBuffer.wrap(plain), layout, "shares other sums");
  }

  private static void assertRefused(ByteBuffer plain, SiteLayout layout, String cause)
      throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (DeflaterOutputStream out = new DeflaterOutputStream(body)) {
      out.write(plain.array());
    }
    assertThatThrownBy(() -> PublishedState.empty(layout).decode(body.toByteArray(), layout, true))
        .hasMessageContaining(cause);
  }
}
