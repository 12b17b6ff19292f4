package dev.interleave.instrument;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Shorthand for the instructions that rewriting inserts. */
final class Code {

  static final String HOOK_PACKAGE = "dev/interleave/hooks/";
  static final String HOOKS = HOOK_PACKAGE + "Hooks";
  static final String THREAD_HOOKS = HOOK_PACKAGE + "ThreadHooks";
  static final String SYSTEM_HOOKS = HOOK_PACKAGE + "SystemHooks";
  static final String OBJECT = "Ljava/lang/Object;";

  private Code() {}

  static InsnList of(AbstractInsnNode... instructions) {
    InsnList list = new InsnList();
    for (AbstractInsnNode instruction : instructions) list.add(instruction);
    return list;
  }

  static InsnList ops(int... opcodes) {
    InsnList list = new InsnList();
    for (int opcode : opcodes) list.add(new InsnNode(opcode));
    return list;
  }

  static AbstractInsnNode push(int value) {
    return value == (short) value ? new IntInsnNode(Opcodes.SIPUSH, value) : new LdcInsnNode(value);
  }

  static MethodInsnNode invoke(String owner, String name, String descriptor) {
    return new MethodInsnNode(Opcodes.INVOKESTATIC, owner, name, descriptor, false);
  }

  static MethodInsnNode hook(String name, String descriptor) {
    return invoke(HOOKS, name, descriptor);
  }

  static boolean isReturn(AbstractInsnNode instruction) {
    return instruction.getOpcode() >= Opcodes.IRETURN && instruction.getOpcode() <= Opcodes.RETURN;
  }

  static boolean has(int access, int flags) {
    return (access & flags) != 0;
  }
}
