package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** A key and a certificate for a server on loopback. */
final class Certificates {
  private final Path directory;
  private final String password;

  Certificates(Path directory, String password) throws Exception {
    this.directory = directory;
    this.password = password;
    keytool("-genkeypair -keyalg EC -dname CN=server -ext san=ip:127.0.0.1");
    keytool("-exportcert -rfc -file", pem());
  }

  private void keytool(Object... words) throws Exception {
    List<String> command =
        Cli.split(
            Path.of(System.getProperty("java.home"), "bin", "keytool"),
            "-J-XX:TieredStopAtLevel=1",
            words,
            "-alias server -storepass",
            password,
            "-keystore",
            keyStore());
    assertThat(new ProcessBuilder(command).start().waitFor()).as("keytool").isZero();
  }

  Path keyStore() {
    return directory.resolve("server.p12");
  }

  Path pem() {
    return directory.resolve("ca.pem");
  }

  SSLContext serverContext() throws Exception {
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(
        KeyStore.getInstance(keyStore().toFile(), password.toCharArray()), password.toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }

  /** Checks that a job wrote its log under a directory, and the secret in no file there. */
  static void assertNoFileShows(Path directory, String secret) throws IOException {
    try (Stream<Path> files = Files.walk(directory).filter(Files::isRegularFile)) {
      List<Path> written = files.toList();
      assertThat(written).anyMatch(file -> file.toString().endsWith(".log"));
      for (Path file : written) {
        assertThat(Files.readString(file, StandardCharsets.ISO_8859_1).contains(secret))
            .as(file.toString())
            .isFalse();
      }
    }
  }
}
