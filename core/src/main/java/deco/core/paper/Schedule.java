package deco.core.paper;

import deco.core.input.Value;
import java.io.Serializable;
import java.util.Optional;

/** q(t) = constant + ⌈rate·t⌉, the gossip substeps of round t. One of the two terms is zero. */
public record Schedule(long constant, double rate) implements Serializable {

  /** Reads the setting. It is empty for {@code theory}, whose rate depends on the network. */
  public static Optional<Schedule> parse(Value value) {
    if (value.text().equals("theory")) {
      return Optional.empty();
    }
    return switch (value.kind()) {
      case "constant" -> Optional.of(new Schedule(value.parameter().count(1_000_000_000), 0));
      case "linear" -> Optional.of(new Schedule(0, value.parameter().positive(1e15)));
      default -> throw value.unknown();
    };
  }

  public long substeps(long round) {
    return constant + (long) Math.ceil(rate * round);
  }
}
