package deco.core.plan;

import deco.core.engine.EngineFactory;
import deco.core.engine.EngineSetup;
import deco.core.input.Texts;
import deco.core.paper.Schedule;

/**
 * The gossip of a network's first rounds. The figures can be too large for a long.
 *
 * @param bits the payload of all agents
 * @param uncompressedBits the same if every number were sent as a 64-bit float
 */
public record GossipCost(long rounds, double substeps, double bits, double uncompressedBits) {
  /** Beyond this many rounds the rest is worked out from these, and not counted. */
  private static final long COUNTED_ROUNDS = 1 << 20;

  public static GossipCost of(Network network, long rounds) {
    return new Counter(network).after(rounds);
  }

  /**
   * Works out the cost after one number of rounds and then another, and goes on from the last where
   * it can.
   */
  public static final class Counter {
    private final Network network;
    private long round;
    private double scheduled;
    private double substeps;
    private double bits;
    private double uncompressed;

    public Counter(Network network) {
      this.network = network;
    }

    public GossipCost after(long rounds) {
      if (network.isIsolated()) {
        return new GossipCost(rounds, 0, 0, 0);
      }
      if (rounds < round) {
        return of(network, rounds);
      }
      Schedule schedule = network.schedule();
      EngineFactory engine = network.pipeline().engine();
      EngineSetup setup = network.engineSetup();
      for (; round < Math.min(rounds, COUNTED_ROUNDS); round++) {
        scheduled += (double) schedule.substeps(round);
        double count =
            network.learnerFactory().gossipsIn(round) ? (double) schedule.substeps(round) : 0;
        substeps += count;
        bits += count * (double) engine.messageBits(setup, round, true);
        uncompressed += count * (double) engine.messageBits(setup, round, false);
      }
      double all =
          rounds <= COUNTED_ROUNDS
              ? substeps
              : (scheduled == 0 ? 0 : substeps / scheduled)
                  * (schedule.rate() == 0
                      ? (double) schedule.constant()
                      : (schedule.rate() * (rounds - 1.0) + 1) / 2)
                  * rounds;
      double factor = network.size() * (substeps == 0 ? 1 : all / substeps);
      return new GossipCost(rounds, all, bits * factor, uncompressed * factor);
    }
  }

  @Override
  public String toString() {
    return Texts.count(rounds)
        + " rounds take "
        + Texts.count(substeps)
        + " gossip substeps and send "
        + Texts.count(bits)
        + " bits";
  }
}
