package deco.core.gossip;

import deco.core.compression.Codec;
import deco.core.compression.Compressor;

/**
 * What the agents of one thread share to gossip vectors of one length: the codec and its scratch.
 */
public final class Link {
  private final Codec codec;
  private final double[] scratch;

  public Link(Compressor compressor, int length) {
    codec = compressor.codec(length);
    scratch = new double[length];
  }

  public Codec codec() {
    return codec;
  }

  public double[] scratch() {
    return scratch;
  }
}
