package deco.core;

/**
 * Compresses gossip. The bits that it writes are those that are sent and counted.
 *
 * <p>It must take vectors of any length, and the zero vector too. It should contract: on average,
 * what is decoded should lie nearer to the vector than zero does. Its only source of randomness is
 * the seed, which a message's sender and receivers share.
 */
public interface CompressorPlugin extends Plugin<CompressorPlugin> {
  /** Writes the message for a vector, which it may change. */
  void encode(double[] vector, long seed, Writer out);

  /** Reads all of a message into a vector of zeros. */
  void decode(Reader in, long seed, double[] vector);

  /** A message that is being written. */
  interface Writer {
    /** Appends the lowest {@code width} bits of a value, from 0 to 64. */
    void write(long value, int width);

    /** Appends the nearest finite 32-bit float. */
    default void writeFloat(double value) {
      float finite = (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value));
      write(Float.floatToRawIntBits(finite), Float.SIZE);
    }
  }

  /** A message that is being read, in the order in which it was written. */
  interface Reader {
    /** Reads {@code width} bits, as a number without a sign. */
    long read(int width);

    default double readFloat() {
      return Float.intBitsToFloat((int) read(Float.SIZE));
    }
  }
}
