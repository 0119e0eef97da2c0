package deco.core.ensemble;

import deco.core.paper.MessageSeed;
import deco.core.state.Part;
import java.util.ArrayList;
import java.util.List;

/** The network's latest examples for the next step, in a ring. Inputs are kept in 16 bits. */
final class ReplayBuffer {
  private static final int MOST = 2048;
  private static final float GRAIN = 1f / 4096;

  private final int width;
  private final int targets;
  private final List<short[]> inputs = new ArrayList<>();
  private final List<double[]> goals = new ArrayList<>();
  private long added;

  ReplayBuffer(int width, int targets) {
    this.width = width;
    this.targets = targets;
  }

  void add(float[] example, double[] goal) {
    int place = (int) (added++ % MOST);
    if (place == inputs.size()) {
      grow();
    }
    short[] kept = inputs.get(place);
    for (int i = 0; i < width; i++) {
      kept[i] = (short) (example[i] * (1 / GRAIN));
    }
    System.arraycopy(goal, 0, goals.get(place), 0, targets);
  }

  private void grow() {
    inputs.add(new short[width]);
    goals.add(new double[targets]);
  }

  long added() {
    return added;
  }

  /** Writes the inputs of a seeded example, and returns its goal. */
  double[] draw(int turn, float[] example) {
    int place = (int) ((MessageSeed.mix(added, turn) >>> 1) % inputs.size());
    short[] kept = inputs.get(place);
    for (int i = 0; i < width; i++) {
      example[i] = kept[i] * GRAIN;
    }
    return goals.get(place);
  }

  void export(Part.Writer out) {
    out.add((double) added);
    for (int place = 0; place < inputs.size(); place++) {
      out.add(inputs.get(place)).add(goals.get(place));
    }
  }

  void restore(Part.Reader in) {
    added = in.whole();
    for (int place = 0; place < Math.min(added, MOST); place++) {
      grow();
      in.fill(inputs.get(place));
      in.fill(goals.get(place));
    }
  }
}
