package deco.core.paper;

/** Everyone talks to everyone with weight 1/N. No edge is stored. */
record CompleteGraph(int size) implements Graph {
  @Override
  public int degree(int agent) {
    return size - 1;
  }

  @Override
  public int neighbour(int agent, int slot) {
    return slot < agent ? slot : slot + 1;
  }

  @Override
  public int slot(int agent, int other) {
    if (other == agent) {
      return -1;
    }
    return other < agent ? other : other - 1;
  }

  @Override
  public double weight(int agent, int slot) {
    return 1.0 / size;
  }

  @Override
  public double outwardWeight(int agent) {
    return (size - 1.0) / size;
  }

  @Override
  public Spectrum spectrum() {
    return new Spectrum(1, 1);
  }

  @Override
  public double largestEigenvalue() {
    return 1;
  }

  @Override
  public long checksum() {
    return size;
  }
}
