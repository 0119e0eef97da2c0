package deco.core.compression;

import java.util.Optional;

/** What the two compressors that keep k coordinates have in common. */
interface Sparsifier {
  int k();

  /** Returns how many coordinates are kept: a short vector is kept whole. */
  default int kept(int dimension) {
    return Math.min(k(), dimension);
  }

  static Optional<String> misfit(int count, int most) {
    return count > most
        ? Optional.of("expected a whole number from 1 to " + most + ".")
        : Optional.empty();
  }

  static int countFor(double coverage, int dimension) {
    return (int) Math.max(1, Math.round(coverage * dimension));
  }
}
