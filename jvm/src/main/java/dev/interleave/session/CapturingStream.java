package dev.interleave.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Locale;
import java.util.Objects;

/**
 * Stands in for {@code System.out} and {@code System.err}. Each call is one write, and none takes {@link PrintStream}'s
 * own lock, in which a thread that the scheduler has stopped would block all others.
 */
final class CapturingStream extends PrintStream {

  private final OutputBuffer buffer;

  CapturingStream(OutputBuffer buffer) {
    super(OutputStream.nullOutputStream(), false, UTF_8);
    this.buffer = buffer;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    buffer.write(bytes, offset, length);
  }

  @Override
  public void write(int value) {
    write(new byte[] { (byte) value }, 0, 1);
  }

  @Override
  public void print(String text) {
    byte[] bytes = String.valueOf(text).getBytes(UTF_8);
    buffer.write(bytes, 0, bytes.length);
  }

  @Override
  public void println(String text) {
    print(String.valueOf(text).concat(System.lineSeparator()));
  }

  @Override
  public void println() {
    println("");
  }

  @Override
  public PrintStream format(String format, Object... arguments) {
    print(String.format(format, arguments));
    return this;
  }

  @Override
  public PrintStream format(Locale locale, String format, Object... arguments) {
    print(String.format(locale, format, arguments));
    return this;
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}

  @Override
  public void print(boolean value) {
    print(String.valueOf(value));
  }

  @Override
  public void println(boolean value) {
    println(String.valueOf(value));
  }

  @Override
  public void print(char value) {
    print(String.valueOf(value));
  }

  @Override
  public void println(char value) {
    println(String.valueOf(value));
  }

  @Override
  public void print(int value) {
    print(String.valueOf(value));
  }

  @Override
  public void println(int value) {
    println(String.valueOf(value));
  }

  @Override
  public void print(long value) {
    print(String.valueOf(value));
  }

  @Override
  public void println(long value) {
    println(String.valueOf(value));
  }

  @Override
  public void print(float value) {
    print(String.valueOf(value));
  }

  @Override
  public void println(float value) {
    println(String.valueOf(value));
  }

  @Override
  public void print(double value) {
    print(String.valueOf(value));
  }

  @Override
  public void println(double value) {
    println(String.valueOf(value));
  }

  @Override
  public void print(char[] value) {
    print(String.valueOf(value));
  }

  @Override
  public void println(char[] value) {
    println(String.valueOf(value));
  }

  @Override
  public void print(Object value) {
    print(String.valueOf(value));
  }

  @Override
  public void println(Object value) {
    println(String.valueOf(value));
  }
}
