package deco.core.paper;

/** No compression: each coordinate as a 64-bit float. */
record Identity() implements Compressor, Codec {
  @Override
  public Codec codec(int dimension) {
    return this;
  }

  @Override
  public double alpha(int dimension) {
    return 0;
  }

  @Override
  public long bits(int dimension) {
    return 64L * dimension;
  }

  @Override
  public void encode(double[] vector, long messageSeed, BitWriter out) {
    for (double value : vector) {
      out.writeDouble(value);
    }
  }

  @Override
  public void addTo(BitReader in, long messageSeed, double weight, double[] target) {
    for (int i = 0; i < target.length; i++) {
      target[i] += weight * in.readDouble();
    }
  }
}
