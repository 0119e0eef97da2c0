package deco.flink.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SafeCloseTest {
  @Test
  void aFailureOfTheCloseDoesNotReachTheTask() {
    AtomicInteger calls = new AtomicInteger();
    SafeClose.close(
        () -> {
          calls.incrementAndGet();
          throw new IOException("timed out");
        },
        "a writer");
    SafeClose.close(
        () -> {
          calls.incrementAndGet();
          throw new NoClassDefFoundError();
        },
        "a writer");
    assertThat(calls).hasValue(2);
  }

  @Test
  void aCloseThatHangsIsInterrupted() {
    CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
    SafeClose.close(
        () -> {
          try {
            new CountDownLatch(1).await();
          } finally {
            interrupted.complete(true);
          }
        },
        "a writer",
        Duration.ofMillis(10));
    assertThat(interrupted).succeedsWithin(Duration.ofMinutes(1));
  }

  @Test
  void aCancelledTaskStillClosesAndStaysInterrupted() {
    AtomicInteger calls = new AtomicInteger();
    Thread.currentThread().interrupt();
    SafeClose.close(calls::incrementAndGet, "a reader");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(calls).hasValue(1);
  }
}
