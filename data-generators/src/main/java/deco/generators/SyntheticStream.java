package deco.generators;

import deco.core.Input;
import deco.core.Sample;
import deco.core.input.ReplayableInput;
import deco.core.input.Settings;
import deco.core.paper.Vectors;
import deco.core.plan.LearnerSettings;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.rng.simple.RandomSource;
import org.jspecify.annotations.Nullable;

/**
 * The stream of the paper's Section VII. In round t agent n gets the row z = b_t + μ_n scaled into
 * the unit ball, where all agents share b_t and μ_n is the agent's centre, with the label ⟨u*, z⟩
 * plus noise. Row i goes to agent i mod N.
 */
public record SyntheticStream(int agents, int dimension, long length, long seed)
    implements ReplayableInput {
  public static final int PAPER_AGENTS = 20;
  public static final int PAPER_DIMENSION = 20;
  public static final int PAPER_ROUNDS = 3000;

  private static final double CENTRE_DEVIATION = 2;
  private static final double NOISE_DEVIATION = 0.03;

  /** Returns the stream at the sizes of the paper. */
  public static SyntheticStream ofPaper(long seed) {
    return new SyntheticStream(PAPER_AGENTS, PAPER_DIMENSION, PAPER_AGENTS * PAPER_ROUNDS, seed);
  }

  /** Returns the settings, with the paper's dimension unless they give one. */
  public static Settings withDimension(Settings given) {
    return given.has(LearnerSettings.DIMENSION) || given.has(LearnerSettings.FEATURES)
        ? given
        : given.with(LearnerSettings.DIMENSION, PAPER_DIMENSION);
  }

  @Override
  public Cursor open() {
    return new Draws(this);
  }

  private static final class Draws implements Cursor {
    private final SyntheticStream stream;
    private final ZigguratSampler.NormalizedGaussian normal;
    private final double[] target;
    private final double[][] centres;
    private double[] base = new double[0];
    private long drawn;

    Draws(SyntheticStream stream) {
      this.stream = stream;
      normal =
          ZigguratSampler.NormalizedGaussian.of(RandomSource.XO_SHI_RO_256_PP.create(stream.seed));
      target = draw();
      Vectors.scale(target, 1 / Vectors.norm(target), target);
      centres = Stream.generate(this::draw).limit(stream.agents).toArray(double[][]::new);
    }

    private double[] draw() {
      return normal.samples(stream.dimension).toArray();
    }

    @Override
    public @Nullable Input next() {
      if (drawn == stream.length) {
        return null;
      }
      int agent = (int) (drawn++ % stream.agents);
      if (agent == 0) {
        base = draw();
      }
      double[] row = base.clone();
      Vectors.add(row, CENTRE_DEVIATION, centres[agent]);
      Vectors.scale(row, 1 / Math.max(1, Vectors.norm(row)), row);
      return Sample.dense(agent, row, Vectors.dot(target, row) + NOISE_DEVIATION * normal.sample());
    }
  }
}
