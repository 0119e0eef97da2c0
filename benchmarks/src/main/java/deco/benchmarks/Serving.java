package deco.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.cli.Main;
import deco.cli.bench.Table;
import deco.cli.terminal.Terminal;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/**
 * The rate and latency of {@code serve} for sixteen clients in the same process, beside those of a
 * request that scores nothing.
 */
final class Serving {
  private static final int CLIENTS = 16;
  private static final long NANOS = TimeUnit.SECONDS.toNanos(10);

  private Serving() {}

  static void run(Benchmarks run) throws Exception {
    Path samples = run.scratch("samples.jsonl");
    String out = run.scratch("out").toString();
    Benchmarks.deco("generate --output " + samples);
    Benchmarks.deco("simulate" + Benchmarks.AUTO + "--input " + samples + " --output " + out);
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    Terminal terminal = new Terminal(new PrintStream(said, true, UTF_8), System.err);
    Thread server =
        new Thread(() -> Main.run(List.of("serve", "--model", out, "--port", "0"), terminal));
    server.start();
    try {
      while (!said.toString(UTF_8).endsWith("\n") && server.isAlive()) {
        server.join(100);
      }
      int port = Integer.parseInt(said.toString(UTF_8).replaceFirst("(?s).*:(\\d+)/.*", "$1"));
      String sample = Files.readAllLines(samples).get(0);
      String predict =
          "POST /predict HTTP/1.1\r\nHost: localhost\r\nContent-Length: %s\r\n\r\n%s"
              .formatted(sample.length(), sample);
      Table table = new Table("request", "a second", "median ms", "99th percentile ms");
      measure("warm-up", port, predict);
      table.add(measure("predict", port, predict));
      table.add(measure("ready", port, "GET /ready HTTP/1.1\r\nHost: localhost\r\n\r\n"));
      run.print(table);
    } finally {
      terminal.interrupted().complete(null);
      server.join();
    }
  }

  private static Object[] measure(String name, int port, String request) throws Exception {
    Histogram nanos = new Histogram(3);
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try {
      for (Future<Histogram> client :
          threads.<Histogram>invokeAll(
              Collections.nCopies(CLIENTS, () -> ask(port, request.getBytes(UTF_8))))) {
        nanos.add(client.get());
      }
    } finally {
      threads.shutdown();
    }
    return new Object[] {
      name,
      Table.figure(nanos.getTotalCount() * 1e9 / NANOS),
      nanos.getValueAtPercentile(50) / 1e6,
      nanos.getValueAtPercentile(99) / 1e6
    };
  }

  /**
   * Sends each request when the one before is answered. A plain socket leaves most of the processor
   * to the server.
   */
  private static Histogram ask(int port, byte[] request) throws IOException {
    Histogram nanos = new Histogram(3);
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.setTcpNoDelay(true);
      BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      for (long start = System.nanoTime(), end = start + NANOS;
          start < end;
          start = System.nanoTime()) {
        socket.getOutputStream().write(request);
        String line = String.valueOf(in.readLine());
        if (!line.startsWith("HTTP/1.1 200")) {
          throw new IOException("The server answered " + line);
        }
        int length = 0;
        for (; !line.isEmpty(); line = requireNonNull(in.readLine())) {
          if (line.startsWith("Content-Length: ")) {
            length = Integer.parseInt(line.substring(line.indexOf(' ') + 1));
          }
        }
        while (length > 0 && in.read() >= 0) {
          length--;
        }
        nanos.recordValue(System.nanoTime() - start);
      }
    }
    return nanos;
  }
}
