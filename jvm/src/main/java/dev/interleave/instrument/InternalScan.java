package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import java.util.HashSet;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.tree.MethodInsnNode;

/** Finds, in one cheap pass, the few methods of an internal class that need hooks. */
final class InternalScan extends ClassVisitor {

  private final String className;
  private final Set<String> found = new HashSet<>();

  private InternalScan(String className) {
    super(ASM9);
    this.className = className;
  }

  /** Each as its name and descriptor. */
  static Set<String> methodsToRewrite(ClassReader reader) {
    InternalScan scan = new InternalScan(reader.getClassName());
    reader.accept(scan, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    return scan.found;
  }

  @Override
  public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] exceptions) {
    boolean isInitializer = name.equals("<clinit>");
    if (Code.has(access, ACC_SYNCHRONIZED) || (!isInitializer && Regions.of(className, name) != Regions.Kind.NONE)) {
      found.add(name.concat(descriptor));
      return null;
    }
    return new MethodVisitor(ASM9) {
      @Override
      public void visitInsn(int opcode) {
        if (opcode == MONITORENTER) found.add(name.concat(descriptor));
      }

      @Override
      public void visitMethodInsn(
        int opcode,
        String owner,
        String called,
        String calledDescriptor,
        boolean isInterface
      ) {
        boolean mayReachHooks = isInitializer && !called.equals("desiredAssertionStatus");
        MethodInsnNode call = new MethodInsnNode(opcode, owner, called, calledDescriptor, isInterface);
        if (mayReachHooks || HashCalls.asksForHash(className, false, call) || NativeCalls.mayRedirect(called)) {
          found.add(name.concat(descriptor));
        }
      }
    };
  }
}
