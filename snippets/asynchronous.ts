import type { Template } from './template';

const callback: Template = {
  prefix: 'il-callback',
  title: 'Await a callback or listener',
  whenToUse: 'Use when the result arrives through a callback on another thread.',
  body: `
@Test
void «test:listenerIsCalled»() throws Exception {
    CompletableFuture<«resultType:String»> received = new CompletableFuture<>();
    Consumer<«resultType»> listener = received::complete;
    ExecutorService executor = Executors.newSingleThreadExecutor();
    try {
        Future<?> work = executor.submit(() -> «start:listener.accept("done")»);
        work.get(10, TimeUnit.SECONDS);

        // Assert here: a failure inside the listener would stay on its thread.
        assertEquals(«expected:"done"», received.get(10, TimeUnit.SECONDS), "what the listener received");
    } finally {
        executor.shutdownNow();
    }
}`,
};

const future: Template = {
  prefix: 'il-future',
  title: 'Await a CompletableFuture',
  whenToUse: 'Use when the code under test returns a future.',
  body: `
@Test
void «test:futureCompletesWithTheResult»() throws Exception {
    ExecutorService executor = Executors.newFixedThreadPool(«threads:2»);
    try {
        CompletableFuture<«resultType:String»> result = «start:CompletableFuture.supplyAsync(() -> "done", executor)»;

        assertEquals(«expected:"done"», result.get(10, TimeUnit.SECONDS), "the future's result");
    } finally {
        executor.shutdownNow();
    }
}`,
};

const eventually = (wait: string) => `
@Test
void «test:conditionEventuallyHolds»() throws Exception {
    «type:AtomicBoolean» «subject:ready» = «create:new AtomicBoolean()»;
    ExecutorService executor = Executors.newSingleThreadExecutor();
    try {
        Future<?> work = executor.submit(() -> «subject».«action:set(true)»);
        work.get(10, TimeUnit.SECONDS);

        ${wait}
    } finally {
        executor.shutdownNow();
    }
}`;

const poll: Template = {
  prefix: 'il-poll',
  title: 'Poll until a condition holds',
  whenToUse: 'Use when background work gives no signal that it is done.',
  body: eventually('pollUntil("«what:it is ready»", () -> «subject».«condition:get()»);'),
};

const awaitility: Template = {
  prefix: 'il-awaitility',
  title: 'Poll with Awaitility',
  whenToUse: 'Use in place of il-poll in a project that has Awaitility.',
  needsAwaitility: true,
  body: eventually(
    'Awaitility.await("«what:it is ready»").atMost(10, TimeUnit.SECONDS).until(() -> «subject».«condition:get()»);',
  ),
};

export const ASYNCHRONOUS = [callback, future, poll, awaitility];
