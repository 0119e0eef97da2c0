package deco.core.paper;

/** Scaled sign compression. A message is ‖v‖₁/d as a 32-bit float, and each coordinate's sign. */
record Sign() implements Compressor, Codec {
  @Override
  public Codec codec(int dimension) {
    return this;
  }

  /** The residual is ‖v‖² − ‖v‖₁²/d, which is largest for a single spike. */
  @Override
  public double alpha(int dimension) {
    return 1 - 1.0 / dimension;
  }

  @Override
  public long bits(int dimension) {
    return 32L + dimension;
  }

  @Override
  public void encode(double[] vector, long messageSeed, BitWriter out) {
    double sum = 0;
    for (double value : vector) {
      sum += Math.abs(value);
    }
    double scale = out.writeFloat(sum / vector.length);
    for (int i = 0; i < vector.length; i++) {
      out.write(vector[i] < 0 ? 1 : 0, 1);
      vector[i] = vector[i] < 0 ? -scale : scale;
    }
  }

  @Override
  public void addTo(BitReader in, long messageSeed, double weight, double[] target) {
    double step = weight * in.readFloat();
    for (int i = 0; i < target.length; i++) {
      target[i] += in.read(1) == 1 ? -step : step;
    }
  }
}
