// Members that templates and generated tests share. A class gets each one once, when its code names it.

export const HELPERS: Record<string, string> = {
  assertLikeSomeSerialOrder: `
/** Fails unless making the scenario's two calls at once ends like making them one after the other. */
private static void assertLikeSomeSerialOrder(Scenario scenario) throws Exception {
    CallOrder inTurn = (first, second) -> Arrays.asList(resultOf(first), resultOf(second));
    Set<String> serial = new LinkedHashSet<>();
    serial.add(scenario.play(inTurn));
    serial.add(scenario.play((first, second) -> {
        Object earlier = resultOf(second);
        return Arrays.asList(resultOf(first), earlier);
    }));
    String atOnce = scenario.play((first, second) -> {
        List<Callable<Object>> calls = Arrays.asList(() -> resultOf(first), () -> resultOf(second));
        return runTogether(calls);
    });
    if (!serial.contains(atOnce) && !serial.contains(scenario.play(inTurn))) {
        throw new TestAbortedException("The outcome varies even on one thread. Leave out what varies: " + serial);
    }
    assertTrue(serial.contains(atOnce), "at once: " + atOnce + "; one at a time: " + String.join(" or ", serial));
}

private interface Scenario {
    /** Sets up fresh objects, hands two calls to the order, and describes the outcome. */
    String play(CallOrder order) throws Exception;
}

private interface CallOrder {
    List<Object> run(Callable<?> first, Callable<?> second) throws Exception;
}`,

  resultOf: `
/** What the call returns, or the class of what it throws: a refusal is an outcome too. */
private static Object resultOf(Callable<?> call) {
    try {
        return call.call();
    } catch (Exception refusal) {
        return refusal.getClass();
    }
}`,

  assumeAccepted: `
/** Skips the test if all these calls threw, since it then says nothing about the class. */
private static void assumeAccepted(List<Object> results) {
    if (results.stream().allMatch(one -> one instanceof Class && Exception.class.isAssignableFrom((Class<?>) one))) {
        throw new TestAbortedException("Give the calls arguments that they accept. They threw " + results);
    }
}`,

  kindOf: `
/** For results that have no value to compare: null, the class of an exception, or just some object. */
private static Object kindOf(Object result) {
    return result == null || result instanceof Class ? result : "an object";
}`,

  runTogether: `
/** Releases the tasks at once, each on its own thread. Returns their results, or throws if one fails or hangs. */
private static <T> List<T> runTogether(List<Callable<T>> tasks) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(tasks.size());
    try {
        CyclicBarrier start = new CyclicBarrier(tasks.size());
        List<Future<T>> futures = new ArrayList<>();
        for (Callable<T> task : tasks) {
            futures.add(pool.submit(() -> {
                start.await(10, TimeUnit.SECONDS);
                return task.call();
            }));
        }
        List<T> results = new ArrayList<>();
        for (Future<T> future : futures) {
            results.add(future.get(10, TimeUnit.SECONDS));
        }
        return results;
    } finally {
        pool.shutdownNow();
    }
}`,

  awaitTick: `
/** Waits until the clock has been advanced this many times. */
private static void awaitTick(Phaser clock, int tick) throws Exception {
    for (int now = clock.getPhase(); now < tick; now = clock.getPhase()) {
        clock.awaitAdvanceInterruptibly(now, 10, TimeUnit.SECONDS);
    }
}`,

  pollUntil: `
/** Tests the condition every few milliseconds, and fails if it is still false after ten seconds. */
private static void pollUntil(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(10);
    while (!condition.call()) {
        assertTrue(System.nanoTime() - deadline < 0, "timed out waiting until " + what);
        TimeUnit.MILLISECONDS.sleep(20);
    }
}`,

  countOf: `
/** The value of a number or the size of a container, and 0 for one that does not exist yet. */
private static long countOf(Object value) {
    if (value instanceof Number) {
        return ((Number) value).longValue();
    }
    if (value instanceof Object[]) {
        return ((Object[]) value).length;
    }
    if (value instanceof Map) {
        return ((Map<?, ?>) value).size();
    }
    return value == null ? 0 : ((Collection<?>) value).size();
}`,

  peek: `
/** Reads a field that no method shows. For a static one, the target is its class. */
private static Object peek(Object target, String name) throws Exception {
    Object value = fieldOf(target, name).get(target);
    return value instanceof AtomicReference ? ((AtomicReference<?>) value).get() : value;
}`,

  inject: `
/** Sets a private field, as the dependency injection container would. */
private static void inject(Object target, String name, Object value) throws Exception {
    fieldOf(target, name).set(target, value);
}`,

  fieldOf: `
/** Also finds a field that has become a constant, such as NEXT_ID for nextId. */
private static Field fieldOf(Object target, String name) throws NoSuchFieldException {
    Class<?> owner = target instanceof Class ? (Class<?>) target : target.getClass();
    for (Class<?> type = owner; type != null; type = type.getSuperclass()) {
        for (Field field : type.getDeclaredFields()) {
            if (field.getName().replace("_", "").equalsIgnoreCase(name.replace("_", ""))) {
                field.setAccessible(true);
                return field;
            }
        }
    }
    throw new NoSuchFieldException(owner.getName() + " no longer has " + name + ", so this test needs an update");
}`,

  stub: `
/** An implementation whose methods do nothing, and return zero, false or null. */
private static <T> T stub(Class<T> type) {
    Object identity = new Object();
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, args) -> {
        if (method.getDeclaringClass() == Object.class) {
            return args == null ? method.invoke(identity) : proxy == args[0];
        }
        Class<?> result = method.getReturnType();
        return result == void.class ? null : Array.get(Array.newInstance(result, 1), 0);
    }));
}`,

  fillIn: `
/** Marks a value that only you can supply. Delete this method once nothing calls it. */
private static <T> T fillIn(String what) {
    throw new AssertionError("This test is not finished: replace fillIn(...) with " + what);
}`,
};
