package deco.generators;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Texts;
import deco.core.plan.Schema;
import deco.io.json.SampleWriter;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;

/** Writes samples to a file: as LIBSVM if its name ends in .libsvm, and otherwise as JSON Lines. */
public final class SampleFileWriter implements Consumer<Sample>, Closeable {
  private final OutputStream out;
  private final Function<Sample, byte[]> format;

  public SampleFileWriter(Path path, Schema schema) throws IOException {
    String name = path.toString().toLowerCase(Locale.ROOT);
    boolean isLibsvm = name.endsWith(".libsvm");
    if (name.matches(".*\\.(csv|tsv|gz|bz2)")) {
      throw refusal(path, "samples are written as .jsonl or .libsvm.");
    }
    if (isLibsvm && schema.agentNames().hasNames()) {
      throw refusal(path, "LIBSVM has no place for the agents' names. Write a .jsonl file.");
    }
    if (isLibsvm
        && (schema.fields().timeField() != null || schema.fields().weightField() != null)) {
      throw refusal(path, "LIBSVM has no place for times or weights. Write a .jsonl file.");
    }
    format = isLibsvm ? SampleFileWriter::libsvm : new SampleWriter(schema)::write;
    out = new BufferedOutputStream(Files.newOutputStream(path), 1 << 16);
  }

  private static BadInputException refusal(Path path, String why) {
    return new BadInputException("Cannot write " + Texts.quote(path) + ": " + why);
  }

  private static byte[] libsvm(Sample sample) {
    StringBuilder line =
        new StringBuilder(sample.isLabelled() ? Double.toString(sample.label()) : "");
    int[] indices = sample.indices();
    for (int i = 0; i < sample.values().length; i++) {
      if (!Double.isNaN(sample.values()[i])) {
        line.append(' ')
            .append(1 + (indices == null ? i : indices[i]))
            .append(':')
            .append(sample.values()[i]);
      }
    }
    return line.toString().getBytes(UTF_8);
  }

  @Override
  public void accept(Sample sample) {
    write(format.apply(sample));
  }

  /** Writes any record as a line. */
  public void write(byte[] record) {
    try {
      out.write(record);
      out.write('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
