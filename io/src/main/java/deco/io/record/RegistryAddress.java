package deco.io.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Texts;
import java.io.Serializable;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;

/**
 * Where a schema registry is, and how to reach it.
 *
 * @param urls one for each server, without credentials
 * @param options the user's {@code schema-registry.*} settings. They may hold secrets, so they are
 *     never shown.
 */
public record RegistryAddress(List<String> urls, Map<String, String> options)
    implements Serializable {
  public static final String PREFIX = "schema-registry.";

  public static final Setting<String> SETTING =
      Setting.of(
          "schema-registry",
          "URL",
          SettingType.TEXT,
          "The schema registry that has the schemas of a topic's Avro records. Several servers have"
              + " commas between.");

  private static final String USER_INFO = "basic.auth.user.info";
  private static final Pattern URL =
      Pattern.compile(
          "(https?://)(?:(.*)@)?((?:[a-zA-Z\\d.-]+|\\[[0-9a-fA-F:]+])(?::\\d{1,5})?(?:/[\\w.~-]+)*)/?");

  /** Returns the registry that the settings name, if any. */
  public static Optional<RegistryAddress> of(Settings settings) {
    Map<String, String> options = new TreeMap<>(settings.withPrefix(PREFIX));
    for (String key : options.keySet()) {
      if (!key.equals(USER_INFO)
          && !key.equals("basic.auth.credentials.source")
          && !tlsOptions().names().contains(key)) {
        throw new BadInputException(
            "Unknown setting "
                + Texts.quote(PREFIX + key)
                + ". The registry takes "
                + USER_INFO
                + " and Kafka's ssl.* settings.");
      }
    }
    if (!settings.has(SETTING)) {
      if (!options.isEmpty()) {
        throw new BadInputException(
            "The settings " + PREFIX + "* have no effect without --schema-registry URL.");
      }
      return Optional.empty();
    }
    List<String> urls = new ArrayList<>();
    for (String text : settings.text(SETTING).split(",\\s*(?=https?://)", -1)) {
      Matcher url = URL.matcher(text);
      if (!url.matches() || !isServer(url.group(1) + url.group(3))) {
        // The text may hold a password, so it is not quoted.
        throw new BadInputException(
            "Cannot use schema-registry: expected http://host:port or https://host:port.");
      }
      if (url.group(2) != null) {
        options.putIfAbsent(
            USER_INFO,
            URLDecoder.decode(
                url.group(2).replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8));
      }
      urls.add(url.group(1) + url.group(3));
    }
    return Optional.of(new RegistryAddress(urls, options));
  }

  private static boolean isServer(String url) {
    try {
      URI parsed = new URI(url);
      return parsed.getHost() != null && parsed.getPort() <= 65535;
    } catch (URISyntaxException e) {
      return false;
    }
  }

  private static ConfigDef tlsOptions() {
    return new ConfigDef().withClientSslSupport();
  }

  /** Returns the value of the header for basic authentication, if there are credentials. */
  Optional<String> authorization() {
    return Optional.ofNullable(options.get(USER_INFO))
        .map(user -> "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8)));
  }

  /** Reads trust stores and keys as a Kafka client does. */
  public SSLContext tls() {
    try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
      factory.configure(tlsOptions().parse(options));
      return factory.sslContext();
    } catch (KafkaException e) {
      throw new BadInputException(
          "Cannot use the settings " + PREFIX + "ssl.*: " + Texts.reason(e), e);
    }
  }

  @Override
  public String toString() {
    return "the schema registry at " + String.join(", ", urls);
  }
}
