package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.json.Json;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;

/**
 * Chromium without a window, driven over the WebDriver protocol. The test is skipped where it is
 * not installed.
 */
final class Browser implements AutoCloseable {
  static final String BACKSPACE = "\uE003";
  static final String TAB = "\uE004";
  static final String END = "\uE010";
  static final String LEFT = "\uE012";
  static final String DOWN = "\uE015";

  private static final Path DRIVER = Path.of("/usr/bin/chromedriver");
  private final int port = ReservedPorts.next();
  private final Process driver;
  private String session = "";

  Browser() throws IOException {
    assumeTrue(Files.isExecutable(DRIVER), "Install the packages chromium and chromium-driver");
    driver =
        new ProcessBuilder(DRIVER.toString(), "--port=" + port)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
  }

  void open(int localPort) throws IOException, InterruptedException {
    open("http://127.0.0.1:" + localPort + "/");
  }

  void open(String address) throws IOException, InterruptedException {
    if (session.isEmpty()) {
      start();
    }
    post("/url", Map.of("url", address));
  }

  private void start() throws IOException, InterruptedException {
    Awaitility.await()
        .atMost(RunningCommand.PATIENCE)
        .until(() -> !Http.text(port, "/status").isEmpty());
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--headless",
                "--window-size=1200,1000",
                "--disable-dev-shm-usage",
                "--disable-component-update",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"));
    if (System.getProperty("user.name").equals("root")) {
      // Chromium does not start as root otherwise.
      flags.add("--no-sandbox");
    }
    session =
        "/"
            + post(
                    "",
                    Map.of(
                        "capabilities",
                        Map.of("alwaysMatch", Map.of("goog:chromeOptions", Map.of("args", flags)))))
                .get("sessionId")
                .asText();
  }

  void back() throws IOException, InterruptedException {
    post("/back", Map.of());
  }

  /** Sets the system's theme: dark or light. */
  void prefer(String theme) throws IOException, InterruptedException {
    Object features = List.of(Map.of("name", "prefers-color-scheme", "value", theme));
    post(
        "/goog/cdp/execute",
        Map.of("cmd", "Emulation.setEmulatedMedia", "params", Map.of("features", features)));
  }

  void press(String keys) throws IOException, InterruptedException {
    List<Object> actions = new ArrayList<>();
    for (int key : keys.codePoints().toArray()) {
      actions.add(Map.of("type", "keyDown", "value", Character.toString(key)));
      actions.add(Map.of("type", "keyUp", "value", Character.toString(key)));
    }
    act("key", actions);
  }

  /** Moves the pointer to the middle of an element. */
  void pointAt(String selector) throws IOException, InterruptedException {
    JsonNode element = evaluate("document.querySelector('" + selector + "')");
    act("pointer", List.of(Map.of("type", "pointerMove", "origin", element, "x", 0, "y", 0)));
  }

  private void act(String device, List<Object> actions) throws IOException, InterruptedException {
    post(
        "/actions",
        Map.of("actions", List.of(Map.of("type", device, "id", device, "actions", actions))));
  }

  String text(String selector) throws IOException, InterruptedException {
    return evaluate("document.querySelector('" + selector + "')?.innerText ?? ''").asText();
  }

  /** Waits until a JavaScript expression is true. */
  void await(String condition) {
    Awaitility.await(condition)
        .atMost(RunningCommand.PATIENCE)
        .until(() -> evaluate(condition).asBoolean());
  }

  /** Returns the value of a JavaScript expression on the page. */
  JsonNode evaluate(String expression) throws IOException, InterruptedException {
    return post("/execute/sync", Map.of("script", "return " + expression, "args", List.of()));
  }

  private JsonNode post(String path, Object body) throws IOException, InterruptedException {
    HttpResponse<String> answer =
        Http.send(port, "POST", "/session" + session + path, Json.tree(body).toString());
    assertThat(answer.statusCode()).as(answer::body).isEqualTo(200);
    return Cli.json(answer.body()).get("value");
  }

  @Override
  public void close() {
    driver.descendants().forEach(ProcessHandle::destroyForcibly);
    driver.destroyForcibly().onExit().join();
  }
}
