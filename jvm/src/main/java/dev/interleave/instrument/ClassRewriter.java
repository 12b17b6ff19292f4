package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Rewrites one class, of the program or of the JDK. */
final class ClassRewriter {

  private static final String INTRINSIC = "Ljdk/internal/vm/annotation/IntrinsicCandidate;";

  private final ClassIndex index;
  private final SiteTable sites;

  ClassRewriter(ClassIndex index, SiteTable sites) {
    this.index = index;
    this.sites = sites;
  }

  /**
   * Returns the same array if nothing was to be done.
   *
   * @param statics null outside the project
   * @param jdk null outside the JDK
   * @param onTooLarge hears of each method that has only the hooks for synchronisation
   */
  byte[] rewrite(byte[] bytes, Zone zone, StaticReset statics, JdkEdits jdk, Consumer<String> onTooLarge) {
    ClassReader reader = new ClassReader(bytes);
    Set<String> only = zone == Zone.INTERNAL ? InternalScan.methodsToRewrite(reader) : null;
    if (only != null && only.isEmpty() && (jdk == null || !jdk.edits(reader.getClassName()))) return bytes;
    Set<String> tooLarge = new HashSet<>();
    while (true) {
      ClassNode type = ClassIndex.parse(bytes, ClassReader.EXPAND_FRAMES);
      if (statics != null) {
        MethodReferences.toLambdas(type);
        statics.prepare(type);
      }
      MethodEdit.Context context = new MethodEdit.Context(type, zone, sites, new HashMap<>());
      for (MethodNode method : type.methods) {
        if (method.instructions.size() == 0) continue;
        String signature = method.name.concat(method.desc);
        MethodEdit edit = new MethodEdit(context, method);
        boolean wanted = (only == null || only.contains(signature)) && (jdk == null || jdk.takesCommonHooks(edit));
        if (wanted && !isReplacedByTheJit(method)) {
          new MethodRewriter(edit, index, statics, !tooLarge.contains(signature)).rewrite();
          Regions.bracket(edit, Regions.of(type.name, method.name));
        }
        if (jdk != null) jdk.edit(edit);
      }
      if (statics != null) statics.finish(type);
      if (jdk != null) jdk.finish(type);
      try {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
      } catch (MethodTooLargeException failure) {
        if (!tooLarge.add(failure.getMethodName().concat(failure.getDescriptor()))) throw failure;
        onTooLarge.accept(failure.getMethodName());
      }
    }
  }

  /**
   * Hooks in an intrinsic would vanish once it is compiled, in the middle of a search. A synchronized one, as in
   * StringBuffer, needs its hooks, so it stops being an intrinsic.
   */
  private static boolean isReplacedByTheJit(MethodNode method) {
    if (method.visibleAnnotations == null) return false;
    for (AnnotationNode annotation : method.visibleAnnotations) {
      if (!annotation.desc.equals(INTRINSIC)) continue;
      if (!Code.has(method.access, ACC_SYNCHRONIZED)) return true;
      method.visibleAnnotations.remove(annotation);
      return false;
    }
    return false;
  }
}
