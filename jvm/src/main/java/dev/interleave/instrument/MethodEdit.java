package dev.interleave.instrument;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * A method that is being rewritten. Its stack map frames are kept up by hand, because computing them anew would load
 * the classes that it mentions.
 */
final class MethodEdit {

  /** What the methods of one class share while it is rewritten. */
  record Context(ClassNode type, Zone zone, SiteTable sites, Map<String, Integer> ordinals) {}

  private static final int MAX_ADDED_LOCALS = 3;

  final MethodNode method;
  final ClassNode type;
  final Zone zone;

  /** Where new sites are said to be. */
  int line;
  int instruction = -1;

  private final Context context;
  private final Site.Method place;
  private final List<Object> addedLocals = new ArrayList<>();
  private final int firstAddedLocal;

  MethodEdit(Context context, MethodNode method) {
    this.context = context;
    this.method = method;
    type = context.type();
    zone = context.zone();
    place = new Site.Method(type.name, method.name, method.desc, type.sourceFile == null ? "" : type.sourceFile);
    firstAddedLocal = method.maxLocals;
    line = firstLine();
  }

  int firstLine() {
    for (AbstractInsnNode node : method.instructions) if (node instanceof LineNumberNode number) return number.line;
    return 0;
  }

  boolean isStatic() {
    return Code.has(method.access, Opcodes.ACC_STATIC);
  }

  int site(Site.Kind kind) {
    return site(kind, Site.Order.SYNC, "", "", 'V', false);
  }

  int site(Site.Kind kind, Site.Order order, String owner, String name, char valueType, boolean isStatic) {
    if (zone == Zone.INTERNAL) return SiteTable.INTERNAL;
    Site.Kind sameKey =
      kind == Site.Kind.COUNTED_LOOP ? Site.Kind.LOOP : kind == Site.Kind.OPAQUE_CALL ? Site.Kind.CALL : kind;
    String key = new StringBuilder(place.stableName()).append(' ').append(sameKey.ordinal()).append(name).toString();
    int ordinal = context.ordinals().getOrDefault(key, 0);
    context.ordinals().put(key, ordinal + 1);
    return context
      .sites()
      .add(new Site(kind, order, zone, place, line, instruction, owner, name, valueType, isStatic, ordinal));
  }

  void before(AbstractInsnNode position, InsnList code) {
    method.instructions.insertBefore(position, code);
  }

  void replace(AbstractInsnNode original, InsnList code) {
    before(original, code);
    method.instructions.remove(original);
  }

  /** Stack traces taken in the new code name the method's first line. */
  void atEntry(InsnList code) {
    int first = firstLine();
    if (first > 0) {
      LabelNode start = new LabelNode();
      code.insert(Code.of(start, new LineNumberNode(first, start)));
    }
    method.instructions.insert(code);
  }

  void beforeReturns(Supplier<InsnList> code) {
    for (AbstractInsnNode node : method.instructions.toArray()) if (Code.isReturn(node)) before(node, code.get());
  }

  /** The first slot that is free for values which live through no jump. */
  int scratchLocal() {
    return firstAddedLocal + MAX_ADDED_LOCALS;
  }

  /** Adds a one-slot local to every frame so far. The caller stores to it at entry. */
  int addLocal(Object frameType) {
    int slot = firstAddedLocal + addedLocals.size();
    addedLocals.add(frameType);
    for (AbstractInsnNode node : method.instructions) {
      if (!(node instanceof FrameNode frame)) continue;
      frame.local = new ArrayList<>(frame.local);
      int used = 0;
      for (Object local : frame.local) used += Opcodes.LONG.equals(local) || Opcodes.DOUBLE.equals(local) ? 2 : 1;
      for (; used < slot; used++) frame.local.add(Opcodes.TOP);
      frame.local.add(frameType);
    }
    return slot;
  }

  /**
   * Runs code around the whole body, as try/finally would. The exit code lies outside the protected ranges, as in
   * javac's output, or the JIT would find the monitors unbalanced and refuse the method.
   *
   * @param local the added local that the exit code reads, or -1
   */
  void bracket(InsnList entry, Supplier<InsnList> exit, int local) {
    LabelNode handler = new LabelNode();
    LabelNode start = new LabelNode();
    AbstractInsnNode[] body = method.instructions.toArray();
    entry.add(start);
    atEntry(entry);
    boolean covers = false;
    for (AbstractInsnNode node : body) {
      if (!Code.isReturn(node)) {
        covers |= node.getOpcode() >= 0;
        continue;
      }
      LabelNode end = new LabelNode();
      before(node, Code.of(end));
      before(node, exit.get());
      if (covers) method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, handler, null));
      start = new LabelNode();
      method.instructions.insert(node, start);
      covers = false;
    }
    if (covers) method.tryCatchBlocks.add(new TryCatchBlockNode(start, handler, handler, null));
    if (method.tryCatchBlocks.stream().anyMatch(block -> block.handler == handler)) {
      addHandler(handler, exit.get(), local);
    }
  }

  private void addHandler(LabelNode handler, InsnList exit, int local) {
    method.instructions.add(handler);
    if ((type.version & 0xFFFF) >= Opcodes.V1_6) {
      Object[] locals = new Object[local + 1];
      for (int slot = 0; slot <= local; slot++) {
        locals[slot] = slot == local ? addedLocals.get(local - firstAddedLocal) : Opcodes.TOP;
      }
      method.instructions.add(
        new FrameNode(Opcodes.F_NEW, locals.length, locals, 1, new Object[] { "java/lang/Throwable" })
      );
    }
    method.instructions.add(exit);
    method.instructions.add(new InsnNode(Opcodes.ATHROW));
  }
}
