package deco.jobs.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Rejection;
import deco.core.export.ModelDocument;
import deco.core.metrics.Ledger;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.network.Network;
import deco.core.settings.Limits;
import deco.core.text.Texts;
import deco.flink.observer.Publisher;
import deco.jobs.Run;
import deco.jobs.report.RunReport;
import java.time.Instant;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/** Makes every output but the predictions, for the Flink job and the simulation alike. */
public final class Results implements Publisher<Tuple2<Byte, byte[]>> {
  private static final long serialVersionUID = 1;

  /** A little under the largest record that Kafka takes by default. */
  private static final int KAFKA_RECORD_BYTES = 1_000_000;

  private final Run run;
  private transient @Nullable Totals lastShown;
  private transient @Nullable Totals shownBefore;

  public Results(Run run) {
    this.run = run;
  }

  private boolean fits(long bytes) {
    return run.outputTopic() == null || bytes <= KAFKA_RECORD_BYTES;
  }

  @Override
  public void rejection(Rejection rejection, Consumer<Tuple2<Byte, byte[]>> out) {
    byte[] whole = rejected(rejection, Integer.MAX_VALUE);
    // Escapes can make text six times as long.
    out.accept(
        Artifact.REJECTED.of(
            fits(whole.length) ? whole : rejected(rejection, KAFKA_RECORD_BYTES / 8)));
  }

  /** Returns the place and the reason in a line of refused records, fit for a message. */
  public static String describeRejection(byte[] line) {
    JsonNode rejection = Json.parse(line);
    return Texts.plain(rejection.path("place").asText() + ": " + rejection.path("reason").asText());
  }

  private static byte[] rejected(Rejection rejection, int mostBytes) {
    ObjectNode line =
        Json.object().put("place", rejection.place()).put("reason", rejection.reason());
    byte[] original = rejection.bytes();
    if (original == null) {
      return Json.line(line.putNull("record"));
    }
    byte[] kept = Arrays.copyOf(original, Math.min(original.length, mostBytes));
    String text = new String(kept, UTF_8);
    if (Arrays.equals(text.getBytes(UTF_8), kept)) {
      line.put("record", text);
    } else {
      line.put("record_base64", kept);
    }
    return Json.line(
        kept.length < original.length || kept.length > Limits.RECORD_BYTES
            ? line.put("truncated", true)
            : line);
  }

  @Override
  public void milestone(Ledger ledger, int index, Consumer<Tuple2<Byte, byte[]>> out) {
    Totals earlier = index == 0 ? Totals.ZERO : ledger.history().get(index - 1).totals();
    out.accept(Artifact.METRICS.of(Json.line(metrics(ledger.history().get(index), earlier))));
  }

  @Override
  public void latest(Ledger ledger, Consumer<Tuple2<Byte, byte[]>> out) {
    Progress now = ledger.now();
    // A line without new samples repeats the recent loss of the line before.
    if (lastShown == null || now.totals().samples() > lastShown.samples()) {
      shownBefore = lastShown;
      lastShown = now.totals();
    }
    ObjectNode line =
        metrics(now, Objects.requireNonNullElse(shownBefore, Totals.ZERO))
            .put("rejected", ledger.rejected())
            .put("time", Instant.now().toString());
    out.accept((run.isBounded() ? Artifact.PROGRESS : Artifact.METRICS).of(Json.line(line)));
  }

  private ObjectNode metrics(Progress progress, Totals earlier) {
    Totals totals = progress.totals();
    ObjectNode line = Json.object().put("round", totals.rounds()).put("samples", totals.samples());
    Totals recent = totals.samples() > earlier.samples() ? totals.since(earlier) : totals;
    return Summary.withMeasures(
        line.put("recent_loss", recent.meanLoss()), run.network(), progress);
  }

  @Override
  public void models(Network network, Ledger ledger, Consumer<Tuple2<Byte, byte[]>> out) {
    ModelDocument document = ModelDocument.of(run.used(), network, ledger);
    // A weight takes at least four bytes, and what cannot fit is not worth writing.
    boolean mayFit = fits(4L * network.size() * network.dimension());
    byte[] record = Json.line((mayFit ? document : document.withoutAgents()).fields());
    if (mayFit && !fits(record.length)) {
      record = Json.line(document.withoutAgents().fields());
    }
    out.accept(Artifact.MODEL.of(record));
  }

  @Override
  public void end(Network network, Ledger ledger, Consumer<Tuple2<Byte, byte[]>> out) {
    ObjectNode summary = Summary.of(run, network, ledger);
    out.accept(Artifact.REPORT.of(RunReport.of(summary, run, ledger).getBytes(UTF_8)));
    out.accept(Artifact.SUMMARY.of(Json.document(summary)));
  }
}
