package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import java.util.ArrayList;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** Writes the bodies of {@link dev.interleave.hooks.Natives}, and the members of Thread that they use. */
final class NativeBodies {

  private static final String THREAD = "java/lang/Thread";
  private static final String UNSAFE = "jdk/internal/misc/Unsafe";
  private static final String PROBE_FIELD = "interleave$probe";
  private static final String PROBE = "L" + Code.HOOK_PACKAGE + "Probe;";
  private static final String LAUNCH = "interleave$launch";

  private NativeBodies() {}

  static void addMembersTo(ClassNode thread) {
    thread.fields.add(new FieldNode(ACC_PUBLIC | ACC_TRANSIENT | ACC_SYNTHETIC, PROBE_FIELD, PROBE, null, null));
    MethodNode launch = new MethodNode(ACC_PUBLIC | ACC_FINAL | ACC_SYNTHETIC, LAUNCH, "()V", null, null);
    launch.visitVarInsn(ALOAD, 0);
    launch.visitMethodInsn(INVOKESPECIAL, THREAD, "start0", "()V", false);
    launch.visitInsn(RETURN);
    thread.methods.add(launch);
  }

  static byte[] fill(byte[] hookClass, ClassIndex jdk) {
    ClassNode type = ClassIndex.parse(hookClass, 0);
    for (MethodNode method : type.methods) {
      if (Code.has(method.access, ACC_NATIVE)) writeBody(method, jdk);
      // The user's stack traces should not show that hooks were there.
      method.visibleAnnotations = new ArrayList<>();
      method.visibleAnnotations.add(new AnnotationNode("Ljdk/internal/vm/annotation/Hidden;"));
    }
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.accept(writer);
    return writer.toByteArray();
  }

  private static void writeBody(MethodNode method, ClassIndex jdk) {
    method.access &= ~ACC_NATIVE;
    boolean usesThread = method.desc.startsWith("(L" + THREAD + ";");
    if (!usesThread) method.visitMethodInsn(INVOKESTATIC, UNSAFE, "getUnsafe", "()L" + UNSAFE + ";", false);
    int slot = 0;
    for (Type argument : Type.getArgumentTypes(method.desc)) {
      method.visitVarInsn(argument.getOpcode(ILOAD), slot);
      slot += argument.getSize();
    }
    switch (method.name) {
      case "probeOf" -> method.visitFieldInsn(GETFIELD, THREAD, PROBE_FIELD, PROBE);
      case "attach" -> method.visitFieldInsn(PUTFIELD, THREAD, PROBE_FIELD, PROBE);
      case "launch" -> method.visitMethodInsn(INVOKEVIRTUAL, THREAD, LAUNCH, "()V", false);
      default -> callUnsafe(method, jdk);
    }
    method.visitInsn(Type.getReturnType(method.desc).getOpcode(IRETURN));
  }

  private static void callUnsafe(MethodNode method, ClassIndex jdk) {
    String parameters = method.desc.substring(0, method.desc.indexOf(')') + 1);
    MethodNode target = jdk
      .outline(UNSAFE)
      .methods.stream()
      .filter(candidate -> candidate.name.equals(method.name) && candidate.desc.startsWith(parameters))
      .findFirst()
      .orElseThrow(() -> new UnsupportedOperationException("its Unsafe has no " + method.name));
    method.visitMethodInsn(INVOKEVIRTUAL, UNSAFE, target.name, target.desc, false);
    // Offsets were ints before JDK 25.
    if (target.desc.endsWith("I") && method.desc.endsWith("J")) method.visitInsn(I2L);
  }
}
