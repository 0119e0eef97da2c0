package deco.flink.wire;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** The Flink type of an immutable class that has a binary form of its own. */
public final class BinaryTypeInfo<T> extends TypeInformation<T> {
  private static final long serialVersionUID = 1;

  /** Writes a value. */
  @FunctionalInterface
  public interface Writer<T> extends Serializable {
    void write(DataOutput out, T value) throws IOException;
  }

  /** Reads a value. */
  @FunctionalInterface
  public interface Reader<T> extends Serializable {
    T read(DataInput in) throws IOException;
  }

  private final Writer<T> writer;
  private final Reader<T> reader;
  private final Class<T> type;

  public BinaryTypeInfo(Class<T> type, Writer<T> writer, Reader<T> reader) {
    this.type = type;
    this.writer = writer;
    this.reader = reader;
  }

  @Override
  public TypeSerializer<T> createSerializer(SerializerConfig config) {
    return new Serializer<>(this);
  }

  @Override
  public Class<T> getTypeClass() {
    return type;
  }

  @Override
  public boolean isBasicType() {
    return false;
  }

  @Override
  public boolean isTupleType() {
    return false;
  }

  @Override
  public int getArity() {
    return 1;
  }

  @Override
  public int getTotalFields() {
    return 1;
  }

  @Override
  public boolean isKeyType() {
    return false;
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof BinaryTypeInfo<?>;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BinaryTypeInfo<?> form && form.type == type;
  }

  @Override
  public int hashCode() {
    return type.getName().hashCode();
  }

  @Override
  public String toString() {
    return type.getSimpleName();
  }

  /** Savepoints name only its {@link FormSnapshot}, and never this class. */
  static final class Serializer<T> extends TypeSerializer<T> {
    private static final long serialVersionUID = 1;

    private final BinaryTypeInfo<T> form;

    Serializer(BinaryTypeInfo<T> form) {
      this.form = form;
    }

    @Override
    public void serialize(T value, DataOutputView out) throws IOException {
      form.writer.write(out, value);
    }

    @Override
    public T deserialize(DataInputView in) throws IOException {
      return form.reader.read(in);
    }

    @Override
    public T deserialize(T reuse, DataInputView in) throws IOException {
      return deserialize(in);
    }

    @Override
    public boolean isImmutableType() {
      return true;
    }

    @Override
    public TypeSerializer<T> duplicate() {
      return this;
    }

    /** Flink asks for an instance only to fill it again, which an immutable value cannot be. */
    @Override
    public @Nullable T createInstance() {
      return null;
    }

    @Override
    public T copy(T value) {
      return value;
    }

    @Override
    public T copy(T value, T reuse) {
      return value;
    }

    @Override
    public void copy(DataInputView in, DataOutputView out) throws IOException {
      serialize(deserialize(in), out);
    }

    @Override
    public int getLength() {
      return -1;
    }

    @Override
    public TypeSerializerSnapshot<T> snapshotConfiguration() {
      return new FormSnapshot<>(form);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Serializer<?> serializer && serializer.form.equals(form);
    }

    @Override
    public int hashCode() {
      return form.hashCode();
    }
  }
}
