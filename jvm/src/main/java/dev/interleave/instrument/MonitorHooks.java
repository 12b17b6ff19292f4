package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import java.util.Set;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Puts hooks around monitors. The real monitor is still taken, once the engine knows it to be free, so that holdsLock
 * and threads that are not ours see the truth.
 */
final class MonitorHooks {

  private MonitorHooks() {}

  static void enter(MethodEdit edit, AbstractInsnNode enter) {
    edit.before(enter, lockHook(edit));
  }

  /** The hook goes after the labels that end javac's handler range: the JIT refuses a handler that can throw to itself. */
  static void exit(MethodEdit edit, AbstractInsnNode exit, Set<LabelNode> jumpTargets) {
    AbstractInsnNode last = exit;
    while (
      last.getNext() instanceof LineNumberNode ||
      (last.getNext() instanceof LabelNode label && !jumpTargets.contains(label))
    ) {
      last = last.getNext();
    }
    edit.method.instructions.insert(last, unlockHook(edit.site(Site.Kind.UNLOCK)));
  }

  /** The JVM takes a synchronized method's monitor before any hook could run, so the method becomes a block. */
  static void desugar(MethodEdit edit) {
    int lastLine = edit.line;
    edit.method.access &= ~ACC_SYNCHRONIZED;
    edit.instruction = -1;
    edit.line = edit.firstLine();
    int monitor = edit.addLocal("java/lang/Object");
    InsnList entry = edit.isStatic() ? ownClass(edit) : Code.of(new VarInsnNode(ALOAD, 0));
    entry.add(new InsnNode(DUP));
    entry.add(new VarInsnNode(ASTORE, monitor));
    entry.add(lockHook(edit));
    entry.add(new InsnNode(MONITORENTER));
    edit.line = lastLine;
    int unlockSite = edit.site(Site.Kind.UNLOCK);
    edit.bracket(
      entry,
      () -> {
        InsnList exit = Code.of(new VarInsnNode(ALOAD, monitor), new InsnNode(MONITOREXIT));
        exit.add(unlockHook(unlockSite));
        return exit;
      },
      monitor
    );
  }

  private static InsnList ownClass(MethodEdit edit) {
    Type own = Type.getObjectType(edit.type.name);
    if ((edit.type.version & 0xFFFF) >= V1_5) return Code.of(new LdcInsnNode(own));
    return Code.of(
      new LdcInsnNode(own.getClassName()),
      Code.invoke("java/lang/Class", "forName", "(Ljava/lang/String;)Ljava/lang/Class;")
    );
  }

  private static InsnList lockHook(MethodEdit edit) {
    return Code.of(
      new InsnNode(DUP),
      Code.push(edit.site(Site.Kind.LOCK)),
      Code.invoke(Code.THREAD_HOOKS, "lock", "(Ljava/lang/Object;I)V")
    );
  }

  private static InsnList unlockHook(int site) {
    return Code.of(Code.push(site), Code.invoke(Code.THREAD_HOOKS, "unlocked", "(I)V"));
  }
}
