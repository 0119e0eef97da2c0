package deco.io.record;

import deco.core.BadInputException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The schemas of a registry, each fetched once. While the registry is down, a caller waits; no
 * record is refused for that. Safe to share between threads.
 */
public final class SchemaRegistry {
  private static final Duration PAUSE = Duration.ofSeconds(1);
  private static final Duration BETWEEN_WARNINGS = Duration.ofMinutes(1);

  /** An id that the registry lacks is asked for again after this long, since it may be restored. */
  private static final Duration UNKNOWN_FOR = Duration.ofSeconds(10);

  private static final int MOST_KEPT = 10_000;

  private record Kept(WriterSchema schema, long nanos) {}

  private final RegistryAddress address;
  private final RegistryClient client;
  private final Consumer<String> warnings;
  private final boolean isStarting;
  private final Map<Integer, Kept> kept = new ConcurrentHashMap<>();
  private volatile long nextWarning = System.nanoTime();

  /**
   * If the job {@code isStarting}, refused credentials and the like are an error. Later they only
   * delay, since they can be mended at the registry.
   */
  public SchemaRegistry(RegistryAddress address, boolean isStarting, Consumer<String> warnings) {
    this.address = address;
    this.isStarting = isStarting;
    this.warnings = warnings;
    client = new RegistryClient(address);
  }

  /**
   * Tries once to have the schema of a value at hand, and returns whether decoding it will not
   * wait. A failure takes a second or more.
   */
  public boolean prefetch(byte @Nullable [] value) throws InterruptedException {
    if (value == null || !RecordDecoder.isFramed(value, 0, value.length)) {
      return true;
    }
    int id = RecordDecoder.schemaId(value, 0);
    Kept known = kept.get(id);
    boolean isFresh =
        known != null
            && (!(known.schema instanceof WriterSchema.Unknown)
                || System.nanoTime() - known.nanos < UNKNOWN_FOR.toNanos());
    return isFresh || fetch(id) != null;
  }

  /** Waits until the schema of a value is at hand. */
  public void await(byte[] value) {
    if (RecordDecoder.isFramed(value, 0, value.length)) {
      get(RecordDecoder.schemaId(value, 0));
    }
  }

  /** Returns a schema, and waits for as long as the registry is down. */
  WriterSchema get(int id) {
    Kept known = kept.get(id);
    try {
      while (known == null) {
        known = fetch(id);
      }
      return known.schema;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while waiting for " + address, e);
    }
  }

  private @Nullable Kept fetch(int id) throws InterruptedException {
    try {
      Kept fetched = new Kept(client.fetch(id), System.nanoTime());
      if (kept.size() >= MOST_KEPT) {
        kept.values().removeIf(old -> old.schema instanceof WriterSchema.Unknown);
      }
      kept.put(id, fetched);
      return fetched;
    } catch (RegistryClient.Unavailable e) {
      if (isStarting && e.isRefusal) {
        throw new BadInputException("Cannot use " + address + ": " + e.getMessage() + ".", e);
      }
      if (System.nanoTime() - nextWarning >= 0) {
        nextWarning = System.nanoTime() + BETWEEN_WARNINGS.toNanos();
        warnings.accept(
            "Records wait for schema "
                + id
                + " from "
                + address
                + ": "
                + e.getMessage()
                + ". None is lost, and reading goes on when it answers.");
      }
      TimeUnit.NANOSECONDS.sleep(PAUSE.toNanos());
      return null;
    }
  }
}
