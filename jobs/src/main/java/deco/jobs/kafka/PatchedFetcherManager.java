package deco.jobs.kafka;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.flink.connector.base.source.reader.RecordsWithSplitIds;
import org.apache.flink.connector.base.source.reader.splitreader.SplitReader;
import org.apache.flink.connector.base.source.reader.synchronization.FutureCompletingBlockingQueue;
import org.apache.flink.connector.kafka.source.reader.fetcher.KafkaSourceFetcherManager;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetCommitCallback;
import org.apache.kafka.common.TopicPartition;

/**
 * Commits offsets at once. The connector leaves that until its poll returns, which on a quiet topic
 * takes ten seconds, and meanwhile a job that has read everything looks stuck.
 */
final class PatchedFetcherManager extends KafkaSourceFetcherManager {
  PatchedFetcherManager(
      FutureCompletingBlockingQueue<RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>>> fetched,
      Supplier<SplitReader<ConsumerRecord<byte[], byte[]>, KafkaPartitionSplit>> readers) {
    super(fetched, readers, finished -> {});
  }

  @Override
  public void commitOffsets(
      Map<TopicPartition, OffsetAndMetadata> offsets, OffsetCommitCallback callback) {
    super.commitOffsets(offsets, callback);
    // Pausing nothing is the public way to end a fetcher's poll.
    fetchers.values().forEach(fetcher -> fetcher.pauseOrResumeSplits(List.of(), List.of()));
  }
}
