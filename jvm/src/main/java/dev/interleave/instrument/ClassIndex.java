package dev.interleave.instrument;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;

/** Answers questions about other classes without loading them. */
final class ClassIndex {

  record DeclaredField(String owner, int access, boolean isConstant) {}

  private final Function<String, ClassNode> reader;
  private final Map<String, ClassNode> outlines = new HashMap<>();

  /** The reader gives a class's supertypes and members, or null if there is no such class. */
  ClassIndex(Function<String, ClassNode> reader) {
    this.reader = reader;
  }

  static ClassNode parse(byte[] bytes, int options) {
    if (bytes == null) return null;
    ClassNode node = new ClassNode();
    new ClassReader(bytes).accept(node, options);
    return node;
  }

  static ClassNode parseOutline(byte[] bytes) {
    return parse(bytes, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
  }

  ClassNode outline(String name) {
    if (name == null) return null;
    if (!outlines.containsKey(name)) outlines.put(name, reader.apply(name));
    return outlines.get(name);
  }

  /** Resolves a field as the JVM does; null if it cannot be found. */
  DeclaredField field(String owner, String name) {
    ClassNode type = outline(owner);
    if (type == null) return null;
    for (FieldNode field : type.fields) {
      if (field.name.equals(name)) return new DeclaredField(owner, field.access, field.value != null);
    }
    for (String parent : type.interfaces) {
      DeclaredField inherited = field(parent, name);
      if (inherited != null) return inherited;
    }
    return field(type.superName, name);
  }

  /** Whether a static call on this class reaches Thread's method: a subclass may call it by its own name. */
  boolean reachesThread(String owner, String method, String descriptor) {
    if (owner.equals("java/lang/Thread")) return true;
    ClassNode type = outline(owner);
    if (type == null || type.superName == null) return false;
    boolean hides = type.methods.stream().anyMatch(own -> own.name.equals(method) && own.desc.equals(descriptor));
    return !hides && reachesThread(type.superName, method, descriptor);
  }
}
