package dev.interleave.frameworks;

import dev.interleave.loading.Program;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Orders one class's tests as they were written, the inherited ones last. Reflection gives no stable order. */
final class SourceOrder implements Comparator<TestCase> {

  private final Program program;
  private final Map<Class<?>, List<String>> methodNames = new HashMap<>();

  SourceOrder(Program program) {
    this.program = program;
  }

  @Override
  public int compare(TestCase one, TestCase other) {
    Class<?> owner = one.method().getDeclaringClass();
    Class<?> otherOwner = other.method().getDeclaringClass();
    if (owner != otherOwner) {
      List<Class<?>> hierarchy = Hierarchy.of(one.testClass());
      return hierarchy.indexOf(owner) - hierarchy.indexOf(otherOwner);
    }
    List<String> names = methodNames.computeIfAbsent(owner, this::readMethodNames);
    int order = names.indexOf(one.method().getName()) - names.indexOf(other.method().getName());
    return order != 0 ? order : one.id().compareTo(other.id());
  }

  private List<String> readMethodNames(Class<?> type) {
    List<String> names = new ArrayList<>();
    ClassVisitor collector = new ClassVisitor(Opcodes.ASM9) {
      @Override
      public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        names.add(name);
        return null;
      }
    };
    try {
      new ClassReader(program.bytesOf(type.getName().replace('.', '/'))).accept(collector, ClassReader.SKIP_CODE);
    } catch (IllegalArgumentException newerThanAsm) {
      // The tests are then ordered by name.
    }
    return names;
  }
}
