package deco.flink.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;

class SavedStateTest {
  private static byte[] ofVersion(int version) {
    return ByteBuffer.allocate(8).putInt(version).putInt(42).array();
  }

  @Test
  void aReaderIsToldWhichKnownVersionItReads() throws IOException {
    for (int version = 1; version <= VersionedInput.CURRENT_VERSION; version++) {
      VersionedInput in = SavedState.unpack(ofVersion(version));
      assertThat(List.of(in.version(), in.readInt())).containsExactly(version, 42);
    }
    assertThat(SavedState.pack(out -> out.writeInt(42)))
        .isEqualTo(ofVersion(VersionedInput.CURRENT_VERSION));
  }

  @Test
  void aLaterVersionIsRefused() {
    assertThatThrownBy(() -> SavedState.unpack(ofVersion(VersionedInput.CURRENT_VERSION + 1)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("Use a later release");
  }
}
