package deco.core.paper;

import deco.core.input.Limits;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What an agent broadcasts in one substep.
 *
 * <p>On the wire it is the sender, the substep, the length in bits, and then the payload in as few
 * bytes as hold it.
 */
public final class Message {
  private static final int HEADER_BYTES = 16;
  private static final int MOST_BITS = 1 << 30;

  /** Marks, in the saved form of the sender, a message that was {@link #sentWith} fewer scores. */
  private static final int EARLIER = 1 << 30;

  private final int sender;
  private final int outputs;
  private final long substep;
  private final int bits;
  private final long[] words;
  private final BitReader.@Nullable Decoded decoded;

  /** Makes a message of what the writer holds. Substeps count on from one round to the next. */
  public Message(int sender, long substep, BitWriter payload) {
    this(sender, 0, substep, payload.bits(), payload.decoded(), payload.take());
  }

  private Message(
      int sender,
      int outputs,
      long substep,
      int bits,
      BitReader.@Nullable Decoded decoded,
      long[] words) {
    this.outputs = outputs;
    this.decoded = decoded;
    this.sender = sender;
    this.substep = substep;
    this.bits = bits;
    this.words = words;
  }

  public int sender() {
    return sender;
  }

  /** Returns this message for a job that has added classes since rows had so many scores. */
  public Message sentWith(int earlierOutputs) {
    return outputs > 0 ? this : new Message(sender, earlierOutputs, substep, bits, decoded, words);
  }

  /** Returns this message with its bits alone, which take less memory to keep. */
  public Message withoutDecoded() {
    return decoded == null ? this : new Message(sender, outputs, substep, bits, null, words);
  }

  /** Returns how many scores a row had when this was sent, given how many it has now. */
  public int outputs(int now) {
    return outputs > 0 ? outputs : now;
  }

  public long substep() {
    return substep;
  }

  /** Returns the length of the payload. */
  public int bits() {
    return bits;
  }

  public int wireBytes() {
    return HEADER_BYTES + (bits + 7) / 8;
  }

  /** Points the reader at the payload. */
  public BitReader open(BitReader reader) {
    return reader.open(words, bits, decoded);
  }

  public void write(DataOutput out) throws IOException {
    out.writeInt(outputs > 0 ? sender | EARLIER : sender);
    if (outputs > 0) {
      out.writeInt(outputs);
    }
    out.writeLong(substep);
    out.writeInt(bits);
    for (int i = 0; i < bits / 64; i++) {
      out.writeLong(words[i]);
    }
    for (int shift = 0; shift < bits % 64; shift += 8) {
      out.writeByte((int) (words[bits / 64] >>> shift));
    }
  }

  public static Message read(DataInput in) throws IOException {
    int marked = Binary.readLength(in, EARLIER | Limits.AGENTS);
    int outputs = marked < EARLIER ? 0 : Binary.readLength(in, Limits.CLASSES);
    long substep = in.readLong();
    int bits = Binary.readLength(in, MOST_BITS);
    long[] words = new long[(bits + 63) / 64];
    for (int i = 0; i < bits / 64; i++) {
      words[i] = in.readLong();
    }
    for (int shift = 0; shift < bits % 64; shift += 8) {
      words[bits / 64] |= (long) in.readUnsignedByte() << shift;
    }
    return new Message(marked & ~EARLIER, outputs, substep, bits, null, words);
  }
}
