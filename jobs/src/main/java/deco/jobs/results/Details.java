package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import deco.core.paper.Loss;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a page needs beyond the summary or the status.
 *
 * @param explainedSamples those that the model of the {@code influence} had learned
 * @param loss its name
 * @param hidden whether {@code serve} has taken out what comes from the users' records
 */
public record Details(
    @JsonUnwrapped @Nullable WorstSeries worst,
    @JsonUnwrapped @Nullable Influence influence,
    @Nullable Long explainedSamples,
    @Nullable String loss,
    List<Slice> losses,
    @Nullable Slice recent,
    @Nullable Boolean hidden) {
  static String nameOf(Loss loss) {
    if (loss instanceof Loss.Absolute) {
      return "absolute error";
    }
    return loss instanceof Loss.Logistic || loss instanceof Loss.Softmax ? "log loss" : "loss";
  }
}
