package deco.core.paper;

/**
 * Uniform scalar quantization. A message is the scale ‖v‖∞ as a 32-bit float and then, in {@code
 * width} bits for each coordinate, its sign and the nearest of the levels 0 to 2^(width−1) − 1.
 */
record Quantizer(int width) implements Compressor, Codec {
  /**
   * Added to a small whole number, this leaves it in the low bits, which is quicker than converting
   * it.
   */
  private static final double WHOLE = 0x1p52;

  private static final long LOW_BITS = (1L << 52) - 1;

  @Override
  public Codec codec(int dimension) {
    return this;
  }

  /** The paper's α passes 1 for few bits; the largest coordinate is exact, which gives 1 − 1/d. */
  @Override
  public double alpha(int dimension) {
    return Math.min(dimension / (4.0 * topLevel() * topLevel()), 1 - 1.0 / dimension);
  }

  @Override
  public long bits(int dimension) {
    return 32 + (long) width * dimension;
  }

  private int topLevel() {
    return (1 << (width - 1)) - 1;
  }

  @Override
  public void encode(double[] vector, long messageSeed, BitWriter out) {
    // The bits of non-negative doubles sort as the doubles do, and compare without a branch.

    long largest = 0;
    for (double value : vector) {
      long ahead = largest - (Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
      largest -= ahead & (ahead >> 63);
    }
    double scale = out.writeFloat(Double.longBitsToDouble(largest));
    double top = topLevel();
    double unit = scale / top;
    if (Double.isNaN(scale)) {
      for (int i = 0; i < vector.length; i++) {
        out.write(Double.doubleToRawLongBits(vector[i]) >>> 63, width);
        vector[i] = unit;
      }
      return;
    }
    double divisor = scale == 0 ? 1 : scale;
    long word = 0;
    int used = 0;
    for (int i = 0; i < vector.length; i++) {
      long bits = Double.doubleToRawLongBits(vector[i]);
      double level = Math.min(top, Math.floor(Math.abs(vector[i]) / divisor * top + 0.5));
      word |= ((Double.doubleToRawLongBits(level + WHOLE) & LOW_BITS) << 1 | bits >>> 63) << used;
      // Adding zero turns a negative zero into the zero that a reader gets.
      vector[i] =
          Double.longBitsToDouble(
                  Double.doubleToRawLongBits(level * unit) | (bits & Long.MIN_VALUE))
              + 0.0;
      used += width;
      if (used + width > Long.SIZE) {
        out.write(word, used);
        word = 0;
        used = 0;
      }
    }
    out.write(word, used);
  }

  @Override
  public boolean isSlowerThanAdding() {
    return true;
  }

  @Override
  public void addTo(BitReader in, long messageSeed, double weight, double[] target) {
    double unit = (double) in.readFloat() / topLevel();
    long mask = (1L << width) - 1;
    int perWord = Long.SIZE / width;
    for (int start = 0; start < target.length; start += perWord) {
      int count = Math.min(perWord, target.length - start);
      long word = in.read(count * width);
      for (int i = 0; i < count; i++, word >>>= width) {
        target[start + i] += weight * (signedLevel(word & mask) * unit);
      }
    }
  }

  private static int signedLevel(long code) {
    int negative = (int) code & 1;
    return ((int) (code >>> 1) ^ -negative) + negative;
  }
}
