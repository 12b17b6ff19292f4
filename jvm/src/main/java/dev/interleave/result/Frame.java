package dev.interleave.result;

public record Frame(String className, String method, String file, Integer line, boolean project) {}
