package deco.core.compression;

/**
 * A compressor at work on vectors of one length. It keeps scratch space, so each thread needs its
 * own. The {@code nonce} is all its randomness, and sender and receivers derive the same one.
 */
public interface Codec {
  /** Writes the message for {@code vector}, and replaces the vector by what that decodes to. */
  void encode(double[] vector, long nonce, BitWriter out);

  /** Decodes a message, and adds {@code weight} times it to {@code target}. */
  void addTo(BitReader in, long nonce, double weight, double[] target);
}
