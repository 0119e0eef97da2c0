package deco.cli.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import deco.cli.Main;
import deco.cli.engine.Ports;
import deco.cli.terminal.Terminal;
import deco.core.model.ModelFile;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.eclipse.jetty.server.Server;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Requests whose bodies come late or never. */
@Timeout(180)
class SlowClientsTest {
  private static final String ROW = "{\"features\":[1]}";

  @TempDir Path temp;
  private final List<AutoCloseable> opened = new ArrayList<>();
  private int port;

  private void serve(Duration longestPause) throws Exception {
    Path rows = Files.writeString(temp.resolve("rows.libsvm"), "3 1:1\n2 1:2\n".repeat(5));
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
    assertThat(
            Main.run(
                List.of(
                    "simulate",
                    "--agents",
                    "1",
                    "--input",
                    rows.toString(),
                    "--output",
                    temp.toString()),
                new Terminal(nowhere, nowhere)))
        .isZero();
    ServedModel model = new ServedModel(ModelFile.read(temp.resolve("model.json")), null, false);
    ServerSocketChannel socket = Ports.listen(new InetSocketAddress("127.0.0.1", 0), "port");
    port = socket.socket().getLocalPort();
    Server server =
        new ScoringHandler("test", () -> model, () -> new HealthCheck().health(0), false, true)
            .serverOn(socket, longestPause);
    opened.add(server::stop);
    server.start();
  }

  @AfterEach
  void closeAll() throws Exception {
    Collections.reverse(opened);
    for (AutoCloseable one : opened) {
      one.close();
    }
  }

  private Socket send(String request, int length, String body) throws IOException {
    Socket client = new Socket("127.0.0.1", port);
    opened.add(client);
    client
        .getOutputStream()
        .write(
            (request
                    + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: "
                    + length
                    + "\r\n\r\n"
                    + body)
                .getBytes(UTF_8));
    return client;
  }

  private static String answer(Socket client) throws IOException {
    return new String(client.getInputStream().readAllBytes(), UTF_8);
  }

  @Test
  void moreUnfinishedRequestsThanThreadsKeepNoOtherWaitingAndCanStillEnd() throws Exception {
    serve(Duration.ofHours(1));
    List<Socket> slow = new ArrayList<>();
    while (slow.size() < 220) {
      slow.add(send("POST /predict", ROW.length(), ROW.substring(0, 5)));
    }
    assertThat(answer(send("GET /ready", 0, ""))).startsWith("HTTP/1.1 200");
    assertThat(answer(send("POST /predict", ROW.length(), ROW))).contains("\"prediction\"");
    for (Socket client : slow) {
      client.getOutputStream().write(ROW.substring(5).getBytes(UTF_8));
      assertThat(answer(client)).contains("\"prediction\"");
    }
    assertThat(answer(send("GET /metrics", 0, "")))
        .containsPattern("deco_serve_requests_total\\{code=\"200\",?} 221")
        .doesNotContain("deco_job");
    assertThat(answer(send("GET /health", 0, "")))
        .startsWith("HTTP/1.1 200")
        .contains("\"troubles\":[]");
  }

  @Test
  void aBodyThatStopsOrOnlyTricklesGets408InJson() throws Exception {
    serve(Duration.ofMillis(200));
    assertThat(answer(send("POST /predict", 100, "{")))
        .startsWith("HTTP/1.1 408")
        .endsWith("{\"error\":\"The request's body did not come in time.\"}");
    Socket trickling = send("POST /predict", 1_000_000, "{");
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofMillis(20))
        .ignoreException(IOException.class)
        .until(
            () -> {
              if (trickling.getInputStream().available() > 0) {
                return true;
              }
              trickling.getOutputStream().write(' ');
              return false;
            });
    assertThat(trickling.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 408");
  }
}
