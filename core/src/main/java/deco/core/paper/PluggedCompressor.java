package deco.core.paper;

import deco.core.CompressorPlugin;
import deco.core.input.Plugged;
import deco.core.input.Texts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A user's compressor. It declares neither α nor its bits, so both are measured on seeded vectors.
 */
final class PluggedCompressor implements Compressor {
  private static final long serialVersionUID = 1;

  /** The shapes of the trial vectors: Gaussian, of equal sizes, heavy-tailed, and one spike. */
  private static final int SHAPES = 4;

  private static final double[] SCALES = {1, 1e-3, 1e3};

  /**
   * What the trials showed. A residual is a squared error over the squared norm.
   *
   * @param alpha the largest mean residual of any shape and scale
   * @param typical the mean residual of Gaussian vectors
   */
  private record Measured(double alpha, double typical, long bits) implements Serializable {}

  private final Plugged<CompressorPlugin> plugin;
  private final ConcurrentHashMap<Integer, Measured> byDimension = new ConcurrentHashMap<>();

  PluggedCompressor(Plugged<CompressorPlugin> plugin) {
    this.plugin = plugin;
  }

  @Override
  public Codec codec(int dimension) {
    return new Checked(plugin, new BitWriter(), dimension);
  }

  @Override
  public double alpha(int dimension) {
    return measured(dimension).alpha;
  }

  @Override
  public long bits(int dimension) {
    return measured(dimension).bits;
  }

  @Override
  public double coverage(int dimension) {
    return Math.max(1.0 / dimension, 1 - measured(dimension).typical);
  }

  @Override
  public Optional<String> warning(int dimension) {
    return alpha(dimension) < 1
        ? Optional.empty()
        : Optional.of(
            "The "
                + plugin
                + " does not contract: its squared error was up to "
                + Texts.number(alpha(dimension))
                + " times a vector's squared norm, and should be below 1. Gossip may diverge.");
  }

  private Measured measured(int dimension) {
    return byDimension.computeIfAbsent(dimension, this::measure);
  }

  private Measured measure(int dimension) {
    Random random = new Random(0);
    Codec codec = codec(dimension);
    BitWriter out = new BitWriter();
    int draws = Math.max(4, Math.min(400, 100_000 / dimension));
    double[] residuals = new double[SHAPES * SCALES.length];
    long bits = 0;
    for (int kind = 0; kind < residuals.length; kind++) {
      for (int draw = 0; draw < draws; draw++) {
        double[] vector = trialVector(kind % SHAPES, dimension, random);
        Vectors.scale(vector, SCALES[kind / SHAPES], vector);
        double[] decoded = vector.clone();
        codec.encode(decoded, random.nextLong(), out);
        bits = Math.max(bits, new Message(0, 0, out).bits());
        double share = Vectors.distance(decoded, vector) / Vectors.norm(vector);
        residuals[kind] += share * share;
      }
    }
    return new Measured(residuals[Vectors.largest(residuals)] / draws, residuals[0] / draws, bits);
  }

  private static double[] trialVector(int shape, int dimension, Random random) {
    double[] vector = new double[dimension];
    int spike = random.nextInt(dimension);
    for (int i = 0; i < dimension; i++) {
      double normal = random.nextGaussian();
      vector[i] =
          switch (shape) {
            case 0 -> normal;
            case 1 -> Math.copySign(1, normal);
            case 2 -> normal * normal * normal;
            default -> i == spike ? 1 : normal / 1000;
          };
    }
    return vector;
  }

  /** The sender decodes its own message, so it applies what its neighbours will. */
  private record Checked(Plugged<CompressorPlugin> plugin, BitWriter copy, int dimension)
      implements Codec {
    @Override
    public void encode(double[] vector, long messageSeed, BitWriter out) {
      boolean wasFinite = Double.isFinite(Vectors.norm(vector));
      try {
        plugin
            .get()
            .encode(
                vector,
                messageSeed,
                (value, width) -> {
                  Objects.checkIndex(width, Long.SIZE + 1);
                  long field = width == 0 ? 0 : value & (-1L >>> -width);
                  out.write(field, width);
                  copy.write(field, width);
                });
        BitReader in = new Message(0, 0, copy).open(new BitReader());
        Arrays.fill(vector, 0);
        plugin.get().decode(in::read, messageSeed, vector);
        in.expectEnd();
      } catch (RuntimeException e) {
        throw plugin.fault(
            "failed on a vector of length " + dimension + ": " + Texts.plain(e.toString()));
      }
      if (wasFinite && Double.isNaN(Vectors.norm(vector))) {
        throw plugin.fault("decoded NaN from a finite vector, which may have been zero");
      }
    }

    @Override
    public void addTo(BitReader in, long messageSeed, double weight, double[] target) {
      double[] decoded = new double[dimension];
      plugin.get().decode(in::read, messageSeed, decoded);
      Vectors.add(target, weight, decoded);
    }

    @Override
    public boolean isSlowerThanAdding() {
      return true;
    }
  }
}
