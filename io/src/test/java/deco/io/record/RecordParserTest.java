package deco.io.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.core.rows.Row;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordParserTest {
  private static Schema schema(Map<String, String> settings) {
    return Schema.of(Settings.of(settings, Setting.join(LearnerSettings.ALL, RowSettings.ALL)));
  }

  private static String read(Schema schema, String json) {
    byte[] bytes = json.replace('\'', '"').getBytes(UTF_8);
    try {
      Row row = new Row(schema);
      assertThat(
              new RecordParser(row, RecordDecoder.PLAIN, warning -> {})
                  .fill(bytes, 0, bytes.length))
          .isTrue();
      Sample sample = row.toSample(() -> 0, Sample.NO_TIME);
      return sample + (sample.id() instanceof Long ? ", numbered" : "");
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'agent':1,'id':1234567890123456789,'label':true,'features':[1,2.5,1e2]}",
        "{'agent':1.0,'id':123456789012345678901,'label':NaN,'features':[null,NaN,false]}",
        "{'id':1.50,'label':'yes','features':{'a':-3,'c':1.50}}",
        "{'label':2,'indices':[2,0],'values':[1,123456789012345678901]}"
      })
  void aSampleIsTheSameInAnEnvelope(String sample) {
    Schema schema = schema(Map.of("learner", "auto", "agents", "2", "features", "a,b,c=1.50"));
    String plain = read(schema, sample);
    assertThat(plain).startsWith("agent ");
    assertThat(read(schema, "{'schema':null,'payload':" + sample + "}")).isEqualTo(plain);
    assertThat(read(schema, "{'op':'c','after':" + sample + "}")).isEqualTo(plain);
  }

  @Test
  void aPlainSampleIsReadAsItIsWritten() {
    Schema schema = schema(Map.of("agents", "2", "features", "bytes,b"));
    // The tab keeps the record off the fast route.
    assertThat(read(schema, "\t{'x':1,'x':2,'features':{'bytes':7},'__deleted':true}"))
        .contains("values [7.0]");
    assertThat(read(schema, "{'features':{'b':1,'b':2}}")).contains("more than once");
    assertThat(read(schema, "{'features':[1,-INF]}")).contains("entry 1 of features is not finite");
    assertThat(read(schema, "null")).isEqualTo("not a JSON object");
  }

  @Test
  void aSampleMayHaveMoreValuesThanARow() {
    Schema schema = schema(Map.of("agents", "2", "dimension", "300000"));
    assertThat(read(schema, "\t{'features':[" + "0,".repeat(299_999) + "1]}")).startsWith("agent ");
  }

  @Test
  void onlyTheRecordsSizeLimitsAPlainSample() {
    Schema schema = schema(Map.of("agents", "2", "dimension", "1"));
    assertThat(read(schema, "{'features':[7],'other':[" + "0,".repeat(1_300_000) + "0]}"))
        .isEqualTo(read(schema, "{'features':[7]}"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'label':null,'label':2,'features':[7]}",
        "{'label':2,'label':null,'features':[7]}",
        "{'label':2,'features':null,'features':[7],'features':null}"
      })
  void aFieldThatIsNullIsNoRepeat(String sample) {
    Schema schema = schema(Map.of("agents", "2", "dimension", "1"));
    assertThat(read(schema, sample)).isEqualTo(read(schema, "{'label':2,'features':[7]}"));
  }

  @Test
  void aLateLabelMayRepeatAFieldThatIsNotRead() {
    Schema schema = schema(Map.of("agents", "2", "dimension", "1", "label-wait", "1h"));
    assertThat(read(schema, "{'id':1,'label':2,'x':1,'x':2}"))
        .startsWith("agent ")
        .isEqualTo(read(schema, "{'id':1,'label':2}"));
  }

  @Test
  void minusZeroKeepsItsSignOnlyInAnEnvelope() {
    Schema schema = schema(Map.of("agents", "2", "dimension", "1"));
    String sample = "{'id':-0,'label':-0,'features':[1]}";
    assertThat(read(schema, sample)).isEqualTo(read(schema, "{'id':0,'label':0,'features':[1]}"));
    assertThat(read(schema, "{'op':'c','after':" + sample + "}"))
        .isEqualTo(read(schema, "{'id':'-0','label':-0.0,'features':[1]}"));
  }

  @Test
  void theFirstPassSkipsARecordThatCannotBeDecoded() {
    byte[] record = "{\"features\":{\"a\":{\"b\":1,\"b\":2}}}".getBytes(UTF_8);
    assertThat(RecordDecoder.PLAIN.plain(record)).isEmpty();
  }

  @Test
  void anEmptyValueToScoreIsRefused() {
    Schema schema = schema(Map.of("label", "y", "features", "a,b")).toPredict();
    assertThat(read(schema, "")).isEqualTo("not a JSON object");
  }

  @Test
  void aRowToScoreMayHaveAnArrayThatIsNamedLikeASamples() {
    Schema schema = schema(Map.of("label", "y", "features", "a,b")).toPredict();
    assertThat(read(schema, "{'a':1,'b':2,'features':[]}")).contains("values [1.0, 2.0]");
    assertThat(read(schema, "{'a':1,'features':{'a':3,'b':4}}")).contains("values [3.0, 4.0]");
  }

  @Test
  void debeziumsMetadataIsNotHashedWhenItComesLater() {
    Schema schema =
        schema(Map.of("learner", "auto", "agents", "1", "label", "y", "other-columns", "learn"));
    assertThat(read(schema, "{'a':1,'y':2,'__lsn':77}"))
        .startsWith("agent ")
        .isEqualTo(read(schema, "{'a':1,'y':2}"))
        .isNotEqualTo(read(schema, "{'a':1,'y':2,'lsn':77}"));
  }
}
