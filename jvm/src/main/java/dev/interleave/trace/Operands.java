package dev.interleave.trace;

import static org.objectweb.asm.Opcodes.*;

import dev.interleave.instrument.MethodReferences;
import dev.interleave.instrument.MethodReferences.Reference;
import dev.interleave.instrument.Site;
import dev.interleave.instrument.StaticReset;
import dev.interleave.instrument.Zone;
import dev.interleave.loading.Program;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/** Finds what the source calls the object that a site works on: the receiver of a call, a monitor or an array. */
public final class Operands {

  /** The owner is null for a local variable. */
  public record Name(String owner, String name) {
    public String text() {
      return owner == null ? name : Names.simple(owner) + "." + name;
    }
  }

  private record Parsed(ClassNode type, Map<String, Reference> references) {}

  private final Program program;
  private final Map<Site, Name> names = new IdentityHashMap<>();
  private final Map<String, Parsed> classes = new HashMap<>();

  public Operands(Program program) {
    this.program = program;
  }

  /** Null if the object has no name there. */
  public Name at(Site site) {
    if (!names.containsKey(site)) {
      names.put(site, site.zone() == Zone.PROJECT && site.instruction() >= 0 ? find(site) : null);
    }
    return names.get(site);
  }

  private Name find(Site site) {
    String className = site.method().className();
    Parsed parsed = classes.computeIfAbsent(className, this::parse);
    // The receiver of `pool::shutdown` is named where the reference is made.
    Reference reference = parsed.references().get(site.method().name());
    MethodNode method = reference != null ? reference.method() : methodOf(parsed.type(), site.method());
    if (method == null) return null;
    AbstractInsnNode user = reference != null ? reference.link() : instructionAt(site.instruction(), method);
    try {
      return user == null
        ? null
        : operandOf(user, method, new Analyzer<>(new ThroughCopies()).analyze(className, method));
    } catch (AnalyzerException unusualCode) {
      return null;
    }
  }

  private Parsed parse(String className) {
    ClassNode type = new ClassNode();
    new ClassReader(program.bytesOf(className)).accept(type, ClassReader.SKIP_FRAMES);
    return new Parsed(type, MethodReferences.toLambdas(type));
  }

  private static MethodNode methodOf(ClassNode type, Site.Method wanted) {
    String name = wanted.name().equals(StaticReset.INITIALIZER) ? "<clinit>" : wanted.name();
    for (MethodNode method : type.methods) {
      if (method.name.equals(name) && method.desc.equals(wanted.descriptor())) return method;
    }
    return null;
  }

  private static AbstractInsnNode instructionAt(int index, MethodNode method) {
    for (AbstractInsnNode node : method.instructions) if (node.getOpcode() >= 0 && index-- == 0) return node;
    return null;
  }

  private static Name operandOf(AbstractInsnNode user, MethodNode method, Frame<SourceValue>[] frames) {
    Frame<SourceValue> frame = frames[method.instructions.indexOf(user)];
    int depth = depthOfOperand(user);
    if (frame == null || depth < 0) return null;
    SourceValue operand = frame.getStack(frame.getStackSize() - 1 - depth);
    AbstractInsnNode source = operand.insns.size() == 1 ? operand.insns.iterator().next() : null;
    if (source instanceof FieldInsnNode field) {
      return field.name.startsWith("val$")
        ? new Name(null, field.name.substring("val$".length()))
        : new Name(field.owner, field.name);
    }
    if (source instanceof MethodInsnNode call && call.name.matches("(read|write)Lock")) {
      return operandOf(call, method, frames);
    }
    if (!(source instanceof VarInsnNode load) || method.localVariables == null) return null;
    int position = method.instructions.indexOf(load);
    for (LocalVariableNode local : method.localVariables) {
      boolean inScope =
        method.instructions.indexOf(local.start) <= position && position < method.instructions.indexOf(local.end);
      if (local.index == load.var && inScope && !local.name.equals("this")) return new Name(null, local.name);
    }
    return null;
  }

  private static int depthOfOperand(AbstractInsnNode node) {
    int opcode = node.getOpcode();
    if (node instanceof MethodInsnNode call) return opcode == INVOKESTATIC ? -1 : Type.getArgumentCount(call.desc);
    if (node instanceof InvokeDynamicInsnNode link) return Type.getArgumentCount(link.desc) - 1;
    if (opcode >= IALOAD && opcode <= SALOAD) return 1;
    if (opcode >= IASTORE && opcode <= SASTORE) return 2;
    return opcode == MONITORENTER ? 0 : -1;
  }

  /** A duplicate or a cast is still the value that it was made from. */
  private static final class ThroughCopies extends SourceInterpreter {

    ThroughCopies() {
      super(ASM9);
    }

    @Override
    public SourceValue copyOperation(AbstractInsnNode node, SourceValue value) {
      return node instanceof VarInsnNode ? super.copyOperation(node, value) : value;
    }

    @Override
    public SourceValue unaryOperation(AbstractInsnNode node, SourceValue value) {
      return node.getOpcode() == CHECKCAST ? value : super.unaryOperation(node, value);
    }
  }
}
