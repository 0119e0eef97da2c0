package deco.core.sites;

import deco.core.plan.Recipe;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Finds by which recipes the other sites learn, from what they have published. */
public final class PeerRecipes implements Transport.Listener {
  private static final Duration LONGEST_READ = Duration.ofSeconds(5);

  private final Map<String, Integer> latest = new ConcurrentHashMap<>();
  private final Set<String> tried = ConcurrentHashMap.newKeySet();
  private final CountDownLatch untried;

  private PeerRecipes(int origins) {
    untried = new CountDownLatch(origins);
  }

  /** Reads for a few seconds at most. Without any peer, it returns the newest recipe. */
  public static int oldest(String site, Transport transport) {
    PeerRecipes peers = new PeerRecipes(transport.origins().size());
    Transport.Connection connection = transport.connect(peers);
    try (connection) {
      peers.untried.await(LONGEST_READ.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    peers.latest.remove(site);
    return peers.latest.values().stream()
        .filter(recipe -> recipe > 0)
        .reduce(Recipe.NEWEST.number(), Math::min);
  }

  @Override
  public void onRecipe(byte[] value, int recipe) {
    ExchangeRecord.siteOf(value).ifPresent(site -> latest.put(site, recipe));
  }

  @Override
  public void onCaughtUp(String origin) {
    if (tried.add(origin)) {
      untried.countDown();
    }
  }

  @Override
  public void onTrouble(String origin, @Nullable String why) {
    if (why != null) {
      onCaughtUp(origin);
    }
  }

  @Override
  public void onRecord(String origin, long offset, byte[] value) {}

  @Override
  public void onWarning(String text) {}
}
