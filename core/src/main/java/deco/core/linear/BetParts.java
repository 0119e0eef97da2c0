package deco.core.linear;

import java.util.Arrays;

/**
 * The bets on some coordinates: two of the three parts of each weight, the coordinate's rarity, and
 * the whole weight.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record BetParts(double[] steady, double[] rare, double[] rarity, double[] weights) {
  BetParts(int length) {
    this(new double[length], new double[length], new double[length], new double[length]);
    Arrays.fill(rarity, 1);
  }
}
