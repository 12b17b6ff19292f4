package dev.interleave.loading;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;

class ProgramTest {

  private final List<String> rewritten = new ArrayList<>();
  private Program program;

  /** The folder is under target/, because Windows would not let JUnit delete jars that are open. */
  @BeforeEach
  void open() throws IOException {
    Path folder = Files.createTempDirectory(Path.of("target"), "program");
    Path classes = Files.createDirectories(folder.resolve("classes/shop")).getParent();
    Files.write(classes.resolve("shop/Cart.class"), classNamed("shop/Cart"));
    writeJar(folder.resolve("linked jar.jar"), "", "shop/Price", "org/hamcrest/Matcher");
    writeJar(folder.resolve("tests.jar"), "linked%20jar.jar", "shop/CartTest");
    Files.writeString(folder.resolve("a.pom"), "not a jar");
    program = new Program(
      List.of(classes, folder.resolve("a.pom"), folder.resolve("missing.jar"), folder.resolve("tests.jar")),
      List.of(classes)
    );
    program.addProjectOf("shop/CartTest");
    program.rewriteWith((name, bytes, origin) -> {
      rewritten.add(name + " " + origin);
      return bytes;
    });
  }

  @Test
  void knowsWhoseEachClassIs() {
    List<String> names = List.of("shop/Cart", "shop/CartTest", "shop/Price", "org/hamcrest/Matcher", "java/sql/Date");
    assertEquals(
      List.of(Origin.PROJECT, Origin.PROJECT, Origin.LIBRARY, Origin.FRAMEWORK, Origin.JDK),
      names.stream().map(program::originOf).toList()
    );
    assertNull(program.originOf("dev/interleave/Main"));
  }

  @Test
  void reloadingKeepsTheFrameworksAndRewritesNothingAgain() throws ClassNotFoundException {
    Class<?> price = program.loader().loadClass("shop.Price");
    Class<?> matcher = program.loader().loadClass("org.hamcrest.Matcher");
    program.reload();
    assertNotSame(price, program.loader().loadClass("shop.Price"));
    assertSame(matcher, program.loader().loadClass("org.hamcrest.Matcher"));
    assertEquals(List.of("shop/Price LIBRARY", "org/hamcrest/Matcher FRAMEWORK"), rewritten);
  }

  @Test
  void aPackageMaySpanTheProjectAndAJar() throws ClassNotFoundException {
    assertSame(
      program.loader().loadClass("shop.Cart").getPackage(),
      program.loader().loadClass("shop.Price").getPackage()
    );
  }

  private static void writeJar(Path file, String links, String... classes) throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().put(Attributes.Name.CLASS_PATH, links);
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file), manifest)) {
      for (String name : classes) {
        jar.putNextEntry(new ZipEntry(name + ".class"));
        jar.write(classNamed(name));
      }
    }
  }

  private static byte[] classNamed(String internalName) {
    ClassWriter writer = new ClassWriter(0);
    writer.visit(Opcodes.V1_8, Opcodes.ACC_PUBLIC, internalName, null, "java/lang/Object", null);
    return writer.toByteArray();
  }
}
