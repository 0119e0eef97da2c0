package deco.core.sites;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.input.TimeParser;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;

/**
 * One record of the exchange: a message of a site, or a part of it.
 *
 * <p>This is a stored format. Version 2 differs from 1 only in the body. Numbers are big-endian.
 * The key is the site's name, a slash, and a number below 256, which the site uses in turn. So a
 * compacted topic keeps at most that many of its records, beside the newest ten minutes or 16 MB.
 * The value is:
 *
 * <pre>
 * bytes       field
 * 4, 1        DECX, and the version
 * 1, n        the length of the site's name, and the name in ASCII
 * 8, 8        the epoch, and when it started
 * 8, 8, 8     the sequence, when the message was sent, and the silence
 * 1, 1, 1     1 for a whole message and 0 for a difference, this part's number, the parts
 * to 900,000  this part of the body; see {@link PublishedState}
 * 4           CRC-32C of all before it
 * </pre>
 *
 * <p>The Kafka header {@code deco-recipe} has the sender's recipe. Without it, that is recipe 1.
 *
 * @param epoch a random number for each start of the site
 * @param started when that was; like {@code sent}, in milliseconds since 1970 by the sender's clock
 * @param sequence counts the epoch's messages
 * @param silence the longest that the sender will be silent while it lives, in milliseconds
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
record ExchangeRecord(
    int version,
    String site,
    long epoch,
    long started,
    long sequence,
    long sent,
    long silence,
    boolean isWhole,
    int part,
    int parts,
    byte[] body) {
  private static final int NEWEST_VERSION = 2;

  /**
   * A body is cut into parts of at most this size, which fit a Kafka record of the default size.
   */
  static final int PART_BYTES = 900_000;

  static final int MOST_PARTS = 64;
  private static final int MOST_BYTES = 1_000_000;
  private static final int MAGIC = 0x44454358;

  /**
   * Where the name's length is. Every version has the magic number, the version and the name first.
   */
  private static final int NAME = 5;

  /** Returns the bytes of a site's record beside its body. */
  static int overhead(String site) {
    return NAME + 1 + site.length() + 5 * Long.BYTES + 3 + Integer.BYTES;
  }

  byte[] bytes() {
    ByteBuffer out = ByteBuffer.allocate(overhead(site) + body.length);
    out.putInt(MAGIC)
        .put((byte) version)
        .put((byte) site.length())
        .put(site.getBytes(StandardCharsets.US_ASCII));
    out.putLong(epoch).putLong(started).putLong(sequence).putLong(sent).putLong(silence);
    out.put((byte) (isWhole ? 1 : 0)).put((byte) part).put((byte) parts).put(body);
    return out.putInt(checksum(out.array())).array();
  }

  private static int checksum(byte[] record) {
    CRC32C sum = new CRC32C();
    sum.update(record, 0, record.length - Integer.BYTES);
    return (int) sum.getValue();
  }

  /** Returns the site that a record names, even if the rest of it cannot be read. */
  static Optional<String> siteOf(byte[] record) {
    if (record.length <= NAME
        || ByteBuffer.wrap(record).getInt() != MAGIC
        || record[NAME] < 0
        || record.length <= NAME + record[NAME]) {
      return Optional.empty();
    }
    return Optional.of(new String(record, NAME + 1, record[NAME], StandardCharsets.US_ASCII))
        .filter(SiteConfig.NAME.asMatchPredicate());
  }

  /**
   * Throws a {@link BadInputException} with the reason if the bytes are no record of a known
   * version.
   */
  static ExchangeRecord parse(byte[] record) {
    if (record.length > MOST_BYTES) {
      throw new BadInputException(
          "it is too large: "
              + Texts.count(record.length)
              + " bytes, where "
              + Texts.count(MOST_BYTES)
              + " are the most");
    }
    String site =
        siteOf(record)
            .orElseThrow(
                () -> new BadInputException("it is damaged, or no message of a deco site"));
    int version = Byte.toUnsignedInt(record[NAME - 1]);
    if (version < 1 || version > NEWEST_VERSION) {
      throw new BadInputException(
          "its format has version "
              + version
              + ", and this release reads versions 1 to "
              + NEWEST_VERSION);
    }
    ByteBuffer in = ByteBuffer.wrap(record).position(NAME + 1 + site.length());
    if (in.remaining() < 5 * Long.BYTES + 3 + Integer.BYTES
        || in.getInt(record.length - Integer.BYTES) != checksum(record)) {
      throw new BadInputException("it is damaged: its checksum is wrong");
    }
    ExchangeRecord parsed =
        new ExchangeRecord(
            version,
            site,
            in.getLong(),
            in.getLong(),
            in.getLong(),
            in.getLong(),
            in.getLong(),
            in.get() == 1,
            in.get(),
            in.get(),
            Arrays.copyOfRange(record, in.position(), record.length - Integer.BYTES));
    if (parsed.parts > MOST_PARTS) {
      throw new BadInputException(
          "it is too large: " + parsed.parts + " parts, where " + MOST_PARTS + " are the most");
    }
    if (parsed.part < 0
        || parsed.part >= parsed.parts
        || LongStream.of(parsed.started, parsed.sent, parsed.silence)
            .anyMatch(millis -> millis < 0 || millis > TimeParser.LATEST)) {
      throw new BadInputException("it is damaged: its header is out of range");
    }
    return parsed;
  }
}
