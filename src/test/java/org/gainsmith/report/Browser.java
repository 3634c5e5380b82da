package org.gainsmith.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.gainsmith.testing.Launcher;

/** Headless Chromium, driven over loopback by the WebDriver protocol. */
final class Browser implements AutoCloseable {
  private static final Pattern PORT = Pattern.compile("successfully on port (\\d+)\\.");

  private final ObjectMapper json = new ObjectMapper();
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Launcher.Running driver;
  private String address;

  /** Skips the calling test, saying so, if there is no browser. */
  Browser(Path profile) throws IOException, InterruptedException {
    Launcher.assumeInstalled("chromium");
    Launcher.assumeInstalled("chromedriver");
    driver = Launcher.start(Path.of("."), Map.of(), List.of("chromedriver", "--port=0"));
    driver.await(() -> PORT.matcher(driver.out()).find());
    String port = PORT.matcher(driver.out()).results().findFirst().orElseThrow().group(1);
    address = "http://127.0.0.1:" + port + "/session";
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--window-size=1280,900",
                "--user-data-dir=" + profile));
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    Map<String, ?> options = Map.of("goog:chromeOptions", Map.of("args", flags));
    try {
      JsonNode session = post("", Map.of("capabilities", Map.of("alwaysMatch", options)));
      address += "/" + session.get("sessionId").asText();
    } catch (IOException e) {
      driver.close();
      throw e;
    }
  }

  void open(Path page) throws IOException, InterruptedException {
    post("/url", Map.of("url", page.toUri().toString()));
  }

  void resize(int width) throws IOException, InterruptedException {
    post("/window/rect", Map.of("width", width, "height", 900));
  }

  void click(String selector) throws IOException, InterruptedException {
    JsonNode element = post("/element", Map.of("using", "css selector", "value", selector));
    post("/element/" + element.elements().next().asText() + "/click", Map.of());
  }

  /** The value of a JavaScript expression, in which {@code all(selector)} lists elements. */
  JsonNode value(String expression) throws IOException, InterruptedException {
    String script = "const all = s => [...document.querySelectorAll(s)]; return " + expression;
    return post("/execute/sync", Map.of("script", script, "args", List.of()));
  }

  /** What the page has logged: malformed paths, refused resources and the like. */
  JsonNode complaints() throws IOException, InterruptedException {
    return post("/se/log", Map.of("type", "browser"));
  }

  private JsonNode post(String path, Object body) throws IOException, InterruptedException {
    return send(path, "POST", HttpRequest.BodyPublishers.ofString(json.writeValueAsString(body)));
  }

  private JsonNode send(String path, String method, HttpRequest.BodyPublisher body)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(address + path))
            .timeout(Duration.ofMinutes(2))
            .method(method, body)
            .build();
    HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() != 200) {
      throw new IOException(response.body());
    }
    return json.readTree(response.body()).get("value");
  }

  @Override
  public void close() throws IOException {
    try {
      send("", "DELETE", HttpRequest.BodyPublishers.noBody());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      driver.close();
    }
  }
}
