package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import java.util.List;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Recognises enums and interfaces whose initialisation builds only immutable values and touches nothing else. */
final class ConstantClasses {

  private static final List<String> IMMUTABLE = List.of(
    "java/lang/String",
    "java/lang/Integer",
    "java/lang/Long",
    "java/lang/Double",
    "java/lang/Boolean",
    "java/lang/Character",
    "java/lang/Class",
    "java/lang/Enum",
    "java/math/BigDecimal",
    "java/math/BigInteger",
    "java/time/Duration",
    "java/util/regex/Pattern",
    "java/util/concurrent/TimeUnit",
    "org/slf4j/Logger",
    "org/slf4j/LoggerFactory"
  );

  private ConstantClasses() {}

  static boolean isConstant(ClassNode type, ClassIndex index) {
    for (FieldNode field : type.fields) {
      boolean isOwnConstant = Code.has(field.access, ACC_ENUM | ACC_SYNTHETIC);
      if (!Code.has(field.access, ACC_FINAL) || !(isOwnConstant || isImmutable(field.desc))) return false;
    }
    for (MethodNode method : type.methods) {
      if (!method.name.startsWith("<") && !method.name.equals("$values")) continue;
      for (AbstractInsnNode node : method.instructions) {
        if (node instanceof FieldInsnNode field && !field.owner.equals(type.name) && !IMMUTABLE.contains(field.owner)) {
          return false;
        }
        if (
          node instanceof MethodInsnNode call && !IMMUTABLE.contains(call.owner) && !buildsConstant(call, type, index)
        ) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean buildsConstant(MethodInsnNode call, ClassNode type, ClassIndex index) {
    if (call.owner.equals(type.name)) return call.name.equals("<init>") || call.name.equals("$values");
    ClassNode body = call.name.equals("<init>") ? index.outline(call.owner) : null;
    return body != null && type.name.equals(body.superName) && body.fields.isEmpty();
  }

  private static boolean isImmutable(String descriptor) {
    return (
      descriptor.length() == 1 ||
      (descriptor.charAt(0) == 'L' && IMMUTABLE.contains(descriptor.substring(1, descriptor.length() - 1)))
    );
  }
}
