package deco.core.sites;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.linear.ColumnMoments;
import deco.core.plan.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Makes a site's messages: the first whole, then differences, and now and then a whole one again
 * for readers that have missed some. Keys repeat, so that a compacted topic keeps a bounded number
 * of a site's records, always with a whole message and all that follows it. For one thread.
 */
public final class SitePublisher {
  static final int KEYS = 4 * ExchangeRecord.MOST_PARTS;

  /**
   * A whole message follows once the differences have taken this many times its bytes, or so many
   * records.
   */
  private static final int BYTES_BETWEEN_WHOLES = 8;

  private static final int RECORDS_BETWEEN_WHOLES = ExchangeRecord.MOST_PARTS;

  final String name;
  final Network network;
  final SiteLayout layout;
  final long epoch;
  final long started;
  private final ExchangeInterval interval;
  private volatile long wholeUntil;
  private long lastSent;
  private volatile PublishedState state;
  private long sequence;
  private long records;
  private long recordsSinceWhole;
  private long bytesUntilWhole;

  /** {@code epoch} must differ for each start of the site. */
  public SitePublisher(
      String name, Network network, ExchangeInterval interval, long epoch, long now) {
    this.name = name;
    this.network = network;
    this.epoch = epoch;
    layout = new SiteLayout(network);
    started = now;
    this.interval = interval;
    lastSent = now;
    state = PublishedState.empty(layout);
  }

  /**
   * Returns the records of the next message. Throws a {@link BadInputException} if the sums are too
   * many for one.
   */
  public List<Transport.Keyed> publish(SiteSums sums, long now) {
    return publish(sums, now, Integer.MAX_VALUE);
  }

  /** Does the same, in records of at most so many bytes. */
  List<Transport.Keyed> publish(SiteSums sums, long now, int recordBytes) {
    int size =
        Math.max(
            1, Math.min(ExchangeRecord.PART_BYTES, recordBytes - ExchangeRecord.overhead(name)));
    boolean isWhole =
        bytesUntilWhole <= 0
            || lastSent < wholeUntil
            || recordsSinceWhole >= RECORDS_BETWEEN_WHOLES;
    PublishedState.Step step = state.encode(sums, layout, isWhole);
    byte[] body = step.body();
    int parts = (body.length - 1) / size + 1;
    if (parts > ExchangeRecord.MOST_PARTS) {
      throw new BadInputException(
          "it is too large: "
              + Texts.count(body.length)
              + " bytes"
              + (size < ExchangeRecord.PART_BYTES
                  ? ". Raise the exchange topic's max.message.bytes"
                  : ""));
    }
    state = step.next();
    long silence = interval.silence(body.length, now - lastSent);
    lastSent = now;
    bytesUntilWhole =
        isWhole ? (long) BYTES_BETWEEN_WHOLES * body.length : bytesUntilWhole - body.length;
    recordsSinceWhole = isWhole ? 0 : recordsSinceWhole + parts;
    List<Transport.Keyed> message = new ArrayList<>();
    for (int part = 0; part < parts; part++) {
      byte[] piece =
          Arrays.copyOfRange(body, part * size, Math.min(body.length, (part + 1) * size));
      message.add(
          new Transport.Keyed(
              name + "/" + records++ % KEYS,
              new ExchangeRecord(
                      layout.version(),
                      name,
                      epoch,
                      started,
                      sequence,
                      now,
                      silence,
                      isWhole,
                      part,
                      parts,
                      piece)
                  .bytes()));
    }
    sequence++;
    return message;
  }

  /**
   * Makes all messages whole until one has been sent after a time, so that peers come back to this
   * site once another of its name has gone. Any thread may call it.
   */
  void publishWholeUntil(long time) {
    wholeUntil = time;
  }

  /** Says that the last message may not have been stored, so the next must be whole. */
  public void failed() {
    bytesUntilWhole = 0;
  }

  /**
   * Returns the site's moments as its peers have them, so that all sites pool the same. Any thread
   * may call it.
   */
  public ColumnMoments moments() {
    return state.frame().moments();
  }
}
