package dev.interleave.loading;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipFile;

/** Finds class files in folders and jars, by the rules of {@code java -cp}. */
final class ClassPath {

  /** A folder, or a jar. The manifest is null if there is none. */
  record Entry(Path path, URL url, JarFile jar, Manifest manifest) {
    boolean isFolder() {
      return jar == null;
    }

    boolean holds(String file) {
      return isFolder() ? path.resolve(file).toFile().isFile() : jar.getJarEntry(file) != null;
    }

    byte[] readClass(String internalName) {
      String file = internalName + ".class";
      try (
        InputStream in = isFolder()
          ? Files.newInputStream(path.resolve(file))
          : jar.getInputStream(jar.getJarEntry(file))
      ) {
        return in.readAllBytes();
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot read " + file + " in " + path, e);
      }
    }
  }

  private final List<Entry> entries = new ArrayList<>();
  private final Map<String, Optional<Entry>> entryByClass = new ConcurrentHashMap<>();

  ClassPath(List<Path> paths) {
    Set<Path> seen = new HashSet<>();
    for (Path path : paths) add(normalize(path), seen);
  }

  static Path normalize(Path path) {
    return path.toAbsolutePath().normalize();
  }

  static URL urlOf(Path path) {
    try {
      return path.toUri().toURL();
    } catch (MalformedURLException e) {
      throw new IllegalArgumentException(e);
    }
  }

  URL[] urls() {
    URL[] urls = new URL[entries.size()];
    for (int i = 0; i < urls.length; i++) urls[i] = entries.get(i).url();
    return urls;
  }

  /** The first entry that holds the class, or null. */
  Entry find(String internalName) {
    Optional<Entry> known = entryByClass.get(internalName);
    if (known != null) return known.orElse(null);
    Entry found = search(internalName + ".class");
    // Generated classes have ever new names, so to remember that they are missing would leak.
    if (found != null || internalName.indexOf('$') < 0) entryByClass.put(internalName, Optional.ofNullable(found));
    return found;
  }

  private Entry search(String file) {
    for (Entry entry : entries) {
      if (entry.holds(file)) return entry;
    }
    return null;
  }

  private void add(Path path, Set<Path> seen) {
    if (!seen.add(path)) return;
    if (Files.isDirectory(path)) {
      entries.add(new Entry(path, urlOf(path), null, null));
      return;
    }
    Entry jar = openJar(path);
    if (jar == null) return;
    entries.add(jar);
    for (Path linked : linkedPaths(jar)) add(linked, seen);
  }

  /** Null for what is missing or is not a jar, which the JVM passes over too. Build tools list poms, for example. */
  private static Entry openJar(Path path) {
    try {
      JarFile jar = new JarFile(path.toFile(), false, ZipFile.OPEN_READ, Runtime.version());
      return new Entry(path, urlOf(path), jar, jar.getManifest());
    } catch (IOException e) {
      return null;
    }
  }

  private static List<Path> linkedPaths(Entry jar) {
    String links =
      jar.manifest() == null ? null : jar.manifest().getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
    if (links == null || links.isBlank()) return List.of();
    List<Path> paths = new ArrayList<>();
    for (String link : links.trim().split("\\s+")) {
      try {
        URI uri = jar.path().toUri().resolve(link);
        if ("file".equals(uri.getScheme())) paths.add(normalize(Path.of(uri)));
      } catch (IllegalArgumentException malformed) {
        // The JVM passes over such a link too.
      }
    }
    return paths;
  }
}
