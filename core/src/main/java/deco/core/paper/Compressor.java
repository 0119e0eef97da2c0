package deco.core.paper;

import deco.core.CompressorPlugin;
import deco.core.input.Limits;
import deco.core.input.Plugged;
import deco.core.input.Value;
import java.io.Serializable;
import java.util.Optional;

/** A compressor as the user chose it, for vectors of any length. */
public sealed interface Compressor extends Serializable
    permits Compressor.Identity, Quantizer, Sparsifier, Sign, PluggedCompressor {
  @SuppressWarnings("ClassInitializationDeadlock") // Identity is made nowhere else.
  Compressor NONE = new Identity();

  /** Reads the setting. Check the result with {@link #misfit} once the dimension is known. */
  static Compressor parse(Value value) {
    if (value.text().equals("identity")) {
      return NONE;
    }
    if (value.text().equals("sign")) {
      return new Sign();
    }
    return switch (value.kind()) {
      case "quantize" -> new Quantizer((int) value.parameter().whole(2, 32));
      case "top-k" -> new TopK(value.parameter().count(Limits.DIMENSION));
      case "random-k" -> new RandomK(value.parameter().count(Limits.DIMENSION));
      case "low-rank" -> new LowRank(value.parameter().count(LowRank.rows(Limits.DIMENSION)));
      default -> new PluggedCompressor(new Plugged<>(CompressorPlugin.class, value));
    };
  }

  static Compressor quantizing(int bits) {
    return new Quantizer(bits);
  }

  Codec codec(int dimension);

  /** Returns why the compressor's parameter is too large for the dimension, if it is. */
  default Optional<String> misfit(int dimension) {
    return Optional.empty();
  }

  /** Returns a warning if α is not below 1. */
  default Optional<String> warning(int dimension) {
    return Optional.empty();
  }

  /** Returns α, with E‖C(v) − v‖² ≤ α‖v‖² up to the rounding of 32-bit floats. */
  double alpha(int dimension);

  /** Returns the length of a message. */
  long bits(int dimension);

  /** Returns the share of a vector's directions that one message can carry. */
  default double coverage(int dimension) {
    return 1;
  }

  /** Returns the compressor of this kind whose coverage is nearest to the given one. */
  default Compressor covering(double coverage, int dimension) {
    return this;
  }

  /** No compression: each coordinate as a 64-bit float. */
  record Identity() implements Compressor, Codec {
    @Override
    public Codec codec(int dimension) {
      return this;
    }

    @Override
    public double alpha(int dimension) {
      return 0;
    }

    @Override
    public long bits(int dimension) {
      return 64L * dimension;
    }

    @Override
    public void encode(double[] vector, long messageSeed, BitWriter out) {
      for (double value : vector) {
        out.writeDouble(value);
      }
    }

    @Override
    public void addTo(BitReader in, long messageSeed, double weight, double[] target) {
      for (int i = 0; i < target.length; i++) {
        target[i] += weight * in.readDouble();
      }
    }
  }
}
