package deco.core.paper;

import java.util.Optional;

/** A compressor that keeps k of a vector's parts: its coordinates, or its singular vectors. */
sealed interface Sparsifier extends Compressor permits TopK, RandomK, LowRank {
  int k();

  /** Returns the compressor of this kind that keeps another number of parts. */
  Compressor keeping(int parts);

  /** Returns how many parts a vector has. */
  default int parts(int dimension) {
    return dimension;
  }

  /** Returns how many parts are kept: a short vector is kept whole. */
  default int kept(int dimension) {
    return Math.min(k(), parts(dimension));
  }

  @Override
  default Optional<String> misfit(int dimension) {
    return k() > parts(dimension)
        ? Optional.of("expected a whole number from 1 to " + parts(dimension) + ".")
        : Optional.empty();
  }

  @Override
  default double alpha(int dimension) {
    return 1 - coverage(dimension);
  }

  @Override
  default double coverage(int dimension) {
    return (double) kept(dimension) / parts(dimension);
  }

  @Override
  default Compressor covering(double coverage, int dimension) {
    return keeping((int) Math.max(1, Math.round(coverage * parts(dimension))));
  }
}
