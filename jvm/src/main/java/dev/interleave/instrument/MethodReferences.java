package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Turns the project's references to the JDK's methods into lambdas, so that {@code list::add} has a line and hooks. */
public final class MethodReferences {

  public record Reference(MethodNode method, InvokeDynamicInsnNode link) {}

  private MethodReferences() {}

  /** Returns where each reference is made, by the name of its lambda. */
  public static Map<String, Reference> toLambdas(ClassNode type) {
    List<MethodNode> lambdas = new ArrayList<>();
    Map<String, Reference> references = new HashMap<>();
    for (MethodNode method : type.methods) {
      int line = 0;
      for (AbstractInsnNode node : method.instructions) {
        if (node instanceof LineNumberNode number) line = number.line;
        // A serializable reference uses altMetafactory, and must keep its target.
        if (!(node instanceof InvokeDynamicInsnNode link) || !link.bsm.getName().equals("metafactory")) continue;
        Handle target = (Handle) link.bsmArgs[1];
        if (!target.getOwner().startsWith("java/") || opcodeOf(target) < 0) continue;
        String name = "lambda$" + method.name.replaceAll("[<>]|^lambda\\$|\\$\\d+$", "") + "$r" + lambdas.size();
        MethodNode lambda = forward(name, link, target, line);
        lambdas.add(lambda);
        references.put(name, new Reference(method, link));
        link.bsmArgs[1] = new Handle(
          H_INVOKESTATIC,
          type.name,
          name,
          lambda.desc,
          Code.has(type.access, ACC_INTERFACE)
        );
      }
    }
    type.methods.addAll(lambdas);
    return references;
  }

  private static int opcodeOf(Handle target) {
    return switch (target.getTag()) {
      case H_INVOKEVIRTUAL -> INVOKEVIRTUAL;
      case H_INVOKEINTERFACE -> INVOKEINTERFACE;
      case H_INVOKESTATIC -> INVOKESTATIC;
      default -> -1;
    };
  }

  private static MethodNode forward(String name, InvokeDynamicInsnNode link, Handle target, int line) {
    List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(target.getDesc())));
    if (target.getTag() != H_INVOKESTATIC) {
      Type[] captured = Type.getArgumentTypes(link.desc);
      parameters.add(0, captured.length > 0 ? captured[0] : Type.getObjectType(target.getOwner()));
    }
    Type result = Type.getReturnType(target.getDesc());
    String descriptor = Type.getMethodDescriptor(result, parameters.toArray(new Type[0]));
    MethodNode lambda = new MethodNode(ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC, name, descriptor, null, null);
    LabelNode start = new LabelNode();
    if (line > 0) lambda.instructions.add(Code.of(start, new LineNumberNode(line, start)));
    for (Type parameter : parameters) {
      lambda.instructions.add(new VarInsnNode(parameter.getOpcode(ILOAD), lambda.maxLocals));
      lambda.maxLocals += parameter.getSize();
    }
    lambda.instructions.add(
      new MethodInsnNode(opcodeOf(target), target.getOwner(), target.getName(), target.getDesc(), target.isInterface())
    );
    lambda.instructions.add(new InsnNode(result.getOpcode(IRETURN)));
    return lambda;
  }
}
