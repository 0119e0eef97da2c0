package deco.core.ensemble;

import deco.core.paper.MessageSeed;
import deco.core.state.Part;
import java.util.Arrays;

/**
 * The weights from the neural network's inputs to its hidden units. All of an agent's series use
 * and train them, and gossip keeps them close to the other agents'. All agents start from the same
 * seeded weights, so that a hidden unit means the same everywhere.
 *
 * <p>A step is RMSProp's, with one running square for each hidden unit in place of one for each
 * weight. The inputs are all in standard units, so that loses little, and a step is a plain sum.
 */
final class FirstLayer {
  public static final int UNITS = 32;

  private static final double RATE = 0.003;
  private static final float SQUARE_RATE = 0.002f;

  /** The rate starts to fall after about so many steps of all agents together. */
  private static final double DECAY = 1000;

  private static final float MOST_WEIGHT = 8;

  private static final int RELEVANCE_PERIOD = 32;

  public static final FirstLayer NONE = new FirstLayer(0, 0, 1, 0);

  private final float[][] weights;
  private final float[] squares;
  private final float[] relevance;
  private final int agents;
  private final long seed;
  private final boolean learns;
  private long steps;
  private float rate;

  /**
   * Makes the seeded layer.
   *
   * @param features how many of the inputs, at their start, are the row's features
   * @param agents how many share it
   */
  public FirstLayer(int inputs, int features, int agents, long seed) {
    this.agents = agents;
    learns = true;
    weights = new float[inputs][UNITS];
    squares = new float[UNITS];
    relevance = new float[features];
    this.seed = seed;
    reset();
  }

  private FirstLayer(FirstLayer live) {
    weights = live.weights;
    squares = live.squares;
    relevance = live.relevance;
    agents = live.agents;
    seed = live.seed;
    rate = live.rate;
    learns = false;
  }

  /** Returns a seeded number between −1 and 1. */
  public static double uniform(long seed, long index) {
    return (MessageSeed.mix(seed, index) >> 11) * 0x1p-52;
  }

  /** Goes back to the seeded weights, unless nothing is learned through this layer. */
  public void reset() {
    if (!learns) {
      return;
    }
    steps = 0;
    Arrays.fill(squares, 0);
    double reach = 1 / Math.sqrt(Math.min(weights.length, 64));
    for (int input = 0; input < weights.length; input++) {
      for (int unit = 0; unit < UNITS; unit++) {
        weights[input][unit] = (float) (reach * uniform(seed, (long) input * UNITS + unit));
      }
    }
    refresh();
  }

  FirstLayer frozen() {
    return new FirstLayer(this);
  }

  public int size() {
    return weights.length * UNITS;
  }

  /** Returns how much each feature counts, with a mean of 1; empty without a network. */
  public float[] relevance() {
    return relevance;
  }

  /**
   * Returns the size of a step. Gossip averages the agents' steps, so more agents take larger ones.
   */
  public float rate() {
    return rate;
  }

  /** Adds the weighted inputs to the hidden units. */
  public void forward(float[] inputs, float[] hidden) {
    // The loop over the units is short, and starting it costs more than its arithmetic. So it takes
    // four inputs at once.
    int first = nextNonZero(inputs, 0);
    while (first < weights.length) {
      int second = nextNonZero(inputs, first + 1);
      int third = nextNonZero(inputs, second + 1);
      int fourth = nextNonZero(inputs, third + 1);
      if (fourth >= weights.length) {
        break;
      }
      addFour(hidden, inputs, first, second, third, fourth);
      first = nextNonZero(inputs, fourth + 1);
    }
    for (; first < weights.length; first = nextNonZero(inputs, first + 1)) {
      add(hidden, inputs[first], weights[first]);
    }
  }

  private int nextNonZero(float[] inputs, int from) {
    int input = from;
    while (input < weights.length && inputs[input] == 0) {
      input++;
    }
    return input;
  }

  private void addFour(
      float[] hidden, float[] inputs, int first, int second, int third, int fourth) {
    float[] a = weights[first];
    float[] b = weights[second];
    float[] c = weights[third];
    float[] d = weights[fourth];
    float ofA = inputs[first];
    float ofB = inputs[second];
    float ofC = inputs[third];
    float ofD = inputs[fourth];
    for (int unit = 0; unit < UNITS; unit++) {
      hidden[unit] += (ofA * a[unit] + ofB * b[unit]) + (ofC * c[unit] + ofD * d[unit]);
    }
  }

  private static void add(float[] target, float factor, float[] vector) {
    for (int unit = 0; unit < UNITS; unit++) {
      target[unit] += factor * vector[unit];
    }
  }

  /**
   * Takes the loss's slope in each hidden unit, and overwrites it with the step that the unit took.
   */
  public void learn(float[] inputs, float[] slopes) {
    float share = Math.max(SQUARE_RATE, 1f / (steps + 1));
    for (int unit = 0; unit < UNITS; unit++) {
      float square = squares[unit] + share * (slopes[unit] * slopes[unit] - squares[unit]);
      slopes[unit] *= -rate / ((float) Math.sqrt(square) + 1e-6f);
      if (learns) {
        squares[unit] = square < 1e-20f ? 0 : square;
      }
    }
    if (!learns) {
      return;
    }
    for (int input = 0; input < weights.length; input++) {
      if (inputs[input] != 0) {
        add(weights[input], inputs[input], slopes);
      }
    }
    if (++steps % RELEVANCE_PERIOD == 0) {
      refresh();
    }
  }

  private void refresh() {
    rate =
        (float)
            (RATE
                * Math.sqrt(
                    Math.sqrt(
                        Math.min(agents, 64) / (1 + (double) agents * (double) steps / DECAY))));

    float total = 0;
    for (int feature = 0; feature < relevance.length; feature++) {
      float sum = 0;
      for (float weight : weights[feature]) {
        sum += weight * weight;
      }
      relevance[feature] = sum;
      total += sum;
    }
    for (int feature = 0; feature < relevance.length; feature++) {
      relevance[feature] *= relevance.length / total;
    }
  }

  public void copyTo(double[] vector) {
    for (int input = 0; input < weights.length; input++) {
      for (int unit = 0; unit < UNITS; unit++) {
        vector[input * UNITS + unit] = weights[input][unit];
      }
    }
  }

  /** The weights are bounded, so gossip cannot make them diverge. */
  public void copyFrom(double[] vector) {
    for (int input = 0; input < weights.length; input++) {
      for (int unit = 0; unit < UNITS; unit++) {
        float weight = (float) vector[input * UNITS + unit];
        weights[input][unit] =
            Math.abs(weight) <= MOST_WEIGHT ? weight : Math.copySign(MOST_WEIGHT, weight);
      }
    }
  }

  public void export(Part.Writer out) {
    out.add((double) steps, rate).add(squares).add(relevance);
    for (float[] row : weights) {
      out.add(row);
    }
  }

  public void restore(Part.Reader in) {
    steps = in.whole();
    rate = (float) in.number();
    in.fill(squares);
    in.fill(relevance);
    for (float[] row : weights) {
      in.fill(row);
    }
  }
}
