package deco.core.forecast;

import static java.util.Objects.requireNonNull;

import deco.core.engine.SeriesTime;
import deco.core.state.Part;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Saves or restores an object's fields. Each class lists its fields once, as {@code x =
 * fields.sync(x)}, so that the two directions cannot differ.
 */
final class Fields {
  /** The version of all of the forecaster's parts. */
  private static final int VERSION = 1;

  private static final int LONGEST_ARRAY = 1 << 20;

  private final Part.@Nullable Writer out;
  private final Part.@Nullable Reader in;

  private Fields(Part.@Nullable Writer out, Part.@Nullable Reader in) {
    this.out = out;
    this.in = in;
  }

  static Part save(String name, Consumer<Fields> object) {
    return Part.of(name, VERSION, out -> object.accept(new Fields(out, null)));
  }

  static void restore(Part part, Consumer<Fields> object) {
    object.accept(reading(part));
  }

  static Fields reading(Part part) {
    return new Fields(null, part.open(VERSION));
  }

  boolean restores() {
    return in != null;
  }

  double sync(double value) {
    if (out != null) {
      out.add(value);
      return value;
    }
    return requireNonNull(in).number();
  }

  /** Takes a whole number of up to 53 bits, or either end of the range of a long. */
  long sync(long value) {
    return (long) sync((double) value);
  }

  int sync(int value) {
    return (int) sync((double) value);
  }

  boolean sync(boolean value) {
    return sync(value ? 1 : 0) == 1;
  }

  /** Takes the length of an array that grows. */
  int length(int length) {
    return in == null ? sync(length) : in.count(LONGEST_ARRAY);
  }

  void sync(double[]... arrays) {
    for (double[] array : arrays) {
      if (out != null) {
        out.add(array);
      } else {
        requireNonNull(in).fill(array);
      }
    }
  }

  void sync(float[]... arrays) {
    for (float[] array : arrays) {
      if (out != null) {
        out.add(array);
      } else {
        requireNonNull(in).fill(array);
      }
    }
  }

  SeriesTime sync(SeriesTime time) {
    if (out != null) {
      time.export(out);
      return time;
    }
    return SeriesTime.read(requireNonNull(in), time.zone());
  }
}
