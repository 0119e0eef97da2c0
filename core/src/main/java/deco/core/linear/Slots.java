package deco.core.linear;

import java.util.Arrays;

/** A list of slots. */
final class Slots {
  int[] items = new int[8];
  int size;

  void add(int slot) {
    if (size == items.length) {
      items = Arrays.copyOf(items, 2 * size);
    }
    items[size++] = slot;
  }

  /**
   * Adds a slot if the count is 1, and not if it is 0. A branch there would often be mispredicted.
   */
  void addIf(int slot, int count) {
    add(slot);
    size += count - 1;
  }
}
