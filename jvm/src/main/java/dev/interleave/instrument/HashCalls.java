package dev.interleave.instrument;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/** Knows the calls before which an object must be given a hash that a replay can repeat. */
final class HashCalls {

  private HashCalls() {}

  /**
   * The object is on top of the stack. Code outside the JDK counts even where it is not watched, since assertion
   * libraries put identity hashes into their messages.
   */
  static boolean asksForHash(String caller, boolean isWatched, MethodInsnNode call) {
    if (call.getOpcode() != Opcodes.INVOKESTATIC) {
      return (
        isWatched && call.name.equals("hashCode") && call.desc.equals("()I") && !call.owner.equals("java/lang/String")
      );
    }
    boolean asks = call.name.equals("identityHashCode") && call.owner.equals("java/lang/System");
    return asks && (isWatched || !caller.matches("(java|jdk|sun)/.*"));
  }
}
