package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Redirects calls of native methods, which cannot be hooked from inside: waiting, parking, clocks and the like. */
final class NativeCalls {

  private static final long FIXED_SALT = 0x5DEECE66DL;

  private NativeCalls() {}

  /** A quick test on the name alone, for classes that mostly need no rewriting. */
  static boolean mayRedirect(String name) {
    return switch (name) {
      case
        "wait",
        "notify",
        "notifyAll",
        "sleep",
        "yield",
        "onSpinWait",
        "currentThread",
        "currentCarrierThread",
        "park",
        "unpark",
        "nanoTime",
        "currentTimeMillis",
        "getNanoTimeAdjustment",
        "availableProcessors" -> true;
      default -> false;
    };
  }

  /** Returns false if the call is none of these. */
  static boolean redirect(MethodEdit edit, ClassIndex index, MethodInsnNode call) {
    if (!mayRedirect(call.name)) return false;
    boolean isStatic = call.getOpcode() == INVOKESTATIC;
    if (isStatic && call.owner.equals("java/lang/System")) return redirectClock(edit, call);
    if (isStatic && call.name.equals("getNanoTimeAdjustment")) {
      edit.before(call, Code.ops(DUP2));
      edit.method.instructions.insert(call, Code.invoke(Code.SYSTEM_HOOKS, "nanoTimeAdjustment", "(JJ)J"));
      return true;
    }
    if (isStatic) return index.reachesThread(call.owner, call.name, call.desc) && redirectThread(edit, call);
    if (call.owner.equals("java/lang/Runtime")) {
      return replace(edit, call, Code.invoke(Code.SYSTEM_HOOKS, call.name, "(Ljava/lang/Runtime;)I"));
    }
    String hook = switch (call.name + call.desc) {
      case "wait()V", "wait(J)V", "wait(JI)V" -> "await";
      case "notify()V" -> "signal";
      case "notifyAll()V" -> "signalAll";
      case "park(ZJ)V", "unpark(Ljava/lang/Object;)V" -> AtomicHooks.isUnsafe(call.owner) ? call.name : null;
      default -> null;
    };
    return (
      hook != null &&
      replace(edit, call, Code.invoke(Code.THREAD_HOOKS, hook, "(" + Code.OBJECT + call.desc.substring(1)))
    );
  }

  static boolean asksForCurrentThread(MethodInsnNode call) {
    return (
      call.getOpcode() == INVOKESTATIC &&
      (call.name.equals("currentThread") || call.name.equals("currentCarrierThread"))
    );
  }

  private static boolean redirectClock(MethodEdit edit, MethodInsnNode call) {
    // Set.of and Map.of take their iteration order from the clock, once for each JVM.
    if (edit.type.name.equals("java/util/ImmutableCollections")) {
      return replace(edit, call, new LdcInsnNode(FIXED_SALT));
    }
    boolean byProgram =
      edit.zone.isProgram() || edit.type.name.equals("java/util/Date") || edit.type.name.startsWith("java/time/");
    return replace(
      edit,
      call,
      new InsnNode(byProgram ? ICONST_1 : ICONST_0),
      Code.invoke(Code.SYSTEM_HOOKS, call.name, "(Z)J")
    );
  }

  private static boolean redirectThread(MethodEdit edit, MethodInsnNode call) {
    if (asksForCurrentThread(call)) return replace(edit, call, NativeBodies.currentThread());
    if (call.name.equals("sleep")) {
      return call.desc.equals("(J)V") && replace(edit, call, Code.invoke(Code.THREAD_HOOKS, "sleepMillis", "(J)V"));
    }
    if (!call.name.equals("yield") && !call.name.equals("onSpinWait")) return false;
    String hook = call.name.equals("yield") ? "yieldThread" : call.name;
    return replace(edit, call, Code.push(edit.site(Site.Kind.YIELD)), Code.invoke(Code.THREAD_HOOKS, hook, "(I)V"));
  }

  private static boolean replace(MethodEdit edit, MethodInsnNode call, AbstractInsnNode... code) {
    edit.replace(call, Code.of(code));
    return true;
  }
}
