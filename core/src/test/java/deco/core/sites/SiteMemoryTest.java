package deco.core.sites;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.Sample;
import deco.core.state.Binary;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SiteMemoryTest extends SiteFixture {
  private static final int SUMS = 2000;

  private Site withAllSums(String name) {
    Site site = new Site(name, "agents=1", "features=a", "gossip=sparse", "dimension=10000");
    for (int i = 0; i < 2 * SUMS; i++) {
      site.simulator.offer(
          Sample.sparse(0, new int[] {1 + i % SUMS}, new double[] {1}, random.nextGaussian()));
    }
    return site;
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 9})
  void aCheckpointTakesTheBytesThatTheManualGives(int peers) {
    Site site = withAllSums("own");
    for (int peer = 0; peer < peers; peer++) {
      withAllSums("peer" + peer).publish();
      site.hear();
    }
    assertThat(Binary.toBytes(site.memory::write).length)
        .isCloseTo((80 * peers + 56) * SUMS, withinPercentage(2));
  }
}
