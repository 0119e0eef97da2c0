package deco.core.sites;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeerEffectsTest extends SiteFixture {
  private static final String SPARSE = "features=a gossip=sparse dimension=10000";

  @ParameterizedTest
  @CsvSource({
    "0, gossip=dense",
    "1.5, gossip=dense",
    "0, features=a gossip=sparse dimension=10000"
  })
  void aSiteWhoseRowsNeverVaryAFeatureKnowsItsEffectFromItsPeer(double level, String settings) {
    String[] shape = settings.split(" ");
    Site north = new Site("north", shape);
    Site south = new Site("south", shape);
    for (int exchange = 0; exchange < 300; exchange++) {
      north.learn(20).publish();
      south.learn(20, random::nextGaussian, () -> level).publish().hear();
      north.hear();
    }
    assertThat(south.predict(0, level + 0.5) - south.predict(0, level)).isCloseTo(-10, within(1.0));
    assertThat(south.predict(1, level)).isCloseTo(110 - 20 * level, within(1.5));
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "1, 2", "1, 4", "3, 8", "4, 1"})
  void aNewSiteKnowsWhatItsPeerLearnedWhateverTheirNumbersOfAgents(int ofPeer, int ofSite) {
    for (String gossip : new String[] {"gossip=dense", SPARSE}) {
      log.clear();
      String shape = gossip + " learner=auto recipe=2 track=false agents=";
      new Site("north", (shape + ofPeer).split(" "))
          .learn(3000, random::nextGaussian, this::zeroOrOne)
          .publish();
      Site south = new Site("south", (shape + ofSite).split(" ")).hear();
      assertThat(south.predict(2, 0)).as(gossip).isCloseTo(120, within(3.0));
      assertThat(south.predict(-2, 1)).as(gossip).isCloseTo(60, within(3.0));
    }
  }

  private static double effectOfB(Site site) {
    return site.predict(0, 1) - site.predict(0, 0);
  }

  private double zeroOrOne() {
    return random.nextInt(2);
  }

  @ParameterizedTest
  @CsvSource({
    "0, gossip=dense",
    "1, gossip=dense",
    "0, learner=auto recipe=2",
    "0, " + SPARSE,
    "1, " + SPARSE
  })
  void theEffectStaysAfterThePeerHasGoneAndThroughARestore(double level, String settings)
      throws IOException {
    String[] shape = settings.split(" ");
    new Site("gone", shape).learn(4000, random::nextGaussian, this::zeroOrOne).publish();
    Site south = new Site("south", shape).hear();
    Site west = new Site("west", shape).hear();
    double heard = effectOfB(south);
    assertThat(heard).isCloseTo(-20, within(2.0));
    for (int exchange = 0; exchange < 40; exchange++) {
      west.learn(500, random::nextGaussian, () -> level).publish();
      south.learn(500, random::nextGaussian, () -> level).publish();
      south.memory =
          SiteMemory.read(VersionedInput.current(Binary.toBytes(south.memory::write)), true);
      west.hear();
      assertThat(effectOfB(south.hear())).isCloseTo(heard, within(0.5));
    }
    assertThat(south.predict(1, level)).isCloseTo(110 - 20 * level, within(1.5));
    assertThat(south.predict(1, 1 - level)).isCloseTo(90 + 20 * level, within(3.0));
  }

  @ParameterizedTest
  @CsvSource({"0, gossip=dense", "1, gossip=dense", "0, " + SPARSE, "1, " + SPARSE})
  void aSiteThatComesToVaryTheFeatureLearnsItsOwnEffectWithoutAnotherExchange(
      double level, String settings) {
    String[] shape = settings.split(" ");
    new Site("gone", shape).learn(1000, random::nextGaussian, this::zeroOrOne).publish();
    Site south =
        new Site("south", shape)
            .hear()
            .learn(500, random::nextGaussian, () -> level)
            .publish()
            .hear();
    south.slopeOfB = 5;
    south.learn(20_000, random::nextGaussian, this::zeroOrOne);
    assertThat(effectOfB(south)).isCloseTo(5, within(1.5));
  }

  @ParameterizedTest
  @CsvSource({"0, gossip=dense", "1, gossip=dense", "0, " + SPARSE, "1, " + SPARSE})
  void theEffectStaysAtANewSiteThatEndsBeforeItsFirstExchange(double level, String settings) {
    String[] shape = settings.split(" ");
    new Site("gone", shape).learn(4000, random::nextGaussian, this::zeroOrOne).publish();
    Site south = new Site("south", shape).hear().learn(20_000, random::nextGaussian, () -> level);
    assertThat(effectOfB(south)).isCloseTo(-20, within(2.0));
    assertThat(south.predict(1, level)).isCloseTo(110 - 20 * level, within(1.5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gossip=dense", SPARSE})
  void theEffectFollowsAPeerThatGoesOnLearning(String settings) {
    String[] shape = settings.split(" ");
    Site north =
        new Site("north", shape).learn(1000, random::nextGaussian, this::zeroOrOne).publish();
    Site south = new Site("south", shape).hear();
    north.slopeOfB = 5;
    for (int exchange = 0; exchange < 200; exchange++) {
      north.learn(100, random::nextGaussian, this::zeroOrOne).publish();
      south.learn(100, random::nextGaussian, () -> 0).publish().hear();
      north.hear();
    }
    assertThat(effectOfB(south)).isCloseTo(5, within(1.5));
  }
}
