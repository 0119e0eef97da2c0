package deco.core.compression;

/** What the two compressors that keep k coordinates have in common. */
interface Sparsifier {
  int k();

  /** Returns how many coordinates are kept: a short vector is kept whole. */
  default int kept(int dimension) {
    return Math.min(k(), dimension);
  }

  static int countFor(double coverage, int dimension) {
    return (int) Math.max(1, Math.round(coverage * dimension));
  }
}
