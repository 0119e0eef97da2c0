package deco.core.paper;

/**
 * A codec and a scratch vector for gossiping vectors of one length. The agents of one thread share
 * it.
 */
public final class CodecWorkspace {
  /** A longer vector is decoded by each reader, so that waiting messages take little memory. */
  private static final int LONGEST_REMEMBERED = 1024;

  private final Codec codec;
  private final boolean remembers;
  private final double[] scratch;

  public CodecWorkspace(Compressor compressor, int length) {
    codec = compressor.codec(length);
    scratch = new double[length];
    remembers = codec.isSlowerThanAdding() && length <= LONGEST_REMEMBERED;
  }

  public Codec codec() {
    return codec;
  }

  public double[] scratch() {
    return scratch;
  }

  /** Returns whether messages keep what they decode to. */
  boolean remembers() {
    return remembers;
  }
}
