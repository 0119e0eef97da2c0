package deco.core.gossip;

import deco.core.settings.Value;
import java.io.Serializable;
import java.util.function.DoubleSupplier;
import java.util.stream.LongStream;

/** q(t) = constant + ⌈rate·t⌉, the gossip substeps of round t. One of the two terms is zero. */
public record Schedule(long constant, double rate) implements Serializable {
  private static final long EXACT_ROUNDS = 1_000_000;

  /** Reads the setting; {@code theoryRate} is asked only if the setting is {@code theory}. */
  public static Schedule parse(Value value, DoubleSupplier theoryRate) {
    if (value.text().equals("theory")) {
      return new Schedule(0, theoryRate.getAsDouble());
    }
    return switch (value.kind()) {
      case "constant" -> new Schedule(value.count(1_000_000_000), 0);
      case "linear" -> new Schedule(0, value.positive(1e15));
      default -> throw value.unknown();
    };
  }

  public long substeps(long round) {
    return constant + (long) Math.ceil(rate * round);
  }

  /** Returns the substeps of the first {@code rounds} rounds together. */
  public double total(long rounds) {
    if (rounds > EXACT_ROUNDS) {
      return rate == 0 ? (double) constant * rounds : (rate * (rounds - 1.0) + 1) * rounds / 2;
    }
    return LongStream.range(0, rounds).mapToDouble(this::substeps).sum();
  }
}
