package deco.core.forecast;

/** A series' latest values, in one slot for each step. A step without a value has NaN. */
final class Window {
  private final int most;
  private double[] slots = {Double.NaN};
  private long first;
  private long last = -1;

  /** Makes a window that grows to at least so many steps. */
  Window(int steps) {
    most = Integer.highestOneBit(2 * steps - 1);
  }

  boolean isEmpty() {
    return last < first;
  }

  long first() {
    return first;
  }

  long last() {
    return last;
  }

  int capacity() {
    return most;
  }

  double get(long step) {
    return step < first || step > last ? Double.NaN : slots[(int) step & (slots.length - 1)];
  }

  /** Sets a step's value, unless it is older than the window. Steps that are skipped are empty. */
  void set(long step, double value) {
    if (isEmpty() || step - last >= most) {
      first = step;
      last = step - 1;
    }
    while (last < step) {
      if (last - first + 1 == slots.length && slots.length < most) {
        grow();
      }
      slots[(int) ++last & (slots.length - 1)] = Double.NaN;
      first = Math.max(first, last - slots.length + 1);
    }
    if (step >= first) {
      slots[(int) step & (slots.length - 1)] = value;
    }
  }

  private void grow() {
    double[] larger = new double[2 * slots.length];
    for (long step = first; step <= last; step++) {
      larger[(int) step & (larger.length - 1)] = get(step);
    }
    slots = larger;
  }

  /** Returns the median of the values at so many steps that lie a stride apart, back from one. */
  double median(long from, int stride, int steps) {
    double[] sorted = new double[steps];
    int count = 0;
    for (long step = from; step > from - (long) stride * steps; step -= stride) {
      double value = get(step);
      if (!Double.isNaN(value)) {
        int at = count++;
        for (; at > 0 && sorted[at - 1] > value; at--) {
          sorted[at] = sorted[at - 1];
        }
        sorted[at] = value;
      }
    }
    return count == 0 ? Double.NaN : (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
  }

  void sync(Fields fields) {
    first = fields.sync(first);
    last = fields.sync(last);
    int length = fields.length(slots.length);
    slots = fields.restores() ? new double[Math.max(1, length)] : slots;
    fields.sync(slots);
  }
}
