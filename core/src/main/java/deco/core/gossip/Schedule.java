package deco.core.gossip;

import deco.core.settings.Value;
import java.io.Serializable;
import java.util.function.DoubleSupplier;

/** q(t) = constant + ⌈rate·t⌉, the gossip substeps of round t. One of the two terms is zero. */
public record Schedule(long constant, double rate) implements Serializable {

  /** Reads the setting; {@code theoryRate} is asked only if the setting is {@code theory}. */
  public static Schedule parse(Value value, DoubleSupplier theoryRate) {
    if (value.text().equals("theory")) {
      return new Schedule(0, theoryRate.getAsDouble());
    }
    return switch (value.kind()) {
      case "constant" -> new Schedule(value.parameter().count(1_000_000_000), 0);
      case "linear" -> new Schedule(0, value.parameter().positive(1e15));
      default -> throw value.unknown();
    };
  }

  public long substeps(long round) {
    return constant + (long) Math.ceil(rate * round);
  }
}
