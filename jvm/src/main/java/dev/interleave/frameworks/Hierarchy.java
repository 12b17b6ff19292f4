package dev.interleave.frameworks;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What a class inherits. */
public final class Hierarchy {

  private Hierarchy() {}

  /** The class, its superclasses and then their interfaces, without Object. */
  public static List<Class<?>> of(Class<?> type) {
    List<Class<?>> types = new ArrayList<>();
    for (Class<?> each = type; each != null && each != Object.class; each = each.getSuperclass()) types.add(each);
    for (int i = 0; i < types.size(); i++) {
      for (Class<?> implemented : types.get(i).getInterfaces()) {
        if (!types.contains(implemented)) types.add(implemented);
      }
    }
    return types;
  }

  /** Every method that was written in one of those types, the overridden ones after what overrides them. */
  public static List<Method> methodsOf(Class<?> type) {
    List<Method> methods = new ArrayList<>();
    for (Class<?> each : of(type)) {
      for (Method method : each.getDeclaredMethods()) {
        if (!method.isSynthetic()) methods.add(method);
      }
    }
    return methods;
  }

  static boolean haveSameSignature(Method one, Method other) {
    return one.getName().equals(other.getName()) && Arrays.equals(one.getParameterTypes(), other.getParameterTypes());
  }

  static boolean extendsClassNamed(Class<?> type, String name) {
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      if (each.getName().equals(name)) return true;
    }
    return false;
  }
}
