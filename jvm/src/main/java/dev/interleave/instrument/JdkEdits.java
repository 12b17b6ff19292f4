package dev.interleave.instrument;

import static dev.interleave.instrument.Code.HOOKS;
import static dev.interleave.instrument.Code.SYSTEM_HOOKS;
import static dev.interleave.instrument.Code.THREAD_HOOKS;
import static org.objectweb.asm.Opcodes.*;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** The hooks that go into particular methods of the JDK: thread life cycle, futures' failures, reflection, exit. */
final class JdkEdits {

  private static final boolean CAN_STOP_THREADS = Runtime.version().feature() < 20;
  private static final String THREAD = "java/lang/Thread";
  private static final String OBJECT = "java/lang/Object";
  private static final String FUTURE_TASK = "java/util/concurrent/FutureTask";
  private static final String COMPLETABLE = "java/util/concurrent/CompletableFuture";
  private static final String FORK_JOIN_TASK = "java/util/concurrent/ForkJoinTask";
  private static final Set<String> INTERNAL_CLASSES = Set.of(
    THREAD,
    OBJECT,
    "java/lang/Runtime",
    "java/lang/System",
    "java/lang/Class",
    "java/lang/Enum",
    "java/lang/reflect/Field",
    "java/lang/invoke/MethodHandles$Lookup",
    "java/util/UUID"
  );

  /** A JDK in which one of these finds no place cannot be controlled. */
  private final Set<String> missing = new TreeSet<>(
    Set.of(
      "created",
      "start",
      "join",
      "interrupt",
      "checkingInterrupt",
      "isInterrupted",
      "isAlive",
      "stateOf",
      "idOf",
      "sleep",
      "handleUncaught",
      "exiting",
      "exitProcess",
      "failureStored",
      "outcomeRead",
      "lockOwner",
      "reflectOn",
      "classFound"
    )
  );

  boolean edits(String className) {
    return INTERNAL_CLASSES.contains(className);
  }

  Set<String> missingHooks() {
    return missing;
  }

  /** The monitors in Thread and ThreadGroup guard the JVM's bookkeeping, and no thread is paused inside them. */
  boolean takesCommonHooks(MethodEdit edit) {
    return (
      !edit.type.name.equals(OBJECT) &&
      !edit.type.name.equals(THREAD) &&
      !edit.type.name.equals("java/lang/ThreadGroup")
    );
  }

  void finish(ClassNode type) {
    if (type.name.equals(THREAD)) NativeBodies.addMembersTo(type);
  }

  void edit(MethodEdit edit) {
    String name = edit.method.name;
    if (edit.type.name.startsWith(THREAD) && !takesCommonHooks(edit)) redirectCurrentThread(edit);
    switch (edit.type.name) {
      case THREAD -> editThread(edit);
      case "java/lang/Runtime" -> {
        if (name.equals("exit") || name.equals("halt")) {
          onEntry(edit, SYSTEM_HOOKS, "exitProcess", "(Ljava/lang/Runtime;I)V");
        }
        if (name.equals("addShutdownHook")) guard(edit, SYSTEM_HOOKS, "dropShutdownHook", "()Z");
      }
      case "java/lang/System" -> {
        if (name.equals("gc")) onEntry(edit, SYSTEM_HOOKS, "collectingGarbage", "()V");
      }
      case "java/lang/Throwable" -> {
        if (name.equals("fillInStackTrace")) onEntry(edit, HOOKS, "throwing", "(Ljava/lang/Throwable;)V");
      }
      case OBJECT -> {
        if (name.equals("toString")) onEntry(edit, HOOKS, "hashing", "(Ljava/lang/Object;)V");
      }
      case "java/lang/Enum" -> {
        if (name.equals("hashCode")) onEntry(edit, HOOKS, "hashing", "(Ljava/lang/Object;)V");
      }
      case "java/util/UUID" -> {
        if (name.equals("randomUUID")) {
          filterResult(edit, SYSTEM_HOOKS, "randomUuid", "(Ljava/util/UUID;)Ljava/util/UUID;");
        }
      }
      case "java/lang/Class", "java/lang/reflect/Field", "java/lang/invoke/MethodHandles$Lookup" -> editReflection(
        edit
      );
      case "java/util/concurrent/locks/AbstractOwnableSynchronizer" -> {
        if (name.equals("setExclusiveOwnerThread")) {
          onEntry(edit, THREAD_HOOKS, "lockOwner", "(Ljava/lang/Object;Ljava/lang/Thread;)V");
        }
      }
      case
        "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject",
        "java/util/concurrent/locks/AbstractQueuedLongSynchronizer$ConditionObject" -> {
        if (name.matches("await.*|signal(All)?")) {
          noteConditionUse(edit, name.startsWith("await") ? 0 : name.endsWith("All") ? Short.MAX_VALUE : 1);
        }
        if (name.equals("await") && edit.method.desc.equals("()V")) {
          guard(edit, THREAD_HOOKS, "awaitSpuriously", "(Ljava/util/concurrent/locks/Condition;)Z");
        }
      }
      case "java/util/concurrent/locks/StampedLock" -> {
        if (name.equals("tryOptimisticRead")) onEntry(edit, HOOKS, "beginOptimisticRead", "()V");
        if (name.matches("validate|readLock.*|writeLock.*|tryConvertTo(Read|Write)Lock")) {
          onEntry(edit, HOOKS, "endOptimisticRead", "()V");
        }
      }
      default -> editFutures(edit);
    }
  }

