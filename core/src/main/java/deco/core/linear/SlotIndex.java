package deco.core.linear;

import java.util.Arrays;

/**
 * Gives each coordinate that has been seen a slot, counting from 0. It is a hash table with linear
 * probing, so that a lookup boxes nothing.
 */
public final class SlotIndex {
  /** Each entry is a coordinate and its slot plus one, or 0. */
  private long[] table = new long[16];

  /** Takes the table's place once it is no larger: each coordinate's slot plus one. */
  private int[] direct = new int[0];

  private final int dimension;
  private int[] coordinates = new int[8];
  private int size;

  public SlotIndex(int dimension) {
    this.dimension = dimension;
  }

  /** Makes an index with room for so many coordinates. */
  public SlotIndex(int dimension, int room) {
    this(dimension);
    resize(Math.max(coordinates.length, Integer.highestOneBit(Math.max(1, 2 * room - 1))));
  }

  private void resize(int room) {
    coordinates = Arrays.copyOf(coordinates, room);
    boolean isDirect = dimension <= 4L * room;
    direct = new int[isDirect ? dimension : 0];
    table = new long[isDirect ? 0 : 2 * room];
    for (int slot = 0; slot < size; slot++) {
      enter(slot);
    }
  }

  private int place(int coordinate) {
    int mask = table.length - 1;
    int place = (coordinate * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(mask);
    while (table[place] != 0 && (int) (table[place] >>> Integer.SIZE) != coordinate) {
      place = (place + 1) & mask;
    }
    return place;
  }

  /** Returns a coordinate's slot, or −1. The coordinate may lie outside the dimension. */
  public int find(int coordinate) {
    if (table.length > 0) {
      return (int) table[place(coordinate)] - 1;
    }
    return coordinate >= 0 && coordinate < direct.length ? direct[coordinate] - 1 : -1;
  }

  /** Returns a coordinate's slot, which is made if need be. */
  public int findOrAdd(int coordinate) {
    int slot = find(coordinate);
    return slot >= 0 ? slot : add(coordinate);
  }

  /** Gives a new coordinate the next slot. */
  public int add(int coordinate) {
    if (size == coordinates.length) {
      resize(2 * size);
    }
    coordinates[size] = coordinate;
    enter(size);
    return size++;
  }

  private void enter(int slot) {
    if (table.length == 0) {
      direct[coordinates[slot]] = slot + 1;
    } else {
      table[place(coordinates[slot])] = (long) coordinates[slot] << Integer.SIZE | (slot + 1);
    }
  }

  public int coordinate(int slot) {
    return coordinates[slot];
  }

  public int size() {
    return size;
  }
}
