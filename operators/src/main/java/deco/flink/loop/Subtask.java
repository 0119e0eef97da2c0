package deco.flink.loop;

import deco.core.metrics.Report;
import java.util.function.Consumer;
import org.apache.flink.metrics.MetricGroup;

/** What the parts of one running subtask of the agent operator share. */
record Subtask(
    LoopConfig config,
    int index,
    int parallelism,
    FeedbackChannel channel,
    MetricGroup metrics,
    Consumer<Report> reports) {}
