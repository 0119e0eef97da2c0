package deco.core.sites;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Follows one peer's messages. A whole message replaces what is known of the peer, so nothing is
 * counted twice, even after the peer went back to a checkpoint. A difference counts only if it is
 * the next of its epoch.
 */
final class PeerTracker {

  /** A peer is overdue after three of its silences and this long. */
  private static final long GRACE_MILLIS = 10_000;

  private final SiteLayout layout;
  private PublishedState state;

  /** The last record of the last message that was applied. */
  private @Nullable ExchangeRecord last;

  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private @Nullable ExchangeRecord lastPart;

  /** The epoch whose whole message was refused, and why. Its differences are refused with it. */
  private long refusedEpoch;

  private @Nullable String refusal;

  PeerTracker(SiteLayout layout) {
    this.layout = layout;
    state = PublishedState.empty(layout);
  }

  static long patience(long silence) {
    return 3 * silence + GRACE_MILLIS;
  }

  /**
   * Takes a record, and returns whether that completed a message which was applied. Throws a {@link
   * BadInputException} if it is refused.
   *
   * @param isLive whether it was written after the reader started
   */
  boolean accept(ExchangeRecord record, boolean isLive) {
    layout.requireEngine(record.version());
    if (refusal != null && record.epoch() == refusedEpoch && !record.isWhole()) {
      throw new BadInputException(refusal);
    }
    if (!follows(record, isLive) || !completes(record)) {
      return false;
    }
    try {
      state = state.decode(body.toByteArray(), layout, record.isWhole());
    } catch (BadInputException e) {
      if (record.isWhole() && (last == null || last.epoch() != record.epoch())) {
        refusedEpoch = record.epoch();
        refusal = e.getMessage();
      }
      throw e;
    }

    refusal = record.epoch() == refusedEpoch ? null : refusal;
    last = record;
    return true;
  }

  private boolean follows(ExchangeRecord record, boolean isLive) {
    if (last == null) {
      return record.isWhole();
    }
    if (record.epoch() == last.epoch()) {
      return record.isWhole()
          ? record.sequence() > last.sequence()
          : record.sequence() == last.sequence() + 1;
    }
    // An earlier epoch that publishes while a later one does is another job. Otherwise it is
    // history, as in a topic that the site has left.
    if (record.started() < last.started()
        && record.sent() - last.sent() < patience(last.silence())) {
      if (isLive && record.sent() > last.started()) {
        throw new BadInputException(
            "two live sites have this name, and only the one that started later is heard. Give each"
                + " its own --site");
      }
      return false;
    }
    return record.isWhole();
  }

  private boolean completes(ExchangeRecord record) {
    if (record.part() == 0) {
      body.reset();
    } else if (lastPart == null
        || lastPart.epoch() != record.epoch()
        || lastPart.sequence() != record.sequence()
        || lastPart.part() + 1 != record.part()) {
      return false;
    }
    lastPart = record;
    body.writeBytes(record.body());
    return record.part() + 1 == record.parts();
  }

  PublishedState state() {
    return state;
  }

  /** Returns the last record that was applied. */
  ExchangeRecord last() {
    return requireNonNull(last);
  }
}
