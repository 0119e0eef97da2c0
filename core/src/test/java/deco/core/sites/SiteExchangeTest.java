package deco.core.sites;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Drives a running site's exchange step by step, with the test's clock and on its thread. */
class SiteExchangeTest extends SiteFixture {
  private final Queue<Runnable> tasks = new ArrayDeque<>();

  private final class Queueing extends AbstractExecutorService {
    private boolean isShutdown;

    @Override
    public void execute(Runnable task) {
      tasks.add(task);
    }

    @Override
    public void shutdown() {
      isShutdown = true;
    }

    @Override
    public List<Runnable> shutdownNow() {
      shutdown();
      return List.copyOf(tasks);
    }

    @Override
    public boolean isShutdown() {
      return isShutdown;
    }

    @Override
    public boolean isTerminated() {
      return isShutdown && tasks.isEmpty();
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
      return isTerminated();
    }
  }

  /** Reads the log as it is when it connects, and appends to it. */
  private record LogTransport(List<Keyed> log) implements Transport, Transport.Connection {
    @Override
    public Connection connect(Listener listener) {
      log.forEach(record -> listener.onRecord(TOPIC, 0, record.value()));
      listener.onCaughtUp(TOPIC);
      return this;
    }

    @Override
    public List<String> origins() {
      return List.of(TOPIC);
    }

    @Override
    public void send(List<Keyed> records) {
      log.addAll(records);
    }

    @Override
    public void close() {}
  }

  @Test
  void anErrorOfATaskIsATroubleUntilTheTaskSucceeds() {
    Site south = new Site("south").learn(200);
    List<Transport.Keyed> failingOnce =
        new ArrayList<>() {
          private boolean hasFailed;

          @Override
          public boolean addAll(Collection<? extends Transport.Keyed> records) {
            if (!hasFailed) {
              hasFailed = true;
              throw new OutOfMemoryError("no room");
            }
            return log.addAll(records);
          }
        };
    SiteConfig config =
        new SiteConfig(
            "south", new ExchangeInterval(1000, 0, false), new LogTransport(failingOnce), null);
    SiteHost host = new SiteHost(() -> now, random, name -> new Queueing());

    try (SiteExchange exchange =
        new SiteExchange(config, south.network, south.memory, warnings::add, () -> {}, host)) {
      for (int sent = 0; sent < 2; sent++) {
        exchange.offer(south.simulator.group().siteSums(), 0, now += 1000, 0);
        while (!tasks.isEmpty()) {
          tasks.remove().run();
        }
        assertThat(log).hasSize(sent);
        assertThat(exchange.status().troubles()).hasSize(1 - sent);
      }
    }
    assertThat(warnings).singleElement().asString().contains("OutOfMemoryError: no room");
  }

  @Test
  void publishesOnceAnIntervalAndNeverWorksOnTheAgentsThread() {
    new Site("north").learn(200).publish();
    Site south = new Site("south").learn(200);
    SiteConfig config =
        new SiteConfig("south", new ExchangeInterval(1000, 0, false), new LogTransport(log), null);
    SiteHost host = new SiteHost(() -> now, random, name -> new Queueing());

    try (SiteExchange exchange =
        new SiteExchange(config, south.network, south.memory, warnings::add, () -> {}, host)) {
      assertThat(exchange.wantsSums(now, 0)).isTrue();
      exchange.offer(south.simulator.group().siteSums(), 0, now, 0);
      assertThat(log).hasSize(1);
      assertThat(exchange.takeOffsets()).isNull();
      assertThat(exchange.wantsSums(now + 1000, 0)).as("while it merges").isFalse();

      while (!tasks.isEmpty()) {
        tasks.remove().run();
      }
      assertThat(log).hasSize(2);
      assertThat(ExchangeRecord.parse(log.get(1).value()).sent()).isEqualTo(now);
      assertThat(exchange.takeOffsets()).isNotNull();
      assertThat(exchange.takeOffsets()).as("a second time").isNull();
      assertThat(exchange.wantsSums(now + 999, 0)).isFalse();
      assertThat(exchange.wantsSums(now + 1000, 0)).isTrue();
    }
    assertThat(warnings).isEmpty();
  }
}
