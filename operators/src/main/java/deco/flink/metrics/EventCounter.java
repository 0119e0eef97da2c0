package deco.flink.metrics;

import java.util.function.Consumer;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.ThreadSafeSimpleCounter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Flink counter of {@link JobEvent}s. Any metric reporter sees the count. A reporter in the same
 * JVM can also subscribe to the events, which is how they reach the terminal of an embedded job.
 * Warnings are logged as well.
 */
public final class EventCounter extends ThreadSafeSimpleCounter implements Consumer<JobEvent> {
  private static final Logger LOG = LoggerFactory.getLogger(EventCounter.class);

  private volatile Consumer<JobEvent> subscriber = event -> {};

  private EventCounter() {}

  public static EventCounter register(MetricGroup group, String name) {
    return group.counter(name, new EventCounter());
  }

  public void subscribe(Consumer<JobEvent> events) {
    subscriber = events;
  }

  public void warn(String text) {
    accept(new JobEvent.Warning(text));
  }

  @Override
  public void accept(JobEvent event) {
    inc();
    if (event instanceof JobEvent.Warning warning) {
      LOG.warn("{}", warning.text());
    }
    subscriber.accept(event);
  }
}
