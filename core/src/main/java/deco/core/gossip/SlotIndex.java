package deco.core.gossip;

import java.util.Arrays;

/**
 * Gives each coordinate that has been seen a slot, counting from 0. It is a hash table with linear
 * probing, so that a lookup boxes nothing.
 */
final class SlotIndex {
  /** Each entry is a coordinate and its slot plus one, or 0. */
  private long[] table = new long[16];

  private int[] coordinates = new int[8];
  private int size;

  private int place(int coordinate) {
    int mask = table.length - 1;
    int place = (coordinate * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(mask);
    while (table[place] != 0 && (int) (table[place] >>> Integer.SIZE) != coordinate) {
      place = (place + 1) & mask;
    }
    return place;
  }

  /** Returns a coordinate's slot, or −1. */
  int find(int coordinate) {
    return (int) table[place(coordinate)] - 1;
  }

  /** Gives a new coordinate the next slot. */
  int add(int coordinate) {
    if (size == coordinates.length) {
      coordinates = Arrays.copyOf(coordinates, 2 * size);
      table = new long[4 * size];
      for (int slot = 0; slot < size; slot++) {
        enter(slot);
      }
    }
    coordinates[size] = coordinate;
    enter(size);
    return size++;
  }

  private void enter(int slot) {
    table[place(coordinates[slot])] = (long) coordinates[slot] << Integer.SIZE | (slot + 1);
  }

  int coordinate(int slot) {
    return coordinates[slot];
  }

  int size() {
    return size;
  }
}
