package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands that look at a running job: {@code serve}, {@code status} and {@code predict}. */
class ServeTest {
  private static final String MARKUP = "<b>west</b>";
  private static final String ROW = "{\"agent\":\"east\",\"features\":[0.5,0.25]}";
  @TempDir Path temp;

  private static Object[] job(Topic in, Object out) {
    return new Object[] {
      "--agents east,"
          + MARKUP
          + " --dimension 2 --parallelism 1 --checkpoint-interval 200ms --model-interval 200ms"
          + " --input",
      in,
      "--output",
      out
    };
  }

  private static void send(Topic topic, int count, String... agents) {
    try (KafkaProducer<String, String> producer = Kafka.producer(topic)) {
      for (int i = 0; i < count; i++) {
        producer.send(
            new ProducerRecord<>(
                topic.name(),
                "{\"agent\":\""
                    + agents[i % agents.length]
                    + "\",\"features\":[0.5,0.25],\"label\":50}"));
      }
    }
  }

  private static Background serve(Object model, int port) {
    Background server = new Background("serve --model", model, "--port", port);
    server.untilItSays("http://127.0.0.1:" + port);
    return server;
  }

  private static String predict(int port) throws IOException, InterruptedException {
    HttpResponse<String> answer = Http.send(port, "POST", "/predict", ROW);
    assertThat(answer.statusCode()).as(answer::body).isEqualTo(200);
    return Cli.json(answer.body()).get("prediction").asText();
  }

  @Tag("long")
  @Test
  void sixteenClientsAreAnsweredThroughModelChangesAndWhenKafkaIsAway() throws Exception {
    int port = ReservedPorts.next();
    ExecutorService threads = Executors.newFixedThreadPool(16);
    try (BrokerProcess broker = new BrokerProcess(temp).start()) {
      Topic in = Kafka.created(broker.topic("in"), 1);
      Topic out = broker.topic("out");
      try (Background job = new Background("run", job(in, out))) {
        send(in, 10, "east", MARKUP);
        job.until(() -> Cli.run("status", job(in, out)).out().contains("10 learned"));
        try (Background server = serve(out, port)) {
          server.until(() -> Http.get(port, "/ready").statusCode() == 200);
          Set<String> answers = ConcurrentHashMap.newKeySet();
          List<Future<?>> clients =
              IntStream.range(0, 16)
                  .<Future<?>>mapToObj(
                      i ->
                          threads.submit(
                              () -> {
                                while (answers.size() < 5) {
                                  answers.add(predict(port));
                                }
                                return null;
                              }))
                  .toList();
          server.until(
              () -> {
                send(in, 2, "east", MARKUP);
                return clients.stream().allMatch(Future::isDone);
              });
          for (Future<?> client : clients) {
            client.get();
          }
          assertThat(Http.get(port, "/health").statusCode()).isEqualTo(200);
          job.stop();
          server.until(() -> Http.get(port, "/health").statusCode() == 503);
          String last =
              Cli.ok(
                      "predict --model",
                      out,
                      "--input",
                      Files.writeString(temp.resolve("row.jsonl"), ROW))
                  .out()
                  .strip();
          server.until(() -> predict(port).equals(last));
          broker.kill();
          assertThat(predict(port)).isEqualTo(last);
          assertThat(Http.text(port, "/")).contains("Served model");
          server.stop();
        }
      }
    } finally {
      threads.shutdownNow();
    }
  }

