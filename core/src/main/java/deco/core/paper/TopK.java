package deco.core.paper;

import java.util.Arrays;

/**
 * Keeps the k largest coordinates; ties go to the lower index. A message holds, in order of index,
 * each one's index in ⌈log₂ d⌉ bits and its value as a 32-bit float.
 */
record TopK(int k) implements Sparsifier {
  @Override
  public Codec codec(int dimension) {
    return new Selection(kept(dimension), BitWriter.indexWidth(dimension));
  }

  @Override
  public long bits(int dimension) {
    return kept(dimension) * (32L + BitWriter.indexWidth(dimension));
  }

  @Override
  public Compressor keeping(int parts) {
    return new TopK(parts);
  }

  private static final class Selection implements Codec {
    /** The largest magnitudes met so far, as a heap with the least at its root. */
    private final double[] heap;

    private final int indexWidth;

    Selection(int kept, int indexWidth) {
      this.heap = new double[kept];
      this.indexWidth = indexWidth;
    }

    @Override
    public void encode(double[] vector, long messageSeed, BitWriter out) {
      Arrays.fill(heap, 0);
      for (double value : vector) {
        if (Math.abs(value) > heap[0]) {
          replaceLeast(Math.abs(value));
        }
      }
      double threshold = heap[0];
      int ties = 0;
      for (double magnitude : heap) {
        ties += magnitude == threshold ? 1 : 0;
      }
      for (int i = 0; i < vector.length; i++) {
        double magnitude = Math.abs(vector[i]);
        if (magnitude > threshold || (magnitude == threshold && ties-- > 0)) {
          out.write(i, indexWidth);
          vector[i] = out.writeFloat(vector[i]);
        } else {
          vector[i] = 0;
        }
      }
    }

    private void replaceLeast(double magnitude) {
      int at = 0;
      for (int child = 1; child < heap.length; child = 2 * at + 1) {
        child += child + 1 < heap.length && heap[child + 1] < heap[child] ? 1 : 0;
        if (heap[child] >= magnitude) {
          break;
        }
        heap[at] = heap[child];
        at = child;
      }
      heap[at] = magnitude;
    }

    @Override
    public void addTo(BitReader in, long messageSeed, double weight, double[] target) {
      for (int i = 0; i < heap.length; i++) {
        int index = (int) in.read(indexWidth);
        if (index >= target.length) {
          throw new IllegalStateException(
              "A gossip message names coordinate " + index + " of " + target.length);
        }
        target[index] += weight * in.readFloat();
      }
    }
  }
}
