package deco.core.sites;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.metrics.SiteStatus;
import deco.core.plan.Network;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A running site's exchange. The agents' thread hands over its sums when they are wanted, and later
 * takes the offsets. Encoding, sending, reading and merging have threads of their own, so the
 * agents never wait for a broker or a peer.
 *
 * <p>A merge takes time in proportion to the sites times the sums, so its thread rests four times
 * as long as it works. Offsets replace each other and are never added to the agents' state, so
 * losing or repeating one does no harm.
 */
public final class SiteExchange implements AutoCloseable {
  /** After a merge, the next waits this many times as long as gathering and merging took. */
  private static final int REST = 4;

  private static final Duration LAST_MESSAGE = Duration.ofSeconds(5);
  private static final Duration FIRST_READ = Duration.ofSeconds(5);
  private static final String SENDING = "";
  private static final String SEND = "This site's message could not be made";

  private final ExchangeInterval interval;
  private final Consumer<String> warnings;
  private final Runnable wake;
  private final SitePublisher publisher;
  private final SiteInbox inbox;
  private final Transport.Connection connection;
  private final ExecutorService sender;
  private final ExecutorService merger;
  private final LongSupplier clock;
  private final AtomicLong sentBytes = new AtomicLong();
  private final AtomicReference<@Nullable PeerOffsets> fresh = new AtomicReference<>();
  private final long started;
  private volatile SiteMemory memory;
  private volatile SiteStatus status;
  private volatile boolean isSending;
  private volatile boolean isMerging;
  private volatile long restsUntil;
  private volatile long lastBytes;
  private volatile long sampleBytes;
  private long askedAt;
  private long nextLook;
  private long lastSent;
  private long lastRound;

  /**
   * {@code wake} is called from any thread when there may be sums to ask for, or offsets to take.
   */
  public SiteExchange(
      SiteConfig config,
      Network network,
      SiteMemory memory,
      Consumer<String> warnings,
      Runnable wake,
      SiteHost host) {
    clock = host.clock();
    started = clock.getAsLong();
    sender = host.threads().apply("deco-site-sender");
    merger = host.threads().apply("deco-site-merger");
    this.memory = memory;
    this.warnings = warnings;
    this.wake = wake;
    interval = config.interval();
    publisher =
        new SitePublisher(config.name(), network, interval, host.random().nextLong(), started);
    inbox = new SiteInbox(publisher, clock, warnings, wake);
    status = inbox.status(memory, 0, 0);
    connection = config.transport().connect(inbox);
  }

  /**
   * Reads for a few seconds at most what the peers have published, and returns the memory that a
   * new site with these sums starts with.
   */
  public static SiteMemory firstMemory(
      SiteConfig config, Network network, SiteSums own, LongSupplier clock) {
    SitePublisher silent =
        new SitePublisher(config.name(), network, config.interval(), 0, Long.MAX_VALUE);
    SiteInbox inbox = new SiteInbox(silent, clock, warning -> {}, () -> {});
    Transport.Connection connection = config.transport().connect(inbox);
    try (connection) {
      long deadline = clock.getAsLong() + FIRST_READ.toMillis();
      while (!inbox.hasTried(config.transport().origins()) && clock.getAsLong() < deadline) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
      }
    }
    return SiteMemory.empty(config.name()).merge(inbox, own, own.moments());
  }

  private boolean isDue(long now, long round) {
    return !isSending
        && (now >= nextLook || (interval.rounds() > 0 && round - lastRound >= interval.rounds()));
  }

  /**
   * Returns whether to gather the agents' sums now. After true, call {@link #offer} before this
   * again.
   */
  public boolean wantsSums(long now, long round) {
    askedAt = now;
    return !isMerging && now >= restsUntil && (inbox.hasNews() || isDue(now, round));
  }

  /** Takes the site's sums, and the bytes of the samples that it has read since its start. */
  public void offer(SiteSums sums, long samplesRead, long now, long round) {
    sampleBytes = samplesRead;
    if (isDue(now, round)) {
      nextLook =
          interval.rounds() == 0 && now - nextLook < interval.millis()
              ? nextLook + interval.millis()
              : now + interval.millis();
      lastRound = round;
      if (now - lastSent >= interval.longestMillis()
          || interval.allows(sentBytes.get(), lastBytes, samplesRead, now - started)) {
        lastSent = now;
        isSending = true;
        start(sender, SEND, () -> send(sums));
      }
    }
    isMerging = true;
    long began = askedAt;
    start(merger, "The peers' messages could not be merged", () -> merge(sums, began));
  }

  /** Whatever a task throws is a trouble, until a task of its kind succeeds. */
  @SuppressWarnings("FutureReturnValueIgnored") // The last stage reports the failure.
  private void start(ExecutorService thread, String trouble, Runnable task) {
    CompletableFuture.runAsync(task, thread)
        .whenComplete(
            (none, failure) ->
                inbox.onTrouble(
                    trouble,
                    failure == null
                        ? null
                        : trouble + ": " + Texts.plain(String.valueOf(failure.getCause()))));
  }

  private void send(SiteSums sums) {
    boolean isSent = false;
    try {
      List<Transport.Keyed> message =
          publisher.publish(sums, clock.getAsLong(), connection.largestRecord());
      connection.send(message);
      isSent = true;
      lastBytes =
          message.stream().mapToLong(record -> record.key().length() + record.value().length).sum();
      sentBytes.addAndGet(lastBytes);
      inbox.onTrouble(SENDING, null);
    } catch (IOException | BadInputException e) {

      inbox.onTrouble(SENDING, "This site's message cannot be published: " + e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      if (!isSent) {
        publisher.failed();
      }
      isSending = false;
    }
  }

  private void merge(SiteSums sums, long began) {
    try {
      SiteMemory merged = memory.merge(inbox, sums, publisher.moments());
      memory = merged;
      fresh.set(merged.offsets());
      refreshStatus();
    } finally {
      long now = clock.getAsLong();
      restsUntil = now + Math.min(interval.millis(), REST * (now - began));
      isMerging = false;
      wake.run();
    }
  }

  private void refreshStatus() {
    status = inbox.status(memory, sentBytes.get(), sampleBytes);
  }

  /** Returns the offsets of the last merge, once. */
  public @Nullable PeerOffsets takeOffsets() {
    return fresh.get() == null ? null : fresh.getAndSet(null);
  }

  public SiteMemory memory() {
    return memory;
  }

  /**
   * Returns the status as it was at the last call or merge, since the inbox may be busy with a
   * large message.
   */
  public SiteStatus status() {
    start(merger, "The exchange's status could not be made", this::refreshStatus);
    return status;
  }

  /**
   * Publishes the last sums of a job whose input has ended, waits a few seconds at most, and
   * returns the last status.
   */
  public SiteStatus finish(SiteSums sums, long samplesRead) throws InterruptedException {
    sampleBytes = samplesRead;
    start(sender, SEND, () -> send(sums));
    sender.shutdown();
    if (!sender.awaitTermination(LAST_MESSAGE.toMillis(), TimeUnit.MILLISECONDS)) {
      warnings.accept(
          "This site's last message could not be published within "
              + LAST_MESSAGE.toSeconds()
              + " seconds.");
    }
    refreshStatus();
    return status;
  }

  @Override
  public void close() {
    sender.shutdownNow();
    connection.close();
    merger.shutdownNow();
  }
}
