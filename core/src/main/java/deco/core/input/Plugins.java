package deco.core.input;

import deco.core.BadInputException;
import deco.core.Plugin;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/**
 * Finds plug-ins by name: beside deco's own classes, and in the jars that are open in this process.
 */
public final class Plugins {
  public static final Setting<List<File>> SETTING =
      Setting.of(
          "plugins",
          "PATH",
          Plugins::jars,
          "A jar, or a directory of jars, with further compressors, losses or potentials. It is"
              + " never read from a model or from saved state.",
          OnResume.IMMATERIAL);

  private static final List<ClassLoader> LOADERS =
      new CopyOnWriteArrayList<>(List.of(Plugins.class.getClassLoader()));

  private Plugins() {}

  private static List<File> jars(Value value) {
    Path path = value.path().toAbsolutePath();
    try (Stream<Path> files = Files.isDirectory(path) ? Files.list(path) : Stream.of(path)) {
      List<File> jars =
          files
              .filter(file -> file.toString().endsWith(".jar"))
              .sorted()
              .map(Path::toFile)
              .toList();
      if (jars.isEmpty()) {
        throw value.refusal("expected a jar, or a directory that has one.");
      }
      for (File jar : jars) {
        new JarFile(jar).close();
      }
      return jars;
    } catch (IOException e) {
      throw value.refusal("a jar is missing or damaged: " + Texts.reason(e) + ".");
    }
  }

  /** Returns the jars that the settings name. */
  public static List<File> jars(Settings settings) {
    return settings.find(SETTING).orElse(List.of());
  }

  /** Lets the settings' jars be found until the result is closed. */
  public static Closeable open(Settings settings) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (File jar : jars(settings)) {
      urls.add(jar.toURI().toURL());
    }
    URLClassLoader loader =
        new URLClassLoader(urls.toArray(new URL[0]), Plugins.class.getClassLoader());
    LOADERS.add(loader);
    return () -> {
      LOADERS.remove(loader);
      loader.close();
    };
  }

  /** Returns the plug-in that a setting's text names, with its value. */
  static <T extends Plugin<T>> T find(Class<T> type, String key, String text, String help) {
    String cannot = "Cannot use " + key + " " + Texts.quote(text) + ": ";
    String[] parts = text.split(":", 2);
    Map<String, T> found = new TreeMap<>();
    try {
      for (ClassLoader loader : LOADERS) {
        for (T plugin : ServiceLoader.load(type, loader)) {
          T other = found.putIfAbsent(plugin.name(), plugin);
          if (other != null && !other.getClass().getName().equals(plugin.getClass().getName())) {
            throw new BadInputException(
                cannot + "two plug-ins have the name " + Texts.quote(plugin.name()) + ".");
          }
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new BadInputException(cannot + "a plug-in does not load: " + Texts.reason(e) + ".", e);
    }
    T plugin = found.get(parts[0]);
    if (plugin == null) {
      throw new BadInputException(
          cannot
              + "there is no such choice. "
              + help
              + (found.isEmpty()
                  ? " A plug-in needs --plugins."
                  : " The plug-ins are " + Texts.quoteAll(found.keySet()) + "."));
    }
    try {
      return parts.length == 1 ? plugin : plugin.with(parts[1]);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(cannot + Texts.reason(e) + ".", e);
    }
  }
}
