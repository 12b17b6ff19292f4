package dev.interleave.frameworks;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;

/** Calls a {@code main} method with no arguments. */
final class MainSubject extends TestSubject {

  private Method main;
  private Constructor<?> constructor;

  MainSubject(TestCase test) {
    super(test, List.of());
  }

  @Override
  protected void prepare(TestCase test) throws NoSuchMethodException {
    main = test.method();
    main.setAccessible(true);
    if (Modifier.isStatic(main.getModifiers())) return;
    constructor = test.testClass().getDeclaredConstructor();
    constructor.setAccessible(true);
  }

  @Override
  protected void execute() throws Throwable {
    Object receiver = constructor == null ? null : Reflection.construct(constructor);
    Reflection.call(main, receiver, main.getParameterCount() == 0 ? new Object[0] : new Object[] { new String[0] });
  }
}