  @Tag("long")
  @Test
  void statusCountsTheSamplesThatWaitInsideAStalledJobAndFails() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    assertThat(Cli.run("status", job(in, out)).status()).isEqualTo(1);
    send(in, 500, "east");
    try (Background job = new Background("run", job(in, out))) {
      job.until(() -> Cli.run("status", job(in, out)).out().matches("(?s).*stuck.*\\(0 unread.*"));
      Cli stuck = Cli.run("status --json", job(in, out));
      assertThat(stuck.status()).isEqualTo(1);
      assertThat(Cli.json(stuck.out()).get("reason").asText()).contains(MARKUP);
      assertThat(Cli.json(stuck.out()).get("unread").asLong()).isZero();
      assertThat(Cli.json(stuck.out()).get("lag").asLong()).isBetween(499L, 500L);
      send(in, 500, MARKUP);
      job.until(() -> Cli.run("status", job(in, out)).status() == 0);
      job.stop();
    }
    assertThat(Cli.run("status", job(in, out)).out()).contains("stopped");
  }

  @Test
  void aBrowserShowsTheLivePageChangingAndNamesAsText() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Path out = Files.createDirectory(temp.resolve("out"));
    int port = ReservedPorts.next();
    try (Browser browser = new Browser();
        Background job = new Background("run", job(in, out));
        Background server = serve(out, port)) {
      browser.open(port);
      for (int total : List.of(100, 200)) {
        send(in, 100, "east", MARKUP);
        job.until(
            () ->
                browser.evaluate("document.body.innerText").asText().contains(total + " learned"));
      }
      job.until(() -> browser.evaluate("document.querySelectorAll('option').length").asInt() == 2);
      browser.press(Browser.TAB + Browser.DOWN + Browser.DOWN);
      String picked = browser.evaluate("document.querySelector('select').value").asText();
      send(in, 100, "east", MARKUP);
      job.until(() -> browser.evaluate("document.body.innerText").asText().contains("300 learned"));
      assertThat(browser.evaluate("document.querySelector('select').value").asText())
          .isEqualTo(picked);
      assertThat(browser.text("#picked")).isEqualTo(picked);
      assertThat(browser.text("#worst")).contains(MARKUP, "constant predictor");
      assertThat(browser.evaluate("document.querySelectorAll('b').length").asInt()).isZero();
      assertThat(browser.evaluate("document.querySelectorAll('canvas').length").asInt())
          .isEqualTo(2);
      job.stop();
      server.until(
          () ->
              browser
                  .evaluate("document.querySelector('.verdict.trouble')?.innerText")
                  .asText()
                  .contains("The job is stopped"));
      server.stop();
      await()
          .atMost(RunningCommand.PATIENCE)
          .until(
              () -> browser.evaluate("document.body.innerText").asText().contains("out of date"));
    }
  }

  private Path modelFile() throws IOException {
    Path rows =
        Files.writeString(
            temp.resolve("rows.jsonl"), ROW.replace("}", ",\"label\":3}\n").repeat(50));
    Cli.ok(
        "simulate --agents east,west --dimension 2 --input", rows, "--output", temp.resolve("out"));
    return temp.resolve("out/model.json");
  }

  @Test
  void badRequestsAndADamagedModelFileDoNotStopTheServer() throws Exception {
    Path model = modelFile();
    int port = ReservedPorts.next();
    try (Background server = serve(model, port)) {
      String good = predict(port);
      HttpResponse<String> bad = Http.send(port, "POST", "/predict", "{\"features\":[1,\"x\"]}");
      assertThat(bad.statusCode()).isEqualTo(400);
      assertThat(Cli.json(bad.body()).get("error").asText()).contains("feature");
      assertThat(Http.send(port, "POST", "/predict", "").statusCode()).isEqualTo(400);
      assertThat(Http.send(port, "POST", "/predict", " ".repeat(1 << 20) + ROW).statusCode())
          .isEqualTo(413);
      assertThat(Http.get(port, "/predict").statusCode()).isEqualTo(405);
      assertThat(Http.get(port, "/other").statusCode()).isEqualTo(404);
      assertThat(Cli.refused("serve --model", model, "--port", port)).contains("port");
      Files.writeString(model, "{");
      server.untilItSays("The last model is still served.");
      assertThat(predict(port)).isEqualTo(good);
    }
  }

  @Test
  void aModelTooLargeForTheHeapIsATroubleUntilALaterOneLoads() throws Exception {
    Path model = modelFile();
    String small = Files.readString(model);
    Path next = temp.resolve("next.json");
    int port = ReservedPorts.next();
    List<String> options = Stream.concat(Child.QUICK_START.stream(), Stream.of("-Xmx48m")).toList();
    try (Child server =
        new Child(
            temp,
            options,
            Child.CLASS_PATH,
            Main.class.getName(),
            "serve --model",
            model,
            "--port",
            port)) {
      server.untilItSays("Ctrl-C");
      String good = predict(port);

      Files.move(Files.writeString(next, small + " ".repeat(64 << 20)), model, ATOMIC_MOVE);
      server.untilItSays("The last model is still served.");
      assertThat(predict(port)).isEqualTo(good);
      assertThat(Cli.json(Http.text(port, "/health")).get("troubles").toString())
          .contains("The newest model is not served. Out of memory.");
      assertThat(Http.text(port, "/")).contains("Out of memory.");
      assertThat(Http.text(port, "/metrics"))
          .contains("deco_model_stale 1.0")
          .doesNotContain("deco_job_health");

      ObjectNode later = ((ObjectNode) Cli.json(small)).put("samples", 51);
      Files.move(Files.writeString(next, later.toString()), model, ATOMIC_MOVE);
      server.until(() -> Http.text(port, "/metrics").contains("deco_model_stale 0.0"));
      assertThat(Cli.json(Http.text(port, "/ready")).get("samples").asInt()).isEqualTo(51);
      assertThat(Cli.json(Http.text(port, "/health")).get("troubles")).isEmpty();
    }
  }

  /**
   * The body is larger than the sockets' buffers, so it can be sent only if the server reads it.
   */
  @ParameterizedTest
  @CsvSource({"/predict, 413", "/other, 404", "/ready, 405"})
  void aClientThatSendsAllOfARefusedRequestStillGetsItsAnswer(String path, int status)
      throws Exception {
    int port = ReservedPorts.next();
    byte[] body = new byte[32 << 20];
    try (Background server = serve(modelFile(), port);
        Socket client = new Socket("127.0.0.1", port)) {
      String head = "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %s\r\n\r\n";
      client.getOutputStream().write(head.formatted(path, body.length).getBytes(UTF_8));
      BufferedReader answer =
          new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
      assertThat(answer.readLine()).startsWith("HTTP/1.1 " + status);
      assertThatCode(() -> client.getOutputStream().write(body)).doesNotThrowAnyException();
      server.stop();
    }
  }

  /**
   * The connector's own poll would hold the offsets back for about a hundred of these checkpoints.
   */
  @Test
  void onAQuietTopicOffsetsAreCommittedWithTheirCheckpoint() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Path state = temp.resolve("state");
    try (Topics topics = new Topics(in);
        Background job =
            new Background(
                "run --agents 1 --dimension 1 --checkpoint-interval 100ms --kafka.group.id",
                in.name(),
                "--input",
                in,
                "--output",
                temp.resolve("out"),
                "--state",
                state)) {
      long before = 0;
      // The first commit may have to wait for the broker to make its topic of offsets.
      for (int record = 0; record < 2; record++) {
        before = Cli.lastCheckpoint(state);
        Kafka.writeValues(in, List.of("{\"features\":[1],\"label\":1}".getBytes(UTF_8)));
        job.until(() -> topics.lag(in.name(), in.name()).offsets() == 0);
      }
      assertThat(Cli.lastCheckpoint(state) - before).isLessThan(50);
    }
  }

  @Test
  void aServerThatStartsBeforeItsJobWaitsForTheModel() throws Exception {
    Topic out = Kafka.newTopic();
    int port = ReservedPorts.next();
    try (Background server = serve(out, port)) {
      assertThat(server.output()).contains(out.name() + ".models' does not exist yet");
      assertThat(Http.get(port, "/ready").statusCode()).isEqualTo(503);
      Kafka.writeValues(Kafka.beside(out, "models"), List.of(Files.readAllBytes(modelFile())));
      server.until(() -> Http.get(port, "/ready").statusCode() == 200);
    }
  }

  @Test
  void predictAnswersEachLineOfStandardInputAsItComes() throws Exception {
    Path model = modelFile();
    String expected =
        Cli.ok(
                "predict --model",
                model,
                "--input",
                Files.writeString(temp.resolve("row.jsonl"), ROW))
            .out();
    try (Child command = Child.deco(temp, "predict --input - --model", model)) {
      command.input().write((ROW + "\n").getBytes(UTF_8));
      command.input().flush();
      command.untilItSays(expected);
      command.input().write("{\"features\":[1]}\n".getBytes(UTF_8));
      command.input().close();
      command.endsWith(2);
      assertThat(command.output()).contains("standard input, line 2");
    }
  }
}
