package deco.flink.wire;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * Records which form, in which version, a user's own state was written in. Savepoints name this
 * class, so it must keep its name and its package.
 */
public final class FormSnapshot<T> implements TypeSerializerSnapshot<T> {
  private @Nullable Form<T> form;

  /** For Flink, which then calls {@link #readSnapshot}. */
  public FormSnapshot() {}

  FormSnapshot(Form<T> form) {
    this.form = form;
  }

  @Override
  public int getCurrentVersion() {
    return SavedState.VERSION;
  }

  @Override
  public void writeSnapshot(DataOutputView out) throws IOException {
    out.writeUTF(requireNonNull(form).toString());
  }

  @Override
  @SuppressWarnings("unchecked") // Flink compares the restored form with the job's before any use.
  public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
    SavedState.checkVersion(version);
    form = (Form<T>) Forms.named(in.readUTF());
  }

  @Override
  public TypeSerializer<T> restoreSerializer() {
    return new FormSerializer<>(requireNonNull(form));
  }

  @Override
  public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
      TypeSerializerSnapshot<T> earlier) {
    return earlier instanceof FormSnapshot<T> saved && Objects.equals(saved.form, form)
        ? TypeSerializerSchemaCompatibility.compatibleAsIs()
        : TypeSerializerSchemaCompatibility.incompatible();
  }
}
