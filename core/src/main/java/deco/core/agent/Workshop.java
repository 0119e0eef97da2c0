package deco.core.agent;

import deco.core.compression.BitReader;
import deco.core.compression.BitWriter;
import deco.core.learner.Learner;
import deco.core.network.Network;
import java.util.function.IntFunction;

/** What the agents of one thread share. */
record Workshop(
    IntFunction<Learner> learners, BitWriter writer, BitReader reader, Outputs outputs) {
  Workshop(Network network, Outputs outputs) {
    this(
        network
            .rule()
            .learners(network.graph(), network.compressor(), network.loss(), network.dimension()),
        new BitWriter(),
        new BitReader(),
        outputs);
  }
}
