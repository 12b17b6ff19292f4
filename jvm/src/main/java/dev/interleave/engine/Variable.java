package dev.interleave.engine;

import dev.interleave.hooks.Natives;
import dev.interleave.instrument.Site;

/** A field, with the address by which Unsafe and VarHandle know it, so that all three ways to it meet. */
final class Variable {

  private final Site site;
  private ClassLoader resolvedIn;

  /** What holds a static field: in HotSpot, its class. */
  Class<?> declaringClass;
  long offset;
  /** A field of the project that races at one line is worth a switch at all its lines. */
  boolean switching;

  Variable(Site site) {
    this.site = site;
  }

  /** False if the class cannot be had; the access itself will then say why. */
  boolean resolve(ClassLoader loader, Object holder) {
    if (resolvedIn == loader) return true;
    String owner = site.owner().replace('/', '.');
    try {
      Class<?> type = holder == null ? Class.forName(owner, false, loader) : holder.getClass();
      while (type != null && !type.getName().equals(owner)) type = type.getSuperclass();
      if (type == null) return false;
      offset = Natives.objectFieldOffset(type, site.name());
      declaringClass = type;
    } catch (ClassNotFoundException | LinkageError | InternalError absent) {
      return false;
    }
    resolvedIn = loader;
    return true;
  }
}
