import type { Framework } from './template';

/** The helper behind `il-on-threads`. Each framework has its own way to wrap a test's body. */
export const ON_THREADS: Record<Framework, Record<string, string>> = {
  jupiter: {
    OnThreads: `
/** Runs the body of a test on this many threads at once. Set-up and tear-down run once. */
@Retention(RetentionPolicy.RUNTIME)
@ExtendWith(OnThreadsExtension.class)
@interface OnThreads {
    int value();
}

static class OnThreadsExtension implements InvocationInterceptor {
    @Override
    public void interceptTestMethod(
            Invocation<Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Exception {
        invocation.skip();
        Method test = call.getExecutable();
        Object[] arguments = call.getArguments().toArray();
        Object instance = context.getRequiredTestInstance();
        Callable<Object> body = () -> ReflectionSupport.invokeMethod(test, instance, arguments);
        runTogether(Collections.nCopies(test.getAnnotation(OnThreads.class).value(), body));
    }
}`,
  },
  junit4: {
    OnThreads: `
/** Runs a test on this many threads at once. JUnit 4 counts its Before and After methods as part of it. */
@Retention(RetentionPolicy.RUNTIME)
@interface OnThreads {
    int value();
}

@Rule
public final TestRule onThreadsRule = (test, description) -> new Statement() {
    @Override
    public void evaluate() throws Throwable {
        OnThreads threads = description.getAnnotation(OnThreads.class);
        if (threads == null) {
            test.evaluate();
            return;
        }
        Callable<Void> body = () -> {
            try {
                test.evaluate();
                return null;
            } catch (Throwable failure) {
                throw new ExecutionException(failure);
            }
        };
        runTogether(Collections.nCopies(threads.value(), body));
    }
};`,
  },
  testng: {
    onThreads: `
/** Runs the body on this many threads at once. Unlike threadPoolSize, it starts them together. */
private static void onThreads(int threads, Callable<Void> body) throws Exception {
    runTogether(Collections.nCopies(threads, body));
}`,
  },
};
