package dev.interleave.trace;

import dev.interleave.engine.ArrayLayout;
import dev.interleave.engine.Event;
import dev.interleave.hooks.Natives;
import dev.interleave.instrument.Site;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Names a run's threads, objects, variables and values, without calling any code of the program. */
final class Names {

  private static final int MAX_STRING = 60;
  private static final Pattern PRIVATE_PART = Pattern.compile("\\$(\\w*Sync|Signaller|QNode|Node|Transfer\\w+)$");
  private static final Set<String> PACKAGES_OF_PLAIN_NUMBERS = Set.of("java.lang", "java.math");

  private final Map<Object, String> labels = new IdentityHashMap<>();
  private final Map<String, Integer> uses = new HashMap<>();

  Names(List<Thread> threads) {
    for (Thread thread : threads) label(thread);
  }

  /** Takes a name with slashes or dots. Anonymous classes keep their outer class. */
  static String simple(String className) {
    String name = className.substring(Math.max(className.lastIndexOf('/'), className.lastIndexOf('.')) + 1);
    int nested = name.lastIndexOf('$');
    return nested < 0 || nested + 1 == name.length() || Character.isDigit(name.charAt(nested + 1))
      ? name
      : name.substring(nested + 1);
  }

  static String typeOf(Class<?> type) {
    if (type.isArray()) return typeOf(type.getComponentType()) + "[]";
    if (type.isHidden()) return "lambda";
    // The object that a thread parks on is a private part of the latch or lock that the user knows.
    String name = type.getName();
    if (name.startsWith("java.util.concurrent.")) name = PRIVATE_PART.matcher(name).replaceFirst("");
    return name.endsWith("$ConditionObject") ? "Condition" : simple(name);
  }

  /** Calls the object by its name in the source, unless it has a label already. */
  void suggest(Object object, String name) {
    if (object == null || object instanceof Class || labels.containsKey(object)) return;
    int use = uses.merge(name, 1, Integer::sum);
    labels.put(object, use == 1 ? name : name + "#" + use);
  }

  String label(Object object) {
    if (object == null) return null;
    if (object instanceof Class<?> type) return typeOf(type) + ".class";
    String label = labels.get(object);
    if (label != null) return label;
    if (object instanceof Thread thread) {
      String name = thread.getName().isEmpty() ? "virtual" : thread.getName();
      int use = uses.merge(name, 1, Integer::sum);
      label = use == 1 ? name : name + " (" + use + ")";
    } else {
      String type = typeOf(object.getClass());
      label = type + "#" + uses.merge(type + "#", 1, Integer::sum);
    }
    labels.put(object, label);
    return label;
  }

  String value(Object value) {
    if (value instanceof String text) {
      return '"' + (text.length() > MAX_STRING ? text.substring(0, MAX_STRING) + "…" : text) + '"';
    }
    if (value instanceof Character letter) return "'" + letter + "'";
    if (value instanceof Enum<?> constant) return constant.name();
    boolean isPlain =
      value == null ||
      value instanceof Boolean ||
      (value instanceof Number && PACKAGES_OF_PLAIN_NUMBERS.contains(value.getClass().getPackageName()));
    return isPlain ? String.valueOf(value) : label(value);
  }

  /** The field or element that was accessed. */
  String variable(Event access) {
    Object holder = access.target;
    if (holder.getClass().isArray()) return label(holder) + "[" + ArrayLayout.of(holder).indexAt(access.offset) + "]";
    Site site = access.point.site;
    if (!site.owner().isEmpty()) return simple(site.owner()) + "." + site.name();
    boolean isStatic = holder instanceof Class;
    for (Class<?> type = isStatic ? (Class<?>) holder : holder.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : declaredFields(type)) {
        if (Modifier.isStatic(field.getModifiers()) != isStatic) continue;
        if (Natives.objectFieldOffset(type, field.getName()) == access.offset) {
          return typeOf(type) + "." + field.getName();
        }
      }
    }
    return label(holder);
  }

  private static Field[] declaredFields(Class<?> type) {
    try {
      return type.getDeclaredFields();
    } catch (LinkageError missingType) {
      return new Field[0];
    }
  }
}
