package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import dev.interleave.instrument.Site.Kind;
import dev.interleave.instrument.Site.Order;
import java.util.List;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;

/** Puts a hook before field and array accesses. */
final class AccessHooks {

  /** These publish through plain accesses and fences, so their references are taken for volatile. */
  private static final List<String> FENCED = List.of(
    "java/util/concurrent/ForkJoinPool",
    "java/util/concurrent/ConcurrentSkipListMap",
    "java/util/concurrent/SubmissionPublisher",
    "java/util/concurrent/DelayScheduler"
  );

  /** In the order of the array instructions' opcodes. */
  private static final String ELEMENT_TYPES = "IJFDLBCS";

  private final MethodEdit edit;
  private final ClassIndex index;
  private final boolean watchesPlain;
  private final boolean isFenced;

  AccessHooks(MethodEdit edit, ClassIndex index, boolean watchesPlain) {
    this.edit = edit;
    this.index = index;
    this.watchesPlain = watchesPlain;
    isFenced = edit.zone == Zone.CONCURRENT && FENCED.stream().anyMatch(edit.type.name::startsWith);
  }

  void field(FieldInsnNode access) {
    ClassIndex.DeclaredField field = index.field(access.owner, access.name);
    if (field == null || !isWorthWatching(field, access.name)) return;
    int opcode = access.getOpcode();
    boolean writes = opcode == PUTFIELD || opcode == PUTSTATIC;
    char type = access.desc.charAt(0) == '[' ? 'L' : access.desc.charAt(0);
    boolean synchronises = Code.has(field.access(), ACC_VOLATILE) || (isFenced && type == 'L');
    if (!synchronises && !watchesPlain) {
      if (writes) noteChange(access);
      return;
    }
    InsnList code = switch (opcode) {
      case GETFIELD -> Code.ops(DUP);
      case PUTFIELD -> Type.getType(access.desc).getSize() == 2 ? Code.ops(DUP2_X1, POP2, DUP_X2) : Code.ops(DUP2, POP);
      default -> Code.ops(ACONST_NULL);
    };
    Order order = synchronises ? Order.SYNC : Code.has(field.access(), ACC_FINAL) ? Order.FINAL : Order.PLAIN;
    boolean isStatic = opcode == GETSTATIC || opcode == PUTSTATIC;
    code.add(Code.push(edit.site(writes ? Kind.WRITE : Kind.READ, order, field.owner(), access.name, type, isStatic)));
    code.add(Code.hook("field", "(Ljava/lang/Object;I)V"));
    edit.before(access, code);
  }

  private boolean isWorthWatching(ClassIndex.DeclaredField field, String name) {
    if (name.startsWith("$jacoco")) return false;
    // A constructor that lets `this` escape shows its final fields before they are set.
    if (Code.has(field.access(), ACC_FINAL)) {
      return edit.zone == Zone.PROJECT && !Code.has(field.access(), ACC_STATIC | ACC_SYNTHETIC);
    }
    return edit.zone != Zone.COLLECTION || Zone.ofJdk(field.owner()) == Zone.COLLECTION;
  }

  static boolean isElementAccess(int opcode) {
    return (opcode >= IALOAD && opcode <= SALOAD) || (opcode >= IASTORE && opcode <= SASTORE);
  }

  void element(AbstractInsnNode access) {
    boolean writes = access.getOpcode() >= IASTORE;
    char type = ELEMENT_TYPES.charAt(access.getOpcode() - (writes ? IASTORE : IALOAD));
    boolean synchronises = isFenced && type == 'L';
    if (!synchronises && !watchesPlain) return;
    boolean isWide = type == 'J' || type == 'D';
    InsnList code = !writes
      ? Code.ops(DUP2)
      : isWide
        ? Code.ops(DUP2_X2, POP2, DUP2_X2)
        : Code.ops(DUP_X2, POP, DUP2_X1);
    code.add(
      Code.push(
        edit.site(writes ? Kind.WRITE : Kind.READ, synchronises ? Order.SYNC : Order.PLAIN, "", "[]", type, false)
      )
    );
    code.add(Code.hook("element", "(Ljava/lang/Object;II)V"));
    edit.before(access, code);
  }

  void arraycopy(AbstractInsnNode call) {
    if (!watchesPlain) return;
    int read = edit.site(Kind.READ, Order.PLAIN, "", "[]", 'L', false);
    int write = edit.site(Kind.WRITE, Order.PLAIN, "", "[]", 'L', false);
    edit.replace(
      call,
      Code.of(Code.push(read), Code.push(write), Code.hook("arraycopy", "(Ljava/lang/Object;ILjava/lang/Object;IIII)V"))
    );
  }

  /** Taking and releasing a lock changes nothing in the end, so a loop that only does that is still spinning. */
  private void noteChange(AbstractInsnNode write) {
    if (!edit.type.name.startsWith("java/util/concurrent/locks/")) {
      edit.before(write, Code.of(Code.hook("changed", "()V")));
    }
  }
}
