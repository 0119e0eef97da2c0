package deco.cli.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.io.json.Json;
import deco.jobs.report.Page;
import deco.jobs.results.SeriesPicker;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.Fields;
import org.eclipse.jetty.util.NanoTime;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Answers the requests of {@code serve}. */
final class ScoringHandler extends Handler.Abstract {
  private static final String JSON = "application/json";
  private static final String HTML = "text/html;charset=utf-8";
  private static final int LEAST_LIMIT = 1 << 20;

  /** Enough for a number with all its digits, and some space. */
  private static final int BYTES_A_FEATURE = 32;

  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)localhost\\.?|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)]");

  record Answer(int status, String type, ByteBuffer body) {
    static Answer json(int status, ObjectNode body) {
      return new Answer(status, JSON, ByteBuffer.wrap(Json.line(body)));
    }

    static Answer error(int status, String cause) {
      return json(status, Json.object().put("error", cause));
    }
  }

  private final String source;
  private final Supplier<@Nullable ServedModel> newest;
  private final Supplier<Health> health;
  private final boolean needsJob;
  private final boolean isOnLoopback;
  private final ServerMetrics metrics = new ServerMetrics();
  private final AtomicLong budget = new AtomicLong(Runtime.getRuntime().maxMemory() / 8);

  /** If {@code needsJob}, health fails while no job has reported. A plain model file has no job. */
  ScoringHandler(
      String source,
      Supplier<@Nullable ServedModel> newest,
      Supplier<Health> health,
      boolean needsJob,
      boolean isOnLoopback) {
    this.isOnLoopback = isOnLoopback;
    this.source = source;
    this.newest = newest;
    this.health = health;
    this.needsJob = needsJob;
  }

  /**
   * Returns a server that listens on a socket, and waits so long for the next part of a request's
   * body.
   */
  Server serverOn(ServerSocketChannel socket, Duration longestPause) throws IOException {
    Server server = new Server();
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    http.setIdleTimeout(longestPause.toMillis());
    ServerConnector connector = new ServerConnector(server, new HttpConnectionFactory(http));
    connector.open(socket);
    server.addConnector(connector);
    server.setHandler(this);
    return server;
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws IOException {
    String path = Request.getPathInContext(request);
    String allowed = path.equals("/predict") ? "POST" : "GET";
    Consumer<Answer> reply = answer -> send(answer, request, response, callback);
    if (!Set.of("/predict", "/forecast", "/health", "/ready", "/metrics", "/report", "/")
        .contains(path)) {
      reply.accept(
          Answer.error(
              HttpStatus.NOT_FOUND_404,
              "There is no such path. Use POST /predict, or GET /forecast, /health, /ready,"
                  + " /metrics or /."));
    } else if (!request.getMethod().replace("HEAD", "GET").equals(allowed)) {
      response.getHeaders().put(HttpHeader.ALLOW, allowed);
      reply.accept(
          Answer.error(HttpStatus.METHOD_NOT_ALLOWED_405, path + " takes " + allowed + "."));
    } else if (path.equals("/predict")) {
      predict(
          request,
          answer -> {
            metrics.onPrediction(answer.status(), NanoTime.since(request.getHeadersNanoTime()));
            reply.accept(answer);
          });
    } else {
      reply.accept(answer(path, request));
    }
    return true;
  }

  private static void send(Answer answer, Request request, Response response, Callback callback) {
    response.setStatus(answer.status());
    response
        .getHeaders()
        .put(HttpHeader.CONTENT_TYPE, answer.type())
        .put(HttpHeader.CACHE_CONTROL, "no-store")
        .put("X-Content-Type-Options", "nosniff");
    boolean givesUp = answer.status() == HttpStatus.REQUEST_TIMEOUT_408;
    if (givesUp) {
      response.getHeaders().put(HttpHeader.CONNECTION, "close");
    }
    // Closing on a client that is still sending would reset the connection, and lose the refusal.
    response.write(
        true,
        answer.body(),
        answer.status() == HttpStatus.OK_200 || givesUp
            ? callback
            : Callback.from(() -> Content.Source.consumeAll(request, callback), callback::failed));
  }

  /**
   * A request for another host than loopback comes from a proxy, or from a web page whose name has
   * been pointed at loopback. It is answered, but must not learn what the records hold.
   */
  private boolean isForeign(Request request) {
    return isOnLoopback && !LOOPBACK.matcher(Request.getServerName(request)).matches();
  }

  private Answer answer(String path, Request request) throws IOException {
    ServedModel served = newest.get();
    if (path.equals("/forecast")) {
      return served == null ? noModel() : forecast(served, request);
    }
    if (path.equals("/ready")) {
      return served == null
          ? noModel()
          : Answer.json(HttpStatus.OK_200, Json.object().put("samples", served.model().samples()));
    }
    Health now = health.get();
    boolean isPlainModel = !needsJob && served != null && now.verdict() == Health.Verdict.UNKNOWN;
    now = isPlainModel ? now.withoutJob() : now;
    if (path.equals("/metrics")) {
      return new Answer(
          HttpStatus.OK_200, ServerMetrics.TYPE, UTF_8.encode(metrics.scrape(now, served)));
    }
    now = isForeign(request) ? now.withoutCells() : now;
    if (path.equals("/health")) {
      boolean isWell =
          switch (now.verdict()) {
            case RUNNING, FINISHED -> true;
            case UNKNOWN -> isPlainModel;
            case STUCK, DEAD, STOPPED -> false;
          };
      return Answer.json(
          isWell ? HttpStatus.OK_200 : HttpStatus.SERVICE_UNAVAILABLE_503, now.json());
    }
    Page page =
        LivePage.of(
            source,
            now,
            served == null ? null : served.scorer(),
            isForeign(request) ? null : search(request),
            System.currentTimeMillis());
    return new Answer(
        HttpStatus.OK_200, HTML, UTF_8.encode(path.equals("/") ? page.html(true) : page.content()));
  }

  private static SeriesPicker.Query search(Request request) {
    Fields query = Request.extractQueryParameters(request);
    return new SeriesPicker.Query(
        Objects.toString(query.getValue("series"), ""),
        Objects.toString(query.getValue("find"), ""));
  }

  private static Answer noModel() {
    return Answer.error(HttpStatus.SERVICE_UNAVAILABLE_503, "There is no model yet.");
  }

  private void predict(Request request, Consumer<Answer> reply) {
    ServedModel served = newest.get();
    if (served == null) {
      reply.accept(noModel());
      return;
    }
    long wanted =
        Math.max(LEAST_LIMIT, (long) BYTES_A_FEATURE * served.model().schema().features().dense());
    // The newest model is looked up again, so that slow requests do not keep old ones in memory.
    Consumer<byte[]> score =
        body -> reply.accept(attempt(() -> requireNonNull(newest.get()).answer(body)));
    new RequestBody(request, (int) Math.min(Limits.RECORD_BYTES, wanted), budget, score, reply)
        .run();
  }

  private static Answer forecast(ServedModel served, Request request) {
    Fields query = Request.extractQueryParameters(request);
    String series = query.getValue("series");
    if (series == null || !Set.of("series", "ahead").containsAll(query.getNames())) {
      return Answer.error(HttpStatus.BAD_REQUEST_400, "Ask as in /forecast?series=NAME&ahead=14d.");
    }
    return attempt(() -> served.forecast(series, query.getValue("ahead")));
  }

  private static Answer attempt(Supplier<byte[]> scoring) {
    try {
      return new Answer(HttpStatus.OK_200, JSON, ByteBuffer.wrap(scoring.get()));
    } catch (BadInputException e) {
      return Answer.error(HttpStatus.BAD_REQUEST_400, String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(ScoringHandler.class).error("A request could not be scored", e);
      return Answer.error(
          HttpStatus.INTERNAL_SERVER_ERROR_500,
          "The request could not be scored. Start serve with --log to see why.");
    }
  }
}
