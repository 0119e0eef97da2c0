package deco.core.agent;

import deco.core.DetailedPrediction;
import deco.core.metrics.Report;
import deco.core.paper.Message;
import java.util.function.Consumer;

/**
 * Where agents put what they produce.
 *
 * @param messages takes each message whose sender has a neighbour outside the group
 */
public record Outputs(
    Consumer<DetailedPrediction> predictions,
    Consumer<Report> reports,
    Consumer<Message> messages) {}
