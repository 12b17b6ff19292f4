package dev.interleave.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes a file in the format of a JDK's lib/modules, with just what HotSpot needs to find a class in it: a header, a
 * perfect hash of the names, where each resource lies, a table of strings, and the resources.
 */
final class ImageFile {

  private static final int MAGIC = 0xCAFEDADA;
  private static final int VERSION = 0x0001_0000;
  private static final int HEADER_INTS = 7;

  // The kinds of attribute in a location.
  private static final int END = 0;
  private static final int MODULE = 1;
  private static final int PARENT = 2;
  private static final int BASE = 3;
  private static final int EXTENSION = 4;
  private static final int OFFSET = 5;
  private static final int SIZE = 7;

  private final List<byte[]> names = new ArrayList<>();
  private final List<Integer> locationStarts = new ArrayList<>();
  private final List<byte[]> contents = new ArrayList<>();
  private final ByteArrayOutputStream locations = new ByteArrayOutputStream();
  private final ByteArrayOutputStream strings = new ByteArrayOutputStream();
  private final Map<String, Integer> stringStarts = new HashMap<>();
  private int contentSize;

  ImageFile() {
    // Offset 0 stands for "none" in both tables.
    locations.write(END);
    startOf("");
  }

  /** The format is the JDK's own affair, and carries a version. */
  static boolean hasSameFormat(Path image) throws IOException {
    try (InputStream in = Files.newInputStream(image)) {
      ByteBuffer header = ByteBuffer.wrap(in.readNBytes(2 * Integer.BYTES)).order(ByteOrder.nativeOrder());
      return header.getInt() == MAGIC && header.getInt() == VERSION;
    }
  }

  void add(String module, String file, byte[] content) {
    int slash = file.lastIndexOf('/');
    int dot = file.lastIndexOf('.');
    boolean hasExtension = dot > slash;
    names.add(("/" + module + "/" + file).getBytes(UTF_8));
    locationStarts.add(locations.size());
    attribute(MODULE, startOf(module));
    attribute(PARENT, startOf(file.substring(0, Math.max(slash, 0))));
    attribute(BASE, startOf(file.substring(slash + 1, hasExtension ? dot : file.length())));
    attribute(EXTENSION, startOf(hasExtension ? file.substring(dot + 1) : ""));
    attribute(OFFSET, contentSize);
    attribute(SIZE, content.length);
    locations.write(END);
    contents.add(content);
    contentSize += content.length;
  }

  void writeTo(Path file) throws IOException {
    PerfectHash hash = new PerfectHash(names);
    int length = hash.redirects.length;
    ByteBuffer tables = ByteBuffer.allocate(Integer.BYTES * (HEADER_INTS + 2 * length)).order(ByteOrder.nativeOrder());
    tables.putInt(MAGIC).putInt(VERSION).putInt(0).putInt(names.size()).putInt(length);
    tables.putInt(locations.size()).putInt(strings.size());
    for (int redirect : hash.redirects) tables.putInt(redirect);
    for (int name : hash.nameInSlot) tables.putInt(name == PerfectHash.FREE ? 0 : locationStarts.get(name));
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 20)) {
      out.write(tables.array());
      locations.writeTo(out);
      strings.writeTo(out);
      for (byte[] content : contents) out.write(content);
    }
  }

  /** A byte with the kind and the length less one, then the value, its highest byte first. */
  private void attribute(int kind, int value) {
    locations.write((kind << 3) | (Integer.BYTES - 1));
    for (int shift = Integer.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) locations.write(value >>> shift);
  }

  private int startOf(String text) {
    Integer known = stringStarts.putIfAbsent(text, strings.size());
    if (known != null) return known;
    strings.writeBytes(text.getBytes(UTF_8));
    strings.write(0);
    return stringStarts.get(text);
  }
}
