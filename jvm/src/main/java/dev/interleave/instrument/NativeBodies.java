package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import java.util.ArrayList;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Writes the bodies of {@link dev.interleave.hooks.Natives}, and the members of Thread that they use. */
final class NativeBodies {

  private static final String THREAD = "java/lang/Thread";
  private static final String UNSAFE = "jdk/internal/misc/Unsafe";
  private static final String PROBE_FIELD = "interleave$probe";
  private static final String PROBE = "L" + Code.HOOK_PACKAGE + "Probe;";
  private static final String PREFIX = "interleave$";
  private static final String ROLE_FIELD = PREFIX + "role";
  private static final String CURRENT = PREFIX + "current";
  private static final String THREAD_TYPE = "L" + THREAD + ";";
  private static final int ADDED = ACC_PUBLIC | ACC_SYNTHETIC;

  private NativeBodies() {}

  /** Stands for Thread.currentThread. It is Thread's own, since it is needed before the JVM can load a class of ours. */
  static MethodInsnNode currentThread() {
    return Code.invoke(THREAD, CURRENT, "()" + THREAD_TYPE);
  }

  static void addMembersTo(ClassNode thread) {
    thread.fields.add(new FieldNode(ADDED | ACC_TRANSIENT, PROBE_FIELD, PROBE, null, null));
    thread.fields.add(new FieldNode(ADDED | ACC_TRANSIENT, ROLE_FIELD, THREAD_TYPE, null, null));
    thread.methods.add(current());
    thread.methods.add(bridge("launch", "start0", "()V"));
    thread.methods.add(bridge("dispatchUncaughtException", "dispatchUncaughtException", "(Ljava/lang/Throwable;)V"));
    MethodNode exit = bridge("exit", "exit", "()V");
    // The JVM keeps this cache with the real thread.
    if (thread.methods.stream().anyMatch(method -> method.name.equals("setScopedValueCache"))) {
      exit.instructions.insert(
        Code.of(new InsnNode(ACONST_NULL), Code.invoke(THREAD, "setScopedValueCache", "([Ljava/lang/Object;)V"))
      );
    }
    thread.methods.add(exit);
  }

  private static MethodNode current() {
    MethodNode method = new MethodNode(ADDED | ACC_STATIC, CURRENT, "()" + THREAD_TYPE, null, null);
    Label itself = new Label();
    method.visitMethodInsn(INVOKESTATIC, THREAD, "currentThread", method.desc, false);
    method.visitInsn(DUP);
    method.visitFieldInsn(GETFIELD, THREAD, ROLE_FIELD, THREAD_TYPE);
    method.visitJumpInsn(IFNULL, itself);
    method.visitFieldInsn(GETFIELD, THREAD, ROLE_FIELD, THREAD_TYPE);
    method.visitLabel(itself);
    method.visitFrame(F_NEW, 0, new Object[0], 1, new Object[] { THREAD });
    method.visitInsn(ARETURN);
    return method;
  }

  private static MethodNode bridge(String name, String privateMethod, String descriptor) {
    MethodNode method = new MethodNode(ADDED | ACC_FINAL, PREFIX + name, descriptor, null, null);
    for (int slot = 0; slot <= Type.getArgumentCount(descriptor); slot++) method.visitVarInsn(ALOAD, slot);
    method.visitMethodInsn(INVOKESPECIAL, THREAD, privateMethod, descriptor, false);
    method.visitInsn(RETURN);
    return method;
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
      case "actAs" -> method.visitFieldInsn(PUTFIELD, THREAD, ROLE_FIELD, THREAD_TYPE);
      case "launch", "exit", "dispatchUncaughtException" -> method.visitMethodInsn(
        INVOKEVIRTUAL,
        THREAD,
        PREFIX + method.name,
        method.desc.replace(THREAD_TYPE, ""),
        false
      );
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
