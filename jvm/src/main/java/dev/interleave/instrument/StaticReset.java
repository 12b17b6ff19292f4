package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import dev.interleave.loading.Origin;
import dev.interleave.loading.Program;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Takes the initialisation of the project's classes away from the JVM, so that the engine can do it anew in each run
 * and schedule it. The static initialiser becomes an ordinary method, and a hook stands wherever the JVM would run it.
 * Loading the classes again for each run would do too, but would throw away their compiled code every time.
 */
public final class StaticReset {

  public static final String INITIALIZER = "$interleave$clinit";

  private enum Plan {
    /** No static state, or none that can change. */
    LEAVE,
    RERUN,
    /** An interface's fields must stay final, and so must serialization's. */
    RELOAD,
  }

  private static final int NO_SITE = -1;

  private final Program program;
  private final ClassIndex index;
  private final SiteTable sites;
  private final Map<String, Plan> plans = new HashMap<>();
  private final Map<String, Integer> initSites = new HashMap<>();

  StaticReset(Program program, ClassIndex index, SiteTable sites) {
    this.program = program;
    this.index = index;
    this.sites = sites;
  }

  /** The site for the nearest class, from this one upwards, whose initialiser is rerun; negative if there is none. */
  int siteOf(String className) {
    Integer known = initSites.get(className);
    if (known != null) return known;
    ClassNode type = program.originOf(className) == Origin.PROJECT ? index.outline(className) : null;
    int site =
      type == null || type.superName == null
        ? NO_SITE
        : planFor(type) == Plan.RERUN
          ? addSite(type)
          : siteOf(type.superName);
    initSites.put(className, site);
    return site;
  }

  /** Moves the static initialiser, before the class's methods get their hooks. */
  void prepare(ClassNode type) {
    Plan plan = planFor(type);
    MethodNode initializer = initializerOf(type);
    if (plan == Plan.RELOAD && initializer != null) initializer.instructions.insert(Code.hook("cannotBeReset", "()V"));
    if (plan != Plan.RERUN) return;
    if (initializer == null) {
      initializer = new MethodNode(0, INITIALIZER, "()V", null, null);
      initializer.instructions.add(new InsnNode(RETURN));
      type.methods.add(initializer);
    }
    initializer.name = INITIALIZER;
    initializer.access = ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC;
  }

  /** Makes the initialiser begin by clearing the fields, after the class's methods have their hooks. */
  void finish(ClassNode type) {
    if (planFor(type) != Plan.RERUN) return;
    InsnList clear = new InsnList();
    for (FieldNode field : type.fields) {
      if (!isState(field)) continue;
      field.access &= ~ACC_FINAL;
      clear.add(field.value != null ? new LdcInsnNode(field.value) : new InsnNode(zeroOf(field.desc)));
      clear.add(new FieldInsnNode(PUTSTATIC, type.name, field.name, field.desc));
    }
    for (MethodNode method : type.methods) if (method.name.equals(INITIALIZER)) method.instructions.insert(clear);
  }

  InsnList initialize(MethodEdit edit, String className) {
    boolean doneAtEntry = className.equals(edit.type.name) && edit.isStatic();
    return doneAtEntry ? new InsnList() : hookFor(className);
  }

  /** An enum's constants also reach a thread through the JDK's caches, past every static member. */
  void initializeAtEntry(MethodEdit edit) {
    String name = edit.method.name;
    if (name.equals(INITIALIZER)) return;
    if (edit.isStatic() || name.equals("<init>") || Code.has(edit.type.access, ACC_ENUM)) {
      InsnList hook = hookFor(edit.type.name);
      if (hook.size() > 0) edit.atEntry(hook);
    }
  }

  private InsnList hookFor(String className) {
    int site = siteOf(className);
    return site == NO_SITE ? new InsnList() : Code.of(Code.push(site), Code.hook("initialize", "(I)V"));
  }

  private int addSite(ClassNode type) {
    Site.Method initializer = new Site.Method(type.name, "<clinit>", "()V", "");
    return sites.add(
      new Site(Site.Kind.INIT, Site.Order.SYNC, Zone.PROJECT, initializer, 0, -1, type.name, "", 'V', true, 0)
    );
  }

  private Plan planFor(ClassNode type) {
    Plan plan = plans.get(type.name);
    if (plan == null) {
      plan = choosePlan(type);
      plans.put(type.name, plan);
    }
    return plan;
  }

  private Plan choosePlan(ClassNode type) {
    boolean hasState = initializerOf(type) != null || type.fields.stream().anyMatch(StaticReset::isState);
    if (!hasState || Code.has(type.access, ACC_SYNTHETIC)) return Plan.LEAVE;
    if (Code.has(type.access, ACC_ENUM | ACC_INTERFACE)) {
      // Libraries and annotations keep enum constants, so those keep their identity wherever that is safe.
      if (
        ConstantClasses.isConstant(
          ClassIndex.parse(program.bytesOf(type.name), ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES),
          index
        )
      ) {
        return Plan.LEAVE;
      }
      if (Code.has(type.access, ACC_INTERFACE)) return Plan.RELOAD;
    }
    return type.fields.stream().anyMatch(field -> field.name.equals("serialPersistentFields"))
      ? Plan.RELOAD
      : Plan.RERUN;
  }

  private static boolean isState(FieldNode field) {
    boolean isConstant = field.value != null && Code.has(field.access, ACC_FINAL);
    return Code.has(field.access, ACC_STATIC) && !isConstant && !field.name.startsWith("$jacoco");
  }

  private static MethodNode initializerOf(ClassNode type) {
    for (MethodNode method : type.methods) if (method.name.equals("<clinit>")) return method;
    return null;
  }

  private static int zeroOf(String descriptor) {
    return switch (descriptor.charAt(0)) {
      case 'L', '[' -> ACONST_NULL;
      case 'J' -> LCONST_0;
      case 'F' -> FCONST_0;
      case 'D' -> DCONST_0;
      default -> ICONST_0;
    };
  }
}
