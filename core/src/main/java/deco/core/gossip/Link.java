package deco.core.gossip;

import deco.core.compression.Codec;
import deco.core.compression.Compressor;

/**
 * What the agents of one thread share to gossip vectors of one length: the codec and its scratch.
 */
public final class Link {
  final Codec codec;
  final double[] difference;

  public Link(Compressor compressor, int length) {
    codec = compressor.codec(length);
    difference = new double[length];
  }
}
