package deco.core.engine;

/** Adds up some of an agent's named series: how many there are, and what memory they take. */
final class SeriesUsage {
  private int count;
  private int full;
  private long bytes;

  void add(boolean isLight, long size) {
    count++;
    full += isLight ? 0 : 1;
    bytes += size;
  }

  void remove(boolean isLight, long size) {
    count--;
    full -= isLight ? 0 : 1;
    bytes -= size;
  }

  SeriesUsage plus(SeriesUsage other) {
    SeriesUsage sum = new SeriesUsage();
    sum.count = count + other.count;
    sum.full = full + other.full;
    sum.bytes = bytes + other.bytes;
    return sum;
  }

  int count() {
    return count;
  }

  int full() {
    return full;
  }

  long bytes() {
    return bytes;
  }
}
