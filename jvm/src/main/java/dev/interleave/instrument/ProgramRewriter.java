package dev.interleave.instrument;

import dev.interleave.hooks.Hooks;
import dev.interleave.loading.Origin;
import dev.interleave.loading.Program;
import dev.interleave.loading.Rewriter;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;

/** Rewrites the project, its libraries and the test framework as they load. */
public final class ProgramRewriter implements Rewriter {

  private final Program program;
  private final ClassRewriter classes;
  private final StaticReset statics;
  private final List<String> blindSpots = new ArrayList<>();

  public ProgramRewriter(Program program, SiteTable sites) {
    this.program = program;
    ClassIndex index = new ClassIndex(this::outline);
    classes = new ClassRewriter(index, sites);
    statics = new StaticReset(program, index, sites);
  }

  @Override
  public synchronized byte[] rewrite(String className, byte[] bytes, Origin origin) {
    Object probe = Hooks.beginUncontrolled();
    Zone zone = Zone.of(className, origin);
    try {
      return classes.rewrite(bytes, zone, zone == Zone.PROJECT ? statics : null, null, method -> {
        if (zone != Zone.PROJECT || method.equals(StaticReset.INITIALIZER)) return;
        blindSpots.add(
          className.replace('/', '.') + "." + method + " is too large to watch its plain fields and arrays; split it"
        );
      });
    } catch (RuntimeException failure) {
      blindSpots.add(className.replace('/', '.') + " could not be instrumented (" + failure + ")");
      return bytes;
    } finally {
      Hooks.endUncontrolled(probe);
    }
  }

  /** The site that initialises this class or its nearest superclass with static state; negative if there is none. */
  public synchronized int initSiteOf(Class<?> type) {
    return statics.siteOf(Type.getInternalName(type));
  }

  /** What has been loaded so far and runs unwatched, so that a pass would not mean what it says. */
  public synchronized List<String> blindSpots() {
    return List.copyOf(blindSpots);
  }

  private ClassNode outline(String className) {
    Origin origin = className.startsWith("java/") ? Origin.JDK : program.originOf(className);
    return origin == null || origin == Origin.JDK
      ? outlineByReflection(className)
      : ClassIndex.parseOutline(program.bytesOf(className));
  }

  /** Much quicker than opening the JDK's image, and most of these classes are loaded already. */
  private static ClassNode outlineByReflection(String className) {
    try {
      Class<?> type = Class.forName(className.replace('/', '.'), false, ClassLoader.getPlatformClassLoader());
      ClassNode node = new ClassNode();
      node.name = className;
      node.superName = type.getSuperclass() == null ? null : Type.getInternalName(type.getSuperclass());
      for (Field field : type.getDeclaredFields()) {
        node.fields.add(new FieldNode(field.getModifiers(), field.getName(), "", null, null));
      }
      return node;
    } catch (ClassNotFoundException | LinkageError absent) {
      return null;
    }
  }
}