  private static void redirectCurrentThread(MethodEdit edit) {
    for (AbstractInsnNode node : edit.method.instructions.toArray()) {
      if (node instanceof MethodInsnNode call && NativeCalls.asksForCurrentThread(call)) {
        edit.replace(call, Code.of(NativeBodies.currentThread()));
      }
    }
  }

  private void editThread(MethodEdit edit) {
    for (AbstractInsnNode node : edit.method.instructions.toArray()) {
      if (node instanceof MethodInsnNode call && call.name.equals("start0")) {
        edit.replace(call, Code.of(hook(THREAD_HOOKS, "start", "(Ljava/lang/Thread;)V")));
      }
    }
    String descriptor = edit.method.desc;
    switch (edit.method.name) {
      case "<init>" -> edit.beforeReturns(() -> call(THREAD_HOOKS, "created", "(Ljava/lang/Thread;)V", 0));
      case "sleep" -> guard(edit, THREAD_HOOKS, "sleep", descriptor.replace(")V", ")Z"));
      case "join" -> {
        // The other forms only call this one, so they need no monitor.
        if (descriptor.equals("(J)V")) guard(edit, THREAD_HOOKS, "join", "(Ljava/lang/Thread;J)Z");
        else edit.method.access &= ~ACC_SYNCHRONIZED;
      }
      case "interrupt" -> guard(edit, THREAD_HOOKS, "interrupt", "(Ljava/lang/Thread;)Z");
      case "stop" -> {
        if (CAN_STOP_THREADS) guard(edit, THREAD_HOOKS, "stop", "(Ljava/lang/Thread;)Z");
      }
      case "suspend" -> {
        if (CAN_STOP_THREADS) onEntry(edit, THREAD_HOOKS, "suspend", "()V");
      }
      case "interrupted" -> onEntry(edit, THREAD_HOOKS, "checkingInterrupt", "()V");
      case "isInterrupted" -> filterResult(edit, THREAD_HOOKS, "isInterrupted", "(ZLjava/lang/Thread;)Z");
      case "isAlive" -> filterResult(edit, THREAD_HOOKS, "isAlive", "(ZLjava/lang/Thread;)Z");
      case "getState", "threadState" -> filterResult(
        edit,
        THREAD_HOOKS,
        "stateOf",
        "(Ljava/lang/Thread$State;Ljava/lang/Thread;)Ljava/lang/Thread$State;"
      );
      case "getId", "threadId" -> filterResult(edit, THREAD_HOOKS, "idOf", "(JLjava/lang/Thread;)J");
      case "dispatchUncaughtException" -> guard(
        edit,
        THREAD_HOOKS,
        "handleUncaught",
        "(Ljava/lang/Thread;Ljava/lang/Throwable;)Z"
      );
      case "exit" -> edit.bracket(
        Code.of(hook(THREAD_HOOKS, "exiting", "()V")),
        () -> Code.of(hook(THREAD_HOOKS, "exited", "()V")),
        -1
      );
      default -> {
      }
    }
  }

  private void noteConditionUse(MethodEdit edit, int wakes) {
    edit.atEntry(
      Code.of(
        new VarInsnNode(ALOAD, 0),
        Code.push(wakes),
        hook(THREAD_HOOKS, "conditionUsed", "(Ljava/lang/Object;I)V")
      )
    );
  }

  private void editReflection(MethodEdit edit) {
    String name = edit.method.name;
    if (!Code.has(edit.method.access, ACC_PUBLIC)) return;
    if (name.equals("forName") && edit.method.desc.startsWith("(Ljava/lang/String;)")) {
      filterResult(edit, HOOKS, "classFound", "(Ljava/lang/Class;)Ljava/lang/Class;");
    } else if (name.equals("forName") && edit.method.desc.startsWith("(Ljava/lang/String;Z")) {
      filterResult(edit, HOOKS, "classFound", "(Ljava/lang/Class;Ljava/lang/String;Z)Ljava/lang/Class;");
    } else if (
      edit.type.name.endsWith("Field") && name.matches("[gs]et(Boolean|Byte|Char|Short|Int|Long|Float|Double)?")
    ) {
      onEntry(edit, HOOKS, "reflectOn", "(Ljava/lang/reflect/Field;)V");
    } else if (name.matches("findStatic(Getter|Setter|VarHandle)|ensureInitialized")) {
      edit.atEntry(Code.of(new VarInsnNode(ALOAD, 1), hook(HOOKS, "initializeClass", "(Ljava/lang/Class;)V")));
    } else if (name.matches("unreflect(Getter|Setter|VarHandle)")) {
      edit.atEntry(Code.of(new VarInsnNode(ALOAD, 1), hook(HOOKS, "reflectOn", "(Ljava/lang/reflect/Field;)V")));
    }
  }

