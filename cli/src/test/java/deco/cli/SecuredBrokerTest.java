package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.cli.engine.Broker;
import deco.cli.engine.Ports;
import deco.io.kafka.Topic;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class SecuredBrokerTest {
  private static final String PASSWORD = "hunter2-" + 31 * 37;
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"deco\""
          + " password=\""
          + PASSWORD
          + "\"";

  @TempDir Path temp;

  private void keytool(Object... words) throws Exception {
    List<String> command =
        Cli.split(
            Path.of(System.getProperty("java.home"), "bin", "keytool"),
            words,
            "-alias broker -storepass",
            PASSWORD,
            "-keystore",
            temp.resolve("broker.p12"));
    assertThat(new ProcessBuilder(command).start().waitFor()).as("keytool").isZero();
  }

  /** Starts a broker that requires SASL over TLS, and writes its certificate to a file. */
  private Broker broker(Path certificate) throws Exception {
    keytool("-genkeypair -keyalg EC -dname CN=broker -ext san=ip:127.0.0.1");
    keytool("-exportcert -rfc -file", certificate);
    return new Broker(
        Ports.free(),
        temp.resolve("broker"),
        Map.of(
            "listener.security.protocol.map",
            "CLIENTS:SASL_SSL,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms",
            "PLAIN",
            "sasl.mechanism.inter.broker.protocol",
            "PLAIN",
            "listener.name.clients.plain.sasl.jaas.config",
            LOGIN + " user_deco=\"" + PASSWORD + "\";",
            "ssl.keystore.location",
            temp.resolve("broker.p12").toString(),
            "ssl.keystore.password",
            PASSWORD,
            "ssl.truststore.type",
            "PEM",
            "ssl.truststore.location",
            certificate.toString()));
  }

  @Test
  void worksWithSaslOverTlsAndNeverShowsThePassword() throws Exception {
    Workload workload = Workload.of(temp, 4, 200, "");
    Kafka.newTopic();
    Path certificate = temp.resolve("ca.pem");
    Map<String, String> client =
        Map.of(
            "security.protocol", "SASL_SSL",
            "sasl.mechanism", "PLAIN",
            "sasl.jaas.config", LOGIN + ";",
            "ssl.truststore.type", "PEM",
            "ssl.truststore.location", certificate.toString());
    try (Broker broker = broker(certificate)) {
      Topic in = new Topic(broker.servers(), "in", client);
      Topic out = new Topic(broker.servers(), "out", client);
      Kafka.write(in, 2, workload, workload.samples());
      String yaml =
          client.entrySet().stream()
              .map(option -> "  " + option.getKey() + ": " + option.getValue() + "\n")
              .collect(Collectors.joining("", "kafka:\n", ""));
      Path config = Files.writeString(temp.resolve("sasl.yaml"), yaml);
      Path home = Files.createDirectory(temp.resolve("run"));
      try (Child job =
          Child.deco(
              home,
              "run --bounded",
              workload.flags(),
              "--config",
              config,
              "--state",
              home.resolve("state"),
              "--input",
              in,
              "--output",
              out)) {
        job.endsWith(0);
      }
      workload.assertPredicted(Kafka.read(out));
      assertThat(Kafka.read(Kafka.beside(out, "models")).toString())
          .contains("weights")
          .doesNotContain(PASSWORD);
      try (Stream<Path> files = Files.walk(home).filter(Files::isRegularFile)) {
        List<Path> written = files.toList();
        assertThat(written).anyMatch(file -> file.toString().endsWith(".log"));
        for (Path file : written) {
          assertThat(Files.readString(file, StandardCharsets.ISO_8859_1).contains(PASSWORD))
              .as(file.toString())
              .isFalse();
        }
      }
      for (String wrong :
          List.of(
              yaml.replace(PASSWORD, PASSWORD + "x"),
              yaml.replace("\"" + PASSWORD, "x " + PASSWORD),
              yaml.replace("password=", "password: ["),
              yaml.replaceAll(".*ssl.truststore.*\n", ""))) {
        assertThat(
                Cli.refused(
                    "run --dimension 6 --config",
                    Files.writeString(config, wrong),
                    "--input",
                    in,
                    "--output",
                    out))
            .doesNotContain("hunter");
      }
    }
  }
}
