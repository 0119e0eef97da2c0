package deco.jobs.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A Kafka record's key and value, which pass through Flink as one array. */
public final class KeyedRecord {
  private KeyedRecord() {}

  public static byte[] of(String key, byte[] value) {
    byte[] name = key.getBytes(UTF_8);
    return ByteBuffer.allocate(Integer.BYTES + name.length + value.length)
        .putInt(name.length)
        .put(name)
        .put(value)
        .array();
  }

  public static byte[] tombstone(String key) {
    return of(key, new byte[0]);
  }

  public static byte[] key(byte[] record) {
    return Arrays.copyOfRange(record, Integer.BYTES, endOfKey(record));
  }

  /** Returns null for a tombstone. */
  public static byte @Nullable [] value(byte[] record) {
    int start = endOfKey(record);
    return start == record.length ? null : Arrays.copyOfRange(record, start, record.length);
  }

  private static int endOfKey(byte[] record) {
    return Integer.BYTES + ByteBuffer.wrap(record).getInt();
  }
}
