package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import dev.interleave.instrument.Site.Kind;
import dev.interleave.instrument.Site.Order;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Puts a hook before accesses through Unsafe and VarHandle, and before fences. */
final class AtomicHooks {

  private static final String HANDLE = "java/lang/invoke/VarHandle";

  private AtomicHooks() {}

  static boolean isUnsafe(String owner) {
    return owner.equals("jdk/internal/misc/Unsafe") || owner.equals("sun/misc/Unsafe");
  }

  /** Returns false if the call is none of these. */
  static boolean rewrite(MethodEdit edit, MethodInsnNode call) {
    boolean viaHandle = call.owner.equals(HANDLE);
    if (!viaHandle && !isUnsafe(call.owner)) return false;
    if (call.name.endsWith("Fence")) {
      if (edit.zone.isProgram()) fence(edit, call);
      return true;
    }
    Kind kind = kindOf(call.name);
    if (kind == null) return false;
    if (viaHandle) {
      if (edit.zone == Zone.HANDLE) return true;
      int site = edit.site(kind, orderOf(edit, call.name, kind), "", call.name, 'V', false);
      edit.before(call, Code.of(Code.push(site), Code.hook("viaHandle", "(I)V")));
    } else if (call.desc.startsWith("(Ljava/lang/Object;J")) {
      unsafeAccess(edit, call, kind);
    }
    return true;
  }

  private static Kind kindOf(String name) {
    if (name.startsWith("getAnd") || name.startsWith("compareAnd") || name.startsWith("weakCompareAnd")) {
      return Kind.UPDATE;
    }
    if (name.equals("getClass") || name.equals("setMemory")) return null;
    if (name.startsWith("get")) return Kind.READ;
    return name.startsWith("put") || name.startsWith("set") ? Kind.WRITE : null;
  }

  private static Order orderOf(MethodEdit edit, String name, Kind kind) {
    Zone zone = edit.zone;
    // java.util.concurrent pairs its weak accesses with fences and arguments that happens-before cannot follow.
    // Only in the atomics is the mode the user's choice.
    if (zone == Zone.CONCURRENT && (kind == Kind.UPDATE || !edit.type.name.contains("/atomic/"))) return Order.SYNC;
    if (name.endsWith("Opaque") || name.endsWith("Plain")) return Order.OPAQUE;
    boolean ordered =
      name.endsWith("Volatile") ||
      name.endsWith("Acquire") ||
      name.endsWith("Release") ||
      name.startsWith("putOrdered");
    if (ordered || kind == Kind.UPDATE) return Order.SYNC;
    return zone == Zone.CONCURRENT ? Order.OPAQUE : Order.PLAIN;
  }

  private static void unsafeAccess(MethodEdit edit, MethodInsnNode call, Kind kind) {
    Type[] arguments = Type.getArgumentTypes(call.desc);
    Type value = arguments.length > 2 ? arguments[2] : Type.getReturnType(call.desc);
    int[] slots = new int[arguments.length];
    for (int i = 0, next = edit.scratchLocal(); i < arguments.length; next += arguments[i++].getSize()) slots[i] = next;

    InsnList code = new InsnList();
    for (int i = arguments.length - 1; i >= 0; i--) code.add(new VarInsnNode(arguments[i].getOpcode(ISTORE), slots[i]));
    code.add(new VarInsnNode(ALOAD, slots[0]));
    code.add(new VarInsnNode(LLOAD, slots[1]));
    code.add(
      Code.push(edit.site(kind, orderOf(edit, call.name, kind), "", call.name, value.getDescriptor().charAt(0), false))
    );
    code.add(Code.hook("memory", "(Ljava/lang/Object;JI)V"));
    for (int i = 0; i < arguments.length; i++) code.add(new VarInsnNode(arguments[i].getOpcode(ILOAD), slots[i]));
    edit.before(call, code);
    // A weak one may fail for no reason on some processors, and a replay would not.
    if (call.name.startsWith("weakCompareAndSet")) {
      call.name = call.name.replace("weakC", "c").replace("Plain", "").replace("Acquire", "").replace("Release", "");
    }
  }

  private static void fence(MethodEdit edit, MethodInsnNode call) {
    boolean onlyAcquires = call.name.startsWith("acquire") || call.name.startsWith("load");
    boolean onlyReleases = call.name.startsWith("release") || call.name.startsWith("store");
    edit.before(
      call,
      Code.of(Code.push(onlyReleases ? 0 : 1), Code.push(onlyAcquires ? 0 : 1), Code.hook("fence", "(ZZ)V"))
    );
  }
}
