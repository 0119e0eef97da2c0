package deco.core.linear;

/** Settles the bets on a row's dense or sparse features, and keeps what the stakes need of it. */
final class Settlement {
  // ‖z‖², plain and weighted by rarity, and the scores of the steady and the rare bet.
  double norm;
  double rareNorm;
  double steady;
  double rare;

  /** Adds a row's gradient, which is {@code slope} times the row, to G, V and R. */
  void settle(StandardRow row, double slope, Bets.Parts parts, double[][] sums) {
    double[] g = sums[SparseSums.G];
    double[] v = sums[SparseSums.V];
    double[] r = sums[SparseSums.R];
    double[] values = row.values();
    double squares = norm;
    double rareSquares = rareNorm;
    double steadyScore = 0;
    double rareScore = 0;
    // One loop, so that the four sums, each of which waits for its last term, overlap.
    for (int entry = 0; entry < row.size(); entry++) {
      int i = row.index(entry);
      double value = values[entry];
      double gradient = slope * value;
      g[i] -= gradient;
      v[i] += gradient * gradient;
      r[i] -= gradient * parts.weights()[i];
      squares += value * value;
      rareSquares += value * value * parts.rarity()[i];
      steadyScore += parts.steady()[i] * value;
      rareScore += parts.rare()[i] * value;
    }
    norm = squares;
    rareNorm = rareSquares;
    steady = steadyScore;
    rare = rareScore;
  }

  /** Sets the norms that the next row's are added to. */
  void restart(double firstNorm, double firstRareNorm) {
    norm = firstNorm;
    rareNorm = firstRareNorm;
  }
}
