package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import dev.interleave.instrument.Site.Kind;
import java.util.function.Supplier;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Walks one method, and puts in the hooks that its zone calls for. */
final class MethodRewriter {

  private final MethodEdit edit;
  private final ClassIndex index;
  private final StaticReset statics;
  private final boolean watchesMemory;
  private final boolean isDetailed;
  private final AccessHooks accesses;

  /** Until a constructor has called another, `this` cannot be handed to a hook. */
  private boolean thisIsUsable;
  private int objectsUnderConstruction;
  private boolean hasCallHooks;

  /**
   * @param statics null outside the project
   * @param isDetailed false leaves out the hooks for plain accesses and calls, for a method that they would make too large
   */
  MethodRewriter(MethodEdit edit, ClassIndex index, StaticReset statics, boolean isDetailed) {
    this.edit = edit;
    this.index = index;
    this.statics = statics;
    this.isDetailed = isDetailed;
    watchesMemory = edit.zone != Zone.INTERNAL && !edit.method.name.equals("<clinit>");
    accesses = new AccessHooks(edit, index, isDetailed && edit.zone.watchesPlainAccess());
    thisIsUsable = !edit.method.name.equals("<init>");
  }

  void rewrite() {
    Loops loops = new Loops(edit.method);
    for (AbstractInsnNode node : edit.method.instructions.toArray()) {
      if (node instanceof LineNumberNode number) edit.line = number.line;
      if (node.getOpcode() < 0) continue;
      edit.instruction++;
      if (loops.backJumps.containsKey(node)) backJump(node, loops.backJumps.get(node));
      else if (node.getOpcode() == MONITORENTER) MonitorHooks.enter(edit, node);
      else if (node.getOpcode() == MONITOREXIT) MonitorHooks.exit(edit, node, loops.jumpTargets);
      else if (node.getOpcode() == NEW) allocation((TypeInsnNode) node);
      else if (node instanceof FieldInsnNode field) field(field);
      else if (node instanceof MethodInsnNode call) call(call);
      else if (watchesMemory && AccessHooks.isElementAccess(node.getOpcode())) accesses.element(node);
    }
    if (hasCallHooks) restoreCallSiteOnReturn();
    if (Code.has(edit.method.access, ACC_SYNCHRONIZED)) MonitorHooks.desugar(edit);
    if (statics != null) statics.initializeAtEntry(edit);
  }

  private void backJump(AbstractInsnNode jump, Kind kind) {
    if (!watchesMemory || edit.zone == Zone.HANDLE) return;
    edit.before(jump, Code.of(Code.push(edit.site(kind)), Code.hook("loop", "(I)V")));
  }

  private void allocation(TypeInsnNode allocation) {
    objectsUnderConstruction++;
    // After the instruction, since frames name an object under construction by the label just before it.
    if (statics != null) edit.method.instructions.insert(allocation, statics.initialize(edit, allocation.desc));
  }

  private void field(FieldInsnNode field) {
    if (statics != null && (field.getOpcode() == GETSTATIC || field.getOpcode() == PUTSTATIC)) {
      ClassIndex.DeclaredField declared = index.field(field.owner, field.name);
      if (declared != null) edit.before(field, statics.initialize(edit, declared.owner()));
    }
    if (watchesMemory && (thisIsUsable || field.getOpcode() != PUTFIELD)) accesses.field(field);
  }

  private void call(MethodInsnNode call) {
    if (call.name.equals("<init>") && objectsUnderConstruction-- == 0) {
      objectsUnderConstruction = 0;
      thisIsUsable = true;
    }
    if (watchesMemory && isDetailed) noteCall(call);
    if (NativeCalls.redirect(edit, index, call) || (watchesMemory && AtomicHooks.rewrite(edit, call))) return;
    if (HashCalls.asksForHash(edit.type.name, watchesMemory, call)) {
      edit.before(call, Code.of(new InsnNode(DUP), Code.hook("hashing", "(Ljava/lang/Object;)V")));
    } else if (watchesMemory && call.name.equals("arraycopy") && call.owner.equals("java/lang/System")) {
      accesses.arraycopy(call);
    }
  }

  private void noteCall(MethodInsnNode call) {
    boolean intoJavaUtil = call.owner.startsWith("java/util/");
    if (edit.zone == Zone.LIBRARY && intoJavaUtil) edit.before(call, Code.of(Code.hook("libraryCall", "()V")));
    if (edit.zone != Zone.PROJECT || isTrivial(call)) return;
    hasCallHooks = true;
    Kind kind = OpaqueCalls.isOpaque(call) ? Kind.OPAQUE_CALL : Kind.CALL;
    int site = edit.site(kind, Site.Order.PLAIN, call.owner, call.name, 'V', call.getOpcode() == INVOKESTATIC);
    edit.before(call, Code.of(Code.push(site), Code.hook("call", "(I)V")));
    if (OpaqueCalls.reachesOutside(call)) edit.before(call, Code.of(Code.hook("outsideCall", "()V")));
    if (intoJavaUtil || call.owner.startsWith("java/text/")) {
      edit.method.instructions.insert(call, noteResult(Type.getReturnType(call.desc)));
    }
  }

  private static boolean isTrivial(MethodInsnNode call) {
    return switch (call.owner) {
      case "java/lang/Object" -> call.name.equals("<init>") || call.name.equals("getClass");
      case "java/lang/Integer", "java/lang/Long", "java/lang/Boolean", "java/lang/Double" -> call.name.endsWith(
        "Value"
      ) || call.name.equals("valueOf");
      default -> false;
    };
  }

  private static InsnList noteResult(Type result) {
    return switch (result.getSort()) {
      case Type.BOOLEAN, Type.INT -> Code.of(
        new InsnNode(DUP),
        Code.hook("returned", Type.getMethodDescriptor(Type.VOID_TYPE, result))
      );
      case Type.LONG -> Code.of(new InsnNode(DUP2), Code.hook("returned", "(J)V"));
      case Type.OBJECT -> Code.of(new InsnNode(DUP), Code.hook("returned", "(Ljava/lang/Object;)V"));
      default -> new InsnList();
    };
  }

  /** When the JDK has called back into the project, what it does afterwards belongs to the outer call again. */
  private void restoreCallSiteOnReturn() {
    int saved = edit.addLocal(INTEGER);
    InsnList entry = Code.of(Code.hook("enterMethod", "()I"), new VarInsnNode(ISTORE, saved));
    Supplier<InsnList> exit = () -> Code.of(new VarInsnNode(ILOAD, saved), Code.hook("leaveMethod", "(I)V"));
    if (edit.method.name.equals("<init>")) {
      // The verifier allows no handler around the call of super().
      edit.beforeReturns(exit);
      edit.atEntry(entry);
    } else {
      edit.bracket(entry, exit, saved);
    }
  }
}
