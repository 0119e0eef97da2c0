package deco.core.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.Fixtures;
import deco.core.input.AgentNames;
import deco.core.input.Value;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetworkTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "agnets=3 | Did you mean agents?",
        "agents=0 | from 1 to 100000",
        "agents=2.5 | whole number",
        "agents=a,a | listed twice",
        "dimension=2000000 | to 1048576",
        "gamma=1.5 | at most 1",
        "gamma=NaN | above 0",
        "graph=torus:3x3 | 9 places, but there are 20 agents",
        "graph=rnig | no such choice",
        "graph=erdos-renyi:0.01 | was connected",
        "compressor=top-k:9 | from 1 to 4",
        "compressor=quantize:1 | from 2 to 32",
        "compressor=quantize | after a colon",
        "compressor=low-rank:3 | from 1 to 2",
        "schedule=linear:-1 | above 0",
        "loss=quantile:1 | below 1",
        "learner=dogd | learning-rate is missing",
        "learning-rate=1 | no effect on the learner deco-ef",
        "learner=centralized graph=ring | graph has no effect",
        "learner=dogd learning-rate=1 schedule=theory | covers only",
        "rounds=time | after a colon",
        "rounds=time:1h batch=4 | all samples of its window",
        "lateness=1s | without time rounds",
        "default-label=0 | without label-wait",
        "label-wait=1h label-delay=3 | one of the two",
        "label-wait=1h loss=logistic default-label=7 | two classes",
        "loss=linear track=true | no labels",
        "classes=a,b,c | many classes need the learner auto",
        "classes=a | from 2 to 100 names",
        "classes=a,b loss=absolute | logistic or hinge",
        "time-zone=Mars | no such choice",
        "time-format=hh | neither a choice nor a pattern",
        "graph=none gamma=theory | connected graph",
        "graph=circulant:2 | not connected",
        "evaluate=maybe | true or false"
      })
  void aBadSettingIsRefusedWithItsFix(String setting, String message) {
    assertThatThrownBy(() -> Fixtures.network("dimension=4 " + setting))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private static Network resume(String earlier, String now) throws IOException {
    byte[] saved =
        Binary.toBytes(Fingerprint.of(Fixtures.network("dimension=4 " + earlier))::write);
    return Fingerprint.read(VersionedInput.current(saved))
        .resume(Fixtures.network("dimension=4 " + now));
  }

  @ParameterizedTest
  @CsvSource({
    "agents=5,agents was '20' and is now '5'",
    "dimension=5,dimension was",
    "graph=star,graph was",
    "learner=centralized,learner was",
    "compressor=identity,compressor was",
    "gamma=0.25,gamma was 0.5",
    "track=true,track was 'false'",
    "rounds=time:60min,is now 'time:1h'",
    "label-delay=2,label-delay was"
  })
  void stateIsRefusedUnderOtherSettings(String change, String message) {
    assertThatThrownBy(() -> resume("gamma=0.5", change))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void autoKeepsTheSavedGammaAndPacingMayChange() throws IOException {
    assertThat(
            resume("gamma=0.123 endowment=1.0", "batch=7 rounds=arrival track=false label-wait=1h")
                .gamma())
        .isEqualTo(0.123);
  }

  @Test
  void namesSurviveBeingJoined() {
    for (List<String> names : List.of(List.of("7"), List.of("Portland, OR", "a\\b", "x"))) {
      AgentNames agentNames =
          AgentNames.parse(new Value(LearnerSettings.AGENTS, Value.join(names)));
      assertThat(IntStream.range(0, agentNames.size()).mapToObj(agentNames::name))
          .containsExactlyElementsOf(names);
    }
  }

  @Test
  void stateWithoutANewerSettingResumesWithItsDefault() {
    Network network = Fixtures.network("dimension=4");
    Map<String, String> older = new TreeMap<>(Fingerprint.of(network).settings());
    assertThat(older.keySet().removeAll(List.of("seed", "endowment", "evaluate"))).isTrue();
    Fingerprint saved = new Fingerprint(older, network.gamma());
    assertThat(saved.resume(network).used()).isEqualTo(network.used());
    assertThatThrownBy(() -> saved.resume(Fixtures.network("dimension=4 seed=3")))
        .hasMessageContaining("seed was '0' and is now '3'");
  }

  @Test
  void aJobMayNotStopWaitingForLabels() {
    assertThatThrownBy(() -> resume("label-wait=1h", ""))
        .hasMessageContaining("label-wait was 'true'");
  }

  @Test
  void anotherLearnersSavedFormIsRefused() throws IOException {
    byte[] tag = Binary.toBytes(LearnerKind.DOGD::writeTag);
    LearnerKind.DOGD.requireTag(VersionedInput.current(tag));
    assertThatThrownBy(() -> LearnerKind.DECO_EF.requireTag(VersionedInput.current(tag)))
        .hasMessageContaining("not that of the learner deco-ef");
  }
}
