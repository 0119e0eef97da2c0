package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;

class NewTopicsTest {
  /** A broker that is still making one topic's partitions learns late of the next topic. */
  @Test
  void aTopicExistsOnceItIsCreated() throws Exception {
    Topic wide = Kafka.newTopic();
    Topic next = Kafka.newTopic();
    Map<String, String> patient = Map.of("default.api.timeout.ms", "60000");
    try (Topics topics = new Topics(new Topic(wide.servers(), wide.name(), patient))) {
      topics.create(List.of(new NewTopic(wide.name(), 100, (short) 1)));
      topics.create(List.of(new NewTopic(next.name(), 1, (short) 1)));
      assertThat(topics.find(next.name())).isPresent();
    }
  }
}
