package deco.cli.serve;

import deco.cli.serve.ScoringHandler.Answer;
import deco.core.input.Texts;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.NanoTime;

/** Reads a request's body as it comes, and holds no thread while a client is slow. */
final class RequestBody implements Runnable {
  /** A body may take this many times as long as the longest pause in it. */
  private static final int PAUSES_IN_ALL = 3;

  private final Request request;
  private final int limit;

  /** The bytes that all unfinished bodies may still take. */
  private final AtomicLong budget;

  private final Consumer<byte[]> whole;
  private final Consumer<Answer> refused;
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private long taken;

  /** Once it is run, one of the consumers is called once, in any of the server's threads. */
  RequestBody(
      Request request,
      int limit,
      AtomicLong budget,
      Consumer<byte[]> whole,
      Consumer<Answer> refused) {
    this.request = request;
    this.limit = limit;
    this.budget = budget;
    this.whole = whole;
    this.refused = refused;
  }

  @Override
  public void run() {
    budget.addAndGet(taken);
    taken = 0;
    while (request.getLength() <= limit && bytes.size() <= limit) {
      Content.Chunk chunk = request.read();
      if (chunk == null) {
        waitForMore();
        return;
      }
      if (Content.Chunk.isFailure(chunk)) {
        refused.accept(
            chunk.getFailure() instanceof TimeoutException
                ? tooSlow()
                : Answer.error(HttpStatus.BAD_REQUEST_400, "The request's body is cut short."));
        return;
      }
      bytes.writeBytes(BufferUtil.toArray(chunk.getByteBuffer()));
      boolean isLast = chunk.isLast();
      chunk.release();
      if (isLast && bytes.size() <= limit) {
        whole.accept(bytes.toByteArray());
        return;
      }
    }
    refused.accept(
        Answer.error(
            HttpStatus.PAYLOAD_TOO_LARGE_413,
            "The request is larger than the limit of " + Texts.count(limit) + " bytes."));
  }

  private void waitForMore() {
    long longestPause = request.getConnectionMetaData().getHttpConfiguration().getIdleTimeout();
    if (NanoTime.millisSince(request.getHeadersNanoTime()) > PAUSES_IN_ALL * longestPause) {
      refused.accept(tooSlow());
    } else if (budget.addAndGet(-bytes.size()) < 0) {
      budget.addAndGet(bytes.size());
      refused.accept(
          Answer.error(
              HttpStatus.SERVICE_UNAVAILABLE_503,
              "Too many large requests are under way. Try again."));
    } else {
      taken = bytes.size();
      request.demand(this);
    }
  }

  private static Answer tooSlow() {
    return Answer.error(HttpStatus.REQUEST_TIMEOUT_408, "The request's body did not come in time.");
  }
}
