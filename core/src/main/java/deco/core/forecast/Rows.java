package deco.core.forecast;

import deco.core.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Some rows of a series, in the order of their times, packed into bytes. A row is a list of words,
 * each 0 where the row is like the one before. It is stored as a bit for each word, and a varint
 * for each word that is not 0.
 */
final class Rows {
  /** The words of the time, the offset, the label and the weight come before the values. */
  private static final int VALUES = 4;

  /** The last row's time, offset, label and so on, as bits. */
  private final long[] last;

  private long lastGap;
  private byte[] bytes = {};
  private int length;
  private int size;

  Rows(int values) {
    last = new long[VALUES + values];
  }

  int size() {
    return size;
  }

  /** Returns the last row's time, or {@link Sample#NO_TIME}. */
  long lastTime() {
    return size == 0 ? Sample.NO_TIME : last[0];
  }

  void add(KeptRow row) {
    int flags = length;
    for (int word = 0; word < last.length; word += Byte.SIZE) {
      put(0);
    }
    for (int word = 0; word < last.length; word++) {
      long bits = bits(row, word);
      long change = word == 0 ? (bits - last[0]) ^ lastGap : bits ^ last[word];
      lastGap = word == 0 ? bits - last[0] : lastGap;
      last[word] = bits;
      if (change != 0) {
        bytes[flags + word / Byte.SIZE] |= (byte) (1 << word % Byte.SIZE);
        for (; (change & ~0x7F) != 0; change >>>= 7) {
          put(change | 0x80);
        }
        put(change);
      }
    }
    size++;
  }

  /** Round numbers end in zeros, so their bits are reversed to make short varints. */
  private static long bits(KeptRow row, int word) {
    return switch (word) {
      case 0 -> row.time();
      case 1 -> Integer.toUnsignedLong(row.utcOffset());
      case 2 -> Long.reverse(Double.doubleToLongBits(row.label()));
      case 3 -> Long.reverse(Double.doubleToLongBits(row.weight()));
      default ->
          Integer.toUnsignedLong(
              Integer.reverse(Float.floatToIntBits(row.values()[word - VALUES])));
    };
  }

  private void put(long value) {
    if (length == bytes.length) {
      bytes = Arrays.copyOf(bytes, length + length / 16 + 64);
    }
    bytes[length++] = (byte) value;
  }

  /** Returns the rows in a new list. */
  List<KeptRow> unpack() {
    List<KeptRow> rows = new ArrayList<>(size + 1);
    long[] words = new long[last.length];
    long gap = 0;
    for (int at = 0; at < length; ) {
      int flags = at;
      at += (words.length + Byte.SIZE - 1) / Byte.SIZE;
      for (int word = 0; word < words.length; word++) {
        long change = 0;
        boolean goesOn = (bytes[flags + word / Byte.SIZE] & 1 << word % Byte.SIZE) != 0;
        for (int shift = 0; goesOn; shift += 7) {
          change |= (bytes[at] & 0x7FL) << shift;
          goesOn = bytes[at++] < 0;
        }
        gap ^= word == 0 ? change : 0;
        words[word] = word == 0 ? words[0] + gap : words[word] ^ change;
      }
      rows.add(row(words));
    }
    return rows;
  }

  private static KeptRow row(long[] words) {
    float[] values = new float[words.length - VALUES];
    for (int i = 0; i < values.length; i++) {
      values[i] = Float.intBitsToFloat(Integer.reverse((int) words[VALUES + i]));
    }
    return new KeptRow(
        words[0],
        (int) words[1],
        Double.longBitsToDouble(Long.reverse(words[2])),
        Double.longBitsToDouble(Long.reverse(words[3])),
        values);
  }

  void replaceAll(List<KeptRow> rows) {
    Arrays.fill(last, 0);
    lastGap = 0;
    length = 0;
    size = 0;
    rows.forEach(this::add);
  }

  /** Returns the place of a time among unpacked rows, as {@link Collections#binarySearch} does. */
  static int find(List<KeptRow> rows, KeptRow row) {
    return Collections.binarySearch(rows, row, Comparator.comparingLong(KeptRow::time));
  }

  /** Adds a row at its time, in place of any that has the same. */
  void set(KeptRow row) {
    if (row.time() > lastTime()) {
      add(row);
      return;
    }
    List<KeptRow> rows = unpack();
    rows.removeIf(other -> other.time() == row.time());
    rows.add(-1 - find(rows, row), row);
    replaceAll(rows);
  }

  void sync(Fields fields) {
    size = fields.sync(size);
    lastGap = fields.sync(lastGap);
    fields.sync(last);
    bytes = fields.sync(bytes, length);
    length = fields.restores() ? bytes.length : length;
  }
}
