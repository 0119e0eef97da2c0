package deco.core.gossip;

import deco.core.compression.Codec;
import deco.core.compression.Compressor;

/**
 * A codec and a scratch vector for gossiping vectors of one length. The agents of one thread share
 * it.
 */
public final class CodecWorkspace {
  private final Codec codec;
  private final double[] scratch;

  public CodecWorkspace(Compressor compressor, int length) {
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
