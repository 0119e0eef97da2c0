package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Limits;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Steps through lines of bytes that end in LF, CRLF or CR. The current line lies in {@link #bytes}
 * from {@link #start} to {@link #end}, until the next. Of a line over the limit only the start is
 * kept.
 */
public final class Lines implements Closeable {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int LONGEST = Limits.RECORD_BYTES + 1;

  private final InputStream in;
  private byte[] bytes = new byte[1 << 16];
  private int start;
  private int end;
  private int next;
  private int filled;
  private boolean followsReturn;
  private long number;
  private long bytesRead;

  public Lines(InputStream in) {
    this.in = in;
  }

  /** Moves to the next line that is not blank, and returns whether there is one. */
  public boolean nextFilled() throws IOException {
    while (next()) {
      for (int i = start; i < end; i++) {
        // 26 is the mark with which old programs end a file.
        if (bytes[i] != ' ' && bytes[i] != '\t' && bytes[i] != 26) {
          return true;
        }
      }
    }
    return false;
  }

  /** Moves to the next line, and returns whether there is one. */
  boolean next() throws IOException {
    start = next;
    if (followsReturn && (start < filled || refill()) && bytes[start] == '\n') {
      start++;
    }
    int length = 0;
    while (true) {
      length = findBreak(start + length) - start;
      if (start + length < filled) {
        followsReturn = bytes[start + length] == '\r';
        next = start + length + 1;
        break;
      }
      length = Math.min(length, LONGEST);
      filled = start + length;
      if (!refill()) {
        followsReturn = false;
        next = filled;
        if (length == 0) {
          return false;
        }
        break;
      }
    }
    end = start + Math.min(length, LONGEST);
    number++;
    bytesRead += length + 1;
    return true;
  }

  /** Looks at eight bytes at a time for one below 14, and only then for which. */
  private int findBreak(int from) {
    int at = from;
    while (at < filled) {
      if (at + Long.BYTES <= filled) {
        long word = (long) WORDS.get(bytes, at);
        long low = (word - 0x0E0E0E0E0E0E0E0EL) & ~word & 0x8080808080808080L;
        // With a branch here, the CPU can load the next word before it has tested this one.
        if (low == 0) {
          at += Long.BYTES;
          continue;
        }
        at += Long.numberOfTrailingZeros(low) >>> 3;
      }
      if (bytes[at] == '\n' || bytes[at] == '\r') {
        break;
      }
      at++;
    }
    return at;
  }

  /** Returns where an ASCII character next is in the line, or the line's end or more if nowhere. */
  public int find(char wanted, int from) {
    int at = from;
    for (; at < end && at + Long.BYTES <= bytes.length; at += Long.BYTES) {
      long word = (long) WORDS.get(bytes, at) ^ wanted * 0x0101010101010101L;
      long zero = (word - 0x0101010101010101L) & ~word & 0x8080808080808080L;
      if (zero != 0) {
        return at + (Long.numberOfTrailingZeros(zero) >>> 3);
      }
    }
    while (at < end && bytes[at] != wanted) {
      at++;
    }
    return at;
  }

  /** Moves the current line to the front and reads on. Returns false at the end of the input. */
  private boolean refill() throws IOException {
    filled -= start;
    System.arraycopy(bytes, start, bytes, 0, filled);
    start = 0;
    if (filled == bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * filled);
    }
    int read = in.read(bytes, filled, bytes.length - filled);
    filled += Math.max(0, read);
    return read > 0;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int start() {
    return start;
  }

  public int end() {
    return end;
  }

  /** Returns the number of the line, from 1. */
  public long number() {
    return number;
  }

  /** Returns the bytes of the lines so far. */
  long bytesRead() {
    return bytesRead;
  }

  /** Refuses a line over the limit. */
  void checkLength() {
    if (end - start >= LONGEST) {
      throw new BadInputException(
          "the line is longer than the limit of " + (Limits.RECORD_BYTES >> 20) + " MB");
    }
  }

  public String text() {
    return new String(bytes, start, end - start, UTF_8);
  }

  /** Returns whether the line is UTF-8, given its {@link #text}. */
  boolean isValid(String text) {
    return text.indexOf('\uFFFD') < 0 || Arrays.equals(text.getBytes(UTF_8), copy());
  }

  public byte[] copy() {
    return Arrays.copyOfRange(bytes, start, end);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
