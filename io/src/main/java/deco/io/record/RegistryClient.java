package deco.io.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.io.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/** Asks a schema registry for schemas, by Confluent's REST API. */
final class RegistryClient {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final int LARGEST_ANSWER = 8 << 20;
  private static final int MOST_REFERENCES = 200;

  /** The registry's codes for a subject, a version and a schema that it does not have. */
  private static final Set<Integer> NOT_FOUND = Set.of(40401, 40402, 40403);

  /** The registry did not answer as one does. That says nothing of the record. */
  static final class Unavailable extends Exception {
    private static final long serialVersionUID = 1;

    /** Whether the settings are the likely cause, and not an outage. */
    final boolean isRefusal;

    Unavailable(String why, boolean isRefusal) {
      super(why);
      this.isRefusal = isRefusal;
    }
  }

  private final RegistryAddress address;
  private final HttpClient http;

  RegistryClient(RegistryAddress address) {
    this.address = address;
    http =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .sslContext(address.tls())
            .build();
  }

  /** Returns what the registry says of a schema's id. */
  WriterSchema fetch(int id) throws Unavailable, InterruptedException {
    JsonNode answer = id < 0 ? null : get("/schemas/ids/" + id);
    if (answer == null) {
      return new WriterSchema.Unknown();
    }
    String type = answer.path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      return type.equals("JSON")
          ? new WriterSchema.OfJson()
          : new WriterSchema.Unusable(
              "has the type " + Texts.quote(type) + ", and deco reads Avro and JSON");
    }
    try {
      return new WriterSchema.OfAvro(
          parse(
              answer,
              new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false),
              new HashSet<>()));
    } catch (AvroRuntimeException | IllegalArgumentException | NullPointerException e) {
      // Avro reports a type that is not defined with the last of these.
      return new WriterSchema.Unusable(
          "cannot be read: " + Texts.quote(String.valueOf(e.getMessage())));
    }
  }

  /** Parses the schemas that one refers to before it, so that their names are known. */
  private Schema parse(JsonNode answer, Schema.Parser parser, Set<String> seen)
      throws Unavailable, InterruptedException {
    for (JsonNode reference : answer.path("references")) {
      String path =
          "/subjects/"
              + URLEncoder.encode(reference.path("subject").asText(), UTF_8).replace("+", "%20")
              + "/versions/"
              + reference.path("version").asInt()
              + "?deleted=true";
      if (seen.add(path)) {
        JsonNode other = seen.size() > MOST_REFERENCES ? null : get(path);
        if (other == null) {
          throw new BadInputException(
              "its reference "
                  + reference.path("name").asText()
                  + " is missing, or one of more than "
                  + MOST_REFERENCES);
        }
        parse(other, parser, seen);
      }
    }
    return parser.parse(answer.path("schema").asText());
  }

  /** Returns the answer of the first server that gives one, or null if that has no such schema. */
  private @Nullable JsonNode get(String path) throws Unavailable, InterruptedException {
    List<String> urls = address.urls();
    for (String url : urls.subList(0, urls.size() - 1)) {
      try {
        return get(url, path);
      } catch (Unavailable e) {
        // The next server may answer.
      }
    }
    return get(urls.get(urls.size() - 1), path);
  }

  private @Nullable JsonNode get(String url, String path) throws Unavailable, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url + path))
            .header("Accept", "application/vnd.schemaregistry.v1+json, application/json");
    address.authorization().ifPresent(value -> request.header("Authorization", value));
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    CompletableFuture<HttpResponse<Void>> exchange =
        http.sendAsync(
            request.build(),
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                part ->
                    part.filter(bytes -> body.size() <= LARGEST_ANSWER)
                        .ifPresent(body::writeBytes)));
    int status;
    try {
      status = exchange.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS).statusCode();
    } catch (java.util.concurrent.TimeoutException e) {
      throw new Unavailable("it gave no answer in " + TIMEOUT.toSeconds() + " seconds", false);
    } catch (ExecutionException e) {
      boolean isUntrusted = ExceptionUtils.indexOfType(e, CertificateException.class) >= 0;
      throw new Unavailable(
          isUntrusted
              ? "its certificate is not trusted, or is for another host. Give "
                  + RegistryAddress.PREFIX
                  + "ssl.truststore.location"
              : "the connection failed",
          isUntrusted);
    } finally {
      exchange.cancel(true);
    }
    if (status == 401 || status == 403) {
      throw new Unavailable(
          "it refused the credentials, with status "
              + status
              + ". Give "
              + RegistryAddress.PREFIX
              + "basic.auth.user.info as user:password",
          true);
    }
    JsonNode answer = parsed(body.toByteArray());
    if (status == 404 && NOT_FOUND.contains(answer.path("error_code").asInt())) {
      return null;
    }
    if (status != 200 || !answer.path("schema").isTextual()) {
      throw new Unavailable(
          "it answered with status "
              + status
              + " and no schema"
              + (status < 500 && status != 429 ? ". Check the URL" : ""),
          status == 404);
    }
    return answer;
  }

  private static JsonNode parsed(byte[] body) {
    try {
      return Json.parse(body);
    } catch (UncheckedIOException e) {
      return Json.object();
    }
  }
}
