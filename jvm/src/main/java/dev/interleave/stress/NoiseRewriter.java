package dev.interleave.stress;

import dev.interleave.loading.Origin;
import dev.interleave.loading.Rewriter;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Calls {@link Noise} before what may touch shared state, in the project and its libraries. */
public final class NoiseRewriter implements Rewriter {

  @Override
  public byte[] rewrite(String internalName, byte[] bytes, Origin origin) {
    if (origin != Origin.PROJECT && origin != Origin.LIBRARY) return bytes;
    try {
      ClassReader reader = new ClassReader(bytes);
      ClassWriter writer = new ClassWriter(reader, 0);
      reader.accept(new NoisyClass(writer), 0);
      return writer.toByteArray();
    } catch (MethodTooLargeException | IllegalArgumentException tooLargeOrTooNew) {
      return bytes;
    }
  }

  private static final class NoisyClass extends ClassVisitor {

    NoisyClass(ClassVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
      MethodVisitor next = super.visitMethod(access, name, descriptor, signature, thrown);
      return name.equals("<clinit>") ? next : new NoisyMethod(next);
    }
  }

  private static final class NoisyMethod extends MethodVisitor {

    NoisyMethod(MethodVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
      if (!name.contains("$")) delay();
      super.visitFieldInsn(opcode, owner, name, descriptor);
    }

    @Override
    public void visitInsn(int opcode) {
      if (opcode == Opcodes.MONITORENTER || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)) delay();
      super.visitInsn(opcode);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
      boolean isOnObject = opcode == Opcodes.INVOKEVIRTUAL || opcode == Opcodes.INVOKEINTERFACE;
      if (isOnObject && !owner.startsWith("java/lang/")) delay();
      super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }

    private void delay() {
      super.visitMethodInsn(Opcodes.INVOKESTATIC, Type.getInternalName(Noise.class), "maybeDelay", "()V", false);
    }
  }
}
