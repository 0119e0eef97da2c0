package deco.core.paper;

/**
 * Encodes and decodes vectors of one length. It keeps scratch space, so each thread needs its own.
 * The {@code messageSeed} is its only source of randomness, and sender and receivers derive the
 * same one.
 */
public interface Codec {
  /** Writes the message for {@code vector}, and replaces the vector by what that decodes to. */
  void encode(double[] vector, long messageSeed, BitWriter out);

  /**
   * Returns whether {@link #addTo} gives the same bits as adding a multiple of what {@link #encode}
   * left, and takes longer.
   */
  default boolean isSlowerThanAdding() {
    return false;
  }

  /** Decodes a message, and adds {@code weight} times it to {@code target}. */
  void addTo(BitReader in, long messageSeed, double weight, double[] target);
}