  private void editFutures(MethodEdit edit) {
    String owner = edit.type.name;
    String name = edit.method.name;
    boolean stores =
      (owner.equals(FUTURE_TASK) && name.equals("setException")) ||
      (owner.equals(FORK_JOIN_TASK) && name.equals("trySetThrown")) ||
      (owner.equals(COMPLETABLE) && name.equals("encodeThrowable") && Type.getArgumentCount(edit.method.desc) == 1);
    if (stores) {
      edit.atEntry(
        Code.of(
          new VarInsnNode(ALOAD, edit.isStatic() ? 0 : 1),
          hook(HOOKS, "failureStored", "(Ljava/lang/Throwable;)V")
        )
      );
    }

    if (owner.equals(COMPLETABLE) && name.equals("isCompletedExceptionally")) {
      edit.beforeReturns(() ->
        Code.of(
          new VarInsnNode(ALOAD, 0),
          new FieldInsnNode(GETFIELD, owner, "result", Code.OBJECT),
          hook(HOOKS, "outcomeAsked", "(Ljava/lang/Object;)V")
        )
      );
    }

    String outcomeField = owner.equals(FUTURE_TASK) ? "outcome" : "ex";
    boolean reveals =
      (owner.equals(FUTURE_TASK) && !name.equals("toString")) ||
      (owner.equals(FORK_JOIN_TASK) && name.matches("get.*Exception|exceptionNow")) ||
      (owner.startsWith(COMPLETABLE) &&
        (owner + name).matches(".*(report|exceptionNow|Handle|WhenComplete|Exceptionally(Stage|tryFire)?$).*"));
    if (!reveals) return;
    for (AbstractInsnNode node : edit.method.instructions.toArray()) {
      if (node instanceof FieldInsnNode field && field.getOpcode() == GETFIELD && field.name.equals(outcomeField)) {
        edit.method.instructions.insert(
          field,
          Code.of(new InsnNode(DUP), hook(HOOKS, "outcomeRead", "(Ljava/lang/Object;)V"))
        );
      }
    }
  }

  private void onEntry(MethodEdit edit, String owner, String name, String descriptor) {
    edit.atEntry(call(owner, name, descriptor, 0));
  }

  /** Passes each result through a hook, which also gets the method's first arguments. */
  private void filterResult(MethodEdit edit, String owner, String name, String descriptor) {
    edit.beforeReturns(() -> call(owner, name, descriptor, 1));
  }

  /** Returns at once from a void method if the hook says that it has done the work. */
  private void guard(MethodEdit edit, String owner, String name, String descriptor) {
    if (Code.has(edit.method.access, ACC_SYNCHRONIZED)) synchronizeOnlyTheBody(edit);
    List<Object> locals = new ArrayList<>();
    if (!edit.isStatic()) locals.add(edit.type.name);
    for (Type argument : Type.getArgumentTypes(edit.method.desc)) {
      locals.add(
        argument.getSort() == Type.LONG ? LONG : argument.getSort() == Type.INT ? INTEGER : argument.getInternalName()
      );
    }
    LabelNode original = new LabelNode();
    InsnList code = call(owner, name, descriptor, 0);
    code.add(Code.of(new JumpInsnNode(IFEQ, original), new InsnNode(RETURN), original));
    code.add(Code.of(new FrameNode(F_NEW, locals.size(), locals.toArray(), 0, new Object[0]), new InsnNode(NOP)));
    edit.atEntry(code);
  }

  /** A controlled thread must not be paused with a real monitor that the engine knows nothing of. */
  private static void synchronizeOnlyTheBody(MethodEdit edit) {
    edit.method.access &= ~ACC_SYNCHRONIZED;
    int monitor = edit.addLocal("java/lang/Object");
    edit.bracket(
      Code.of(
        new VarInsnNode(ALOAD, 0),
        new InsnNode(DUP),
        new VarInsnNode(ASTORE, monitor),
        new InsnNode(MONITORENTER)
      ),
      () -> Code.of(new VarInsnNode(ALOAD, monitor), new InsnNode(MONITOREXIT)),
      monitor
    );
  }

  /** Calls a hook with the method's own arguments, `this` first, after the given number that are on the stack. */
  private InsnList call(String owner, String name, String descriptor, int onStack) {
    InsnList code = new InsnList();
    Type[] parameters = Type.getArgumentTypes(descriptor);
    for (int i = onStack, slot = 0; i < parameters.length; slot += parameters[i++].getSize()) {
      code.add(new VarInsnNode(parameters[i].getOpcode(ILOAD), slot));
    }
    code.add(hook(owner, name, descriptor));
    return code;
  }

  private MethodInsnNode hook(String owner, String name, String descriptor) {
    missing.remove(name);
    return Code.invoke(owner, name, descriptor);
  }
}
