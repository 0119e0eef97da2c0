package deco.core.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.input.Limits;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Writes and reads arrays and text. Every length is checked before memory is taken for it. */
public final class Binary {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.BIG_ENDIAN);
  private static final int MOST_BYTES = 4 * Limits.RECORD_BYTES;

  private Binary() {}

  /** Reads a length, and refuses one that is negative or over {@code most}. */
  public static int readLength(DataInput in, int most) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > most) {
      throw new IOException(
          "Damaged data: a length of " + length + " where at most " + most + " is possible");
    }
    return length;
  }

  public static void writeDoubles(DataOutput out, double[] values) throws IOException {
    // One write of many bytes is much quicker than many writes of eight.
    byte[] bytes = new byte[Double.BYTES * values.length];
    for (int i = 0; i < values.length; i++) {
      DOUBLES.set(bytes, Double.BYTES * i, values[i]);
    }
    out.writeInt(values.length);
    out.write(bytes);
  }

  public static double[] readDoubles(DataInput in) throws IOException {
    byte[] bytes = new byte[Double.BYTES * readLength(in, MOST_BYTES / Double.BYTES)];
    in.readFully(bytes);
    double[] values = new double[bytes.length / Double.BYTES];
    for (int i = 0; i < values.length; i++) {
      values[i] = (double) DOUBLES.get(bytes, Double.BYTES * i);
    }
    return values;
  }

  /** Writes the first values of an array, without their number. */
  public static void writeFloats(DataOutput out, float[] values, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * count);
    bytes.asFloatBuffer().put(values, 0, count);
    out.write(bytes.array());
  }

  public static void readFloats(DataInput in, float[] target, int count) throws IOException {
    byte[] bytes = new byte[Float.BYTES * count];
    in.readFully(bytes);
    ByteBuffer.wrap(bytes).asFloatBuffer().get(target, 0, count);
  }

  public static void writeAll(DataOutput out, double[]... arrays) throws IOException {
    for (double[] values : arrays) {
      writeDoubles(out, values);
    }
  }

  /** Reads arrays into others that must be of the same lengths. */
  public static void readAll(DataInput in, double[]... targets) throws IOException {
    for (double[] target : targets) {
      double[] values = readDoubles(in);
      if (values.length != target.length) {
        throw new IOException(
            "Damaged data: " + values.length + " values where " + target.length + " belong");
      }
      System.arraycopy(values, 0, target, 0, target.length);
    }
  }

  public static void writeBytes(DataOutput out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  public static byte[] readBytes(DataInput in) throws IOException {
    return readBytes(in, MOST_BYTES);
  }

  public static byte[] readBytes(DataInput in, int most) throws IOException {
    byte[] bytes = new byte[readLength(in, most)];
    in.readFully(bytes);
    return bytes;
  }

  public static void writeText(DataOutput out, String text) throws IOException {
    writeBytes(out, text.getBytes(UTF_8));
  }

  public static String readText(DataInput in) throws IOException {
    return new String(readBytes(in), UTF_8);
  }

  /** Writes one item of a list. */
  @FunctionalInterface
  public interface ItemWriter<T> {
    void write(DataOutput out, T item) throws IOException;
  }

  /** Reads one item of a list. */
  @FunctionalInterface
  public interface ItemReader<T> {
    T read() throws IOException;
  }

  /** Writes how many items there are, and then each. */
  public static <T> void writeList(DataOutput out, Collection<T> items, ItemWriter<T> writer)
      throws IOException {
    out.writeInt(items.size());
    for (T item : items) {
      writer.write(out, item);
    }
  }

  /** Reads so many items. The list grows as they come, so a damaged count takes no memory. */
  public static <T> List<T> readList(int count, ItemReader<T> reader) throws IOException {
    List<T> items = new ArrayList<>();
    for (int left = count; left > 0; left--) {
      items.add(reader.read());
    }
    return items;
  }

  /** Something that can write itself. */
  @FunctionalInterface
  public interface Writable {
    void write(DataOutput out) throws IOException;
  }

  public static byte[] toBytes(Writable value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      value.write(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
