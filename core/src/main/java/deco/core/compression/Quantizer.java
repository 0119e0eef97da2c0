package deco.core.compression;

/**
 * Uniform scalar quantization. A message is the scale ‖v‖∞ as a 32-bit float and then, in {@code
 * width} bits for each coordinate, its sign and the nearest of the levels 0 to 2^(width−1) − 1.
 */
record Quantizer(int width) implements Compressor, Codec {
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
    // The bits of non-negative doubles sort as the doubles do, and compare faster.
    long largest = 0;
    for (double value : vector) {
      largest = Math.max(largest, Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
    }
    double scale = out.writeFloat(Double.longBitsToDouble(largest));
    int top = topLevel();
    double unit = scale / top;
    double divisor = scale == 0 ? 1 : scale;
    int perWord = Long.SIZE / width;
    for (int start = 0; start < vector.length; start += perWord) {
      int count = Math.min(perWord, vector.length - start);
      long word = 0;
      for (int i = 0; i < count; i++) {
        double value = vector[start + i];
        int level = Math.min(top, (int) (Math.abs(value) / divisor * top + 0.5));
        long code = (long) level << 1 | Double.doubleToRawLongBits(value) >>> 63;
        word |= code << (i * width);
        vector[start + i] = signedLevel(code) * unit;
      }
      out.write(word, count * width);
    }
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
