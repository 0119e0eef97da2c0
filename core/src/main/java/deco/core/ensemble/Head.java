package deco.core.ensemble;

import deco.core.state.Part;
import java.util.Arrays;

/**
 * The private part of a network: the hidden units' biases and the output layer. Half of the hidden
 * units are leaky ReLUs. These also gate the other half by softsign, which lets the network
 * multiply one input by another.
 */
final class Head {
  private static final int UNITS = FirstLayer.UNITS;
  private static final int HALF = UNITS / 2;
  private static final float LEAK = 0.1f;
  private static final float SQUARE_RATE = 0.01f;

  /** The seeded output weights lie within this of 0. */
  private static final double FIRST_REACH = 0.1;

  /** The arrays that a pass through the network computes in. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private final float[] biases = new float[UNITS];

  /** For each output, a weight for each hidden unit and then a bias. */
  private final float[][] weights;

  /** The running squares of each output's slope, and then that of the hidden units. */
  private final float[] squares;

  Head(int outputs) {
    weights = new float[outputs][UNITS + 1];
    squares = new float[outputs + 1];
    reset();
  }

  void reset() {
    Arrays.fill(biases, 0);
    Arrays.fill(squares, 1);
    for (int output = 0; output < weights.length; output++) {
      for (int unit = 0; unit <= UNITS; unit++) {
        weights[output][unit] =
            unit == UNITS ? 0 : (float) (FIRST_REACH * FirstLayer.uniform(output + 1, unit));
      }
    }
  }

  void forward(FirstLayer layer, float[][] pass) {
    float[] sums = pass[NeuralModel.SUMS];
    float[] hidden = pass[NeuralModel.HIDDEN];
    System.arraycopy(biases, 0, sums, 0, UNITS);
    layer.forward(pass[NeuralModel.INPUTS], sums);
    for (int unit = 0; unit < HALF; unit++) {
      float size = Math.abs(sums[unit]);
      hidden[unit] = (1 + LEAK) / 2 * sums[unit] + (1 - LEAK) / 2 * size;
      hidden[HALF + unit] = sums[HALF + unit] * sums[unit] / (1 + size);
    }
    for (int output = 0; output < weights.length; output++) {
      float[] row = weights[output];
      float sum = row[UNITS];
      for (int unit = 0; unit < UNITS; unit++) {
        sum += row[unit] * hidden[unit];
      }
      pass[NeuralModel.OUTPUTS][output] = sum;
    }
  }

  /** Takes a step, once the pass's outputs have been overwritten by the loss's slopes in them. */
  void backward(FirstLayer layer, float[][] pass) {
    float[] sums = pass[NeuralModel.SUMS];
    float[] hidden = pass[NeuralModel.HIDDEN];
    float[] slopes = pass[NeuralModel.SLOPES];
    Arrays.fill(slopes, 0);
    float square = 0;
    for (float value : hidden) {
      square += value * value;
    }
    squares[weights.length] += SQUARE_RATE * (square / UNITS - squares[weights.length]);
    for (int output = 0; output < weights.length; output++) {
      float slope = pass[NeuralModel.OUTPUTS][output];
      float[] row = weights[output];
      squares[output] += SQUARE_RATE * (slope * slope + 1e-6f - squares[output]);
      float step = -layer.rate() * slope / (float) Math.sqrt(squares[output]);
      float ofUnit = step / (float) Math.sqrt(squares[weights.length] + 1e-3f);
      for (int unit = 0; unit < UNITS; unit++) {
        slopes[unit] += slope * row[unit];
        row[unit] += ofUnit * hidden[unit];
      }
      row[UNITS] += step;
    }
    for (int unit = 0; unit < HALF; unit++) {
      float damping = 1 / (1 + Math.abs(sums[unit]));
      float ofGated = slopes[HALF + unit];
      slopes[unit] =
          slopes[unit] * (sums[unit] > 0 ? 1 : LEAK)
              + ofGated * sums[HALF + unit] * damping * damping;
      slopes[HALF + unit] = ofGated * sums[unit] * damping;
    }
    layer.learn(pass[NeuralModel.INPUTS], slopes);
    for (int unit = 0; unit < UNITS; unit++) {
      biases[unit] += slopes[unit];
    }
  }

  Head(Head other) {
    System.arraycopy(other.biases, 0, biases, 0, UNITS);
    weights = Arrays.stream(other.weights).map(float[]::clone).toArray(float[][]::new);
    squares = other.squares.clone();
  }

  void export(Part.Writer out) {
    out.add(biases).add(squares);
    for (float[] row : weights) {
      out.add(row);
    }
  }

  void restore(Part.Reader in) {
    in.fill(biases);
    in.fill(squares);
    for (float[] row : weights) {
      in.fill(row);
    }
  }
}
