package deco.core.model;

import deco.core.input.Limits;

/** What an agent's tracking makes of the shared model's score s: offset + slope·s. */
public record Correction(double slope, double offset) {
  public double apply(double score) {
    return Math.max(-Limits.MAGNITUDE, Math.min(Limits.MAGNITUDE, offset + slope * score));
  }
}
