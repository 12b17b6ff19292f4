package dev.interleave.loading;

/** Changes a class before it is defined. It may be called on any thread, and on several at once. */
@FunctionalInterface
public interface Rewriter {
  byte[] rewrite(String internalName, byte[] bytes, Origin origin);
}
