package dev.interleave.result;

public record SweepPoint(int threads, int runs, int failures, double runsPerSecond) {}
