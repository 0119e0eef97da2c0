package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FeedbackChannelTest {
  private final LoopFixture loop = new LoopFixture(InputMode.UNBOUNDED, 1000);
  private final FeedbackChannel head =
      FeedbackChannel.join("test", loop, FeedbackChannel.Role.HEAD, 2);

  @Test
  void theHeadIsWokenAndGetsPacketsInOrderUntilTheEnd() {
    CompletableFuture<Void> posted = head.whenPosted();
    assertThat(posted).isNotDone().isSameAs(head.whenPosted());
    loop.channel.post(new Packet.Resume(1));
    loop.channel.post(new Packet.Resume(2));
    assertThat(posted).isDone();
    loop.channel.end();
    loop.channel.post(new Packet.Resume(3));
    assertThat(Stream.generate(head::poll).takeWhile(Objects::nonNull).map(Packet::key))
        .containsExactly(1, 2);
    assertThat(head.whenPosted()).isDone();
  }

  @Test
  void anotherLoopOrANewAttemptGetsAChannelOfItsOwn() {
    assertThat(FeedbackChannel.join("other", loop, FeedbackChannel.Role.READER, 2))
        .isNotSameAs(head);
    FeedbackChannel next = FeedbackChannel.join("test", loop, FeedbackChannel.Role.HEAD, 2);
    assertThat(next).isNotSameAs(head);
    head.leave();
    loop.channel.leave();
    assertThat(FeedbackChannel.join("test", loop, FeedbackChannel.Role.OPERATOR, 2)).isSameAs(next);
  }
}
