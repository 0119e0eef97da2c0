package deco.core.paper;

/**
 * Keeps k coordinates drawn uniformly, unscaled. A message holds only their values, as 32-bit
 * floats in the order drawn: receivers repeat the draw from the seed.
 */
record RandomK(int k) implements Sparsifier {
  @Override
  public Codec codec(int dimension) {
    return new Draw(kept(dimension), dimension);
  }

  @Override
  public long bits(int dimension) {
    return 32L * kept(dimension);
  }

  @Override
  public Compressor keeping(int parts) {
    return new RandomK(parts);
  }

  private static final class Draw implements Codec {
    private final int[] drawn;
    private final boolean[] taken;

    Draw(int kept, int dimension) {
      drawn = new int[kept];
      taken = new boolean[dimension];
    }

    /** Floyd's way to draw a uniform subset with one random number for each member. */
    private void draw(long messageSeed) {
      for (int index : drawn) {
        taken[index] = false;
      }
      for (int i = 0; i < drawn.length; i++) {
        int last = taken.length - drawn.length + i;
        int index = (int) Long.remainderUnsigned(MessageSeed.mix(messageSeed, i), last + 1L);
        drawn[i] = taken[index] ? last : index;
        taken[drawn[i]] = true;
      }
    }

    @Override
    public void encode(double[] vector, long messageSeed, BitWriter out) {
      draw(messageSeed);
      for (int index : drawn) {
        vector[index] = out.writeFloat(vector[index]);
      }
      for (int i = 0; i < vector.length; i++) {
        vector[i] = taken[i] ? vector[i] : 0;
      }
    }

    @Override
    public void addTo(BitReader in, long messageSeed, double weight, double[] target) {
      draw(messageSeed);
      for (int index : drawn) {
        target[index] += weight * in.readFloat();
      }
    }
  }
}
