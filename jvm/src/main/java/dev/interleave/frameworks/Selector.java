package dev.interleave.frameworks;

/**
 * Names tests.
 *
 * @param method null for all tests of the class and its member classes; without the numbers of an invocation
 * @param orMain take the class's {@code main} if no selector finds a test
 */
public record Selector(String className, String method, boolean orMain) {}
