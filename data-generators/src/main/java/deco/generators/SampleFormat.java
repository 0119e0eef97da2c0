package deco.generators;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Texts;
import deco.core.plan.Schema;
import deco.io.json.SampleWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Function;

/** Chooses how samples are written to a file: LIBSVM if its name says so, or else JSON Lines. */
public final class SampleFormat {
  private SampleFormat() {}

  /** Returns what makes a sample's line, or refuses a file that cannot hold the samples. */
  public static Function<Sample, byte[]> of(Path path, Schema schema) {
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
    return isLibsvm ? SampleFormat::libsvm : new SampleWriter(schema)::write;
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
}
