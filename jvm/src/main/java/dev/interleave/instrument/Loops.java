package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Finds a method's loops, and tells those that may end by themselves from those that wait for a change in memory. The
 * engine sees every write to memory and no local variable, so only the second kind can be known to spin.
 */
final class Loops {

  final Set<LabelNode> jumpTargets = new HashSet<>();
  final Map<AbstractInsnNode, Site.Kind> backJumps = new HashMap<>();

  private final AbstractInsnNode[] code;
  private final Map<LabelNode, Integer> positions = new HashMap<>();

  Loops(MethodNode method) {
    code = method.instructions.toArray();
    for (TryCatchBlockNode block : method.tryCatchBlocks) jumpTargets.add(block.handler);
    Map<LabelNode, Integer> loopEnds = new HashMap<>();
    Map<AbstractInsnNode, LabelNode> heads = new HashMap<>();
    for (int i = 0; i < code.length; i++) {
      if (code[i] instanceof LabelNode label) positions.put(label, i);
      for (LabelNode target : targetsOf(code[i])) {
        jumpTargets.add(target);
        if (!positions.containsKey(target) || code[i].getOpcode() == JSR) continue;
        loopEnds.put(target, i);
        heads.put(code[i], target);
      }
    }
    for (Map.Entry<AbstractInsnNode, LabelNode> jump : heads.entrySet()) {
      boolean counted = mayEndByItself(positions.get(jump.getValue()), loopEnds.get(jump.getValue()));
      backJumps.put(jump.getKey(), counted ? Site.Kind.COUNTED_LOOP : Site.Kind.LOOP);
    }
  }

  private boolean mayEndByItself(int head, int end) {
    BitSet carried = carriedLocals(head, end);
    boolean usesCarried = false;
    for (int i = head; i <= end; i++) {
      AbstractInsnNode node = code[i];
      if (node instanceof MethodInsnNode call && OpaqueCalls.isOpaque(call)) return true;
      if (isLoad(node)) usesCarried |= carried.get(((VarInsnNode) node).var);
      if (isStore(node) && usesCarried) carried.set(((VarInsnNode) node).var);
      // A call that is given a changing value may end the loop by throwing, or by what it returns.
      if (usesCarried && (node instanceof MethodInsnNode || decidesExit(i, head, end))) return true;
      if (isStore(node) || node.getOpcode() == GOTO) usesCarried = usesCarried && code[i - 1].getOpcode() == DUP;
      else if (node instanceof JumpInsnNode) usesCarried = false;
    }
    return false;
  }

  /** Locals that one pass through the loop changes and the next one reads. */
  private BitSet carriedLocals(int head, int end) {
    BitSet stored = new BitSet();
    BitSet readFirst = new BitSet();
    for (int i = head; i <= end; i++) {
      if (code[i] instanceof IincInsnNode increment) {
        if (!stored.get(increment.var)) readFirst.set(increment.var);
        stored.set(increment.var);
      } else if (isStore(code[i])) {
        stored.set(((VarInsnNode) code[i]).var);
      } else if (isLoad(code[i]) && !stored.get(((VarInsnNode) code[i]).var)) {
        readFirst.set(((VarInsnNode) code[i]).var);
      }
    }
    stored.and(readFirst);
    return stored;
  }

  /** Whether a branch leaves the loop, or skips over code that does, or stores what a later branch may test. */
  private boolean decidesExit(int position, int head, int end) {
    if (code[position].getOpcode() == GOTO) return false;
    for (LabelNode target : targetsOf(code[position])) {
      int destination = positions.get(target);
      if (destination < head || destination > end || position == end) return true;
      for (int i = position + 1; i < (destination > position ? destination : end); i++) {
        if (Code.isReturn(code[i]) || code[i].getOpcode() == ATHROW || isStore(code[i])) return true;
        for (LabelNode skipped : targetsOf(code[i])) {
          if (positions.get(skipped) > end || positions.get(skipped) < head) return true;
        }
      }
    }
    return false;
  }

  private static boolean isLoad(AbstractInsnNode node) {
    return node.getOpcode() >= ILOAD && node.getOpcode() <= ALOAD;
  }

  private static boolean isStore(AbstractInsnNode node) {
    return node.getOpcode() >= ISTORE && node.getOpcode() <= ASTORE;
  }

  private static List<LabelNode> targetsOf(AbstractInsnNode node) {
    if (node instanceof JumpInsnNode jump) return List.of(jump.label);
    if (node instanceof TableSwitchInsnNode table) return with(table.labels, table.dflt);
    return node instanceof LookupSwitchInsnNode lookup ? with(lookup.labels, lookup.dflt) : List.of();
  }

  private static List<LabelNode> with(List<LabelNode> labels, LabelNode last) {
    List<LabelNode> all = new ArrayList<>(labels);
    all.add(last);
    return all;
  }
}
