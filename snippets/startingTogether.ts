import type { Template } from './template';

const startLatch: Template = {
  prefix: 'il-start-latch',
  title: 'Start and done latches',
  whenToUse: 'Use to release several threads at the same moment and check the state that they leave.',
  body: `
@Test
void «test:threadsStartTogether»() throws Exception {
    int threads = «threads:4»;
    «type:AtomicInteger» «subject:counter» = «create:new AtomicInteger()»;
    CountDownLatch start = new CountDownLatch(1);
    CountDownLatch done = new CountDownLatch(threads);
    Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
    for (int i = 0; i < threads; i++) {
        Thread worker = new Thread(() -> {
            try {
                assertTrue(start.await(10, TimeUnit.SECONDS), "the start signal never came");
                «subject».«action:incrementAndGet()»;
            } catch (Throwable failure) {
                failures.add(failure);
            } finally {
                done.countDown();
            }
        });
        worker.setDaemon(true);
        worker.start();
    }

    start.countDown();
    boolean finished = done.await(10, TimeUnit.SECONDS);

    Throwable firstFailure = failures.peek();
    if (firstFailure != null) {
        throw new AssertionError("a worker failed: " + firstFailure, firstFailure);
    }
    assertTrue(finished, "the workers did not finish in time");
    assertEquals(«expected:threads», «subject».«read:get()», "the state after all workers");
}`,
};

const barrier: Template = {
  prefix: 'il-barrier',
  title: 'Cyclic barrier',
  whenToUse: 'Use to hold pooled workers until all are ready, so that their calls overlap.',
  body: `
@Test
void «test:workersMeetAtTheBarrier»() throws Exception {
    int threads = «threads:4»;
    «type:AtomicInteger» «subject:counter» = «create:new AtomicInteger()»;
    CyclicBarrier barrier = new CyclicBarrier(threads);
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
        List<Future<?>> workers = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            workers.add(pool.submit(() -> {
                barrier.await(10, TimeUnit.SECONDS);
                «subject».«action:incrementAndGet()»;
                return null;
            }));
        }
        for (Future<?> worker : workers) {
            worker.get(10, TimeUnit.SECONDS);
        }
    } finally {
        pool.shutdownNow();
    }

    assertEquals(«expected:threads», «subject».«read:get()», "the state after all workers");
}`,
};

const phaser: Template = {
  prefix: 'il-phaser',
  title: 'Phaser rounds',
  whenToUse: 'Use to make threads collide again and again, and check the state after each round.',
  body: `
@Test
void «test:everyRoundAddsUp»() throws Exception {
    int threads = «threads:3»;
    int rounds = «rounds:3»;
    «type:AtomicInteger» «subject:counter» = «create:new AtomicInteger()»;
    Phaser phaser = new Phaser(threads);
    Callable<Void> worker = () -> {
        try {
            for (int round = 1; round <= rounds; round++) {
                «subject».«action:incrementAndGet()»;
                if (phaser.awaitAdvanceInterruptibly(phaser.arrive(), 10, TimeUnit.SECONDS) < 0) {
                    break;
                }
                assertEquals(«expected:round * threads», «subject».«read:get()», "the state after round " + round);
                if (phaser.awaitAdvanceInterruptibly(phaser.arrive(), 10, TimeUnit.SECONDS) < 0) {
                    break;
                }
            }
            return null;
        } catch (Exception | AssertionError failure) {
            // Lets the others stop, so that the test reports this failure and not their timeouts.
            phaser.forceTermination();
            throw failure;
        }
    };

    runTogether(Collections.nCopies(threads, worker));
}`,
};

const pool: Template = {
  prefix: 'il-pool',
  title: 'N threads × M iterations',
  whenToUse: 'Use to put an object under sustained load from a pool.',
  body: `
@Test
void «test:survivesManyCallsFromManyThreads»() throws Exception {
    int threads = «threads:4»;
    int iterations = «iterations:25»;
    «type:AtomicInteger» «subject:counter» = «create:new AtomicInteger()»;
    Callable<Void> worker = () -> {
        for (int i = 0; i < iterations; i++) {
            «subject».«action:incrementAndGet()»;
        }
        return null;
    };

    runTogether(Collections.nCopies(threads, worker));

    assertEquals(«expected:threads * iterations», «subject».«read:get()», "the state after all calls");
}`,
};

const virtualThreads: Template = {
  prefix: 'il-virtual-threads',
  title: 'Virtual threads',
  whenToUse: 'Use for code that runs on a virtual thread per task. Needs Java 21.',
  minimumJava: 21,
  body: `
@Test
void «test:worksOnVirtualThreads»() throws Exception {
    int threads = «threads:8»;
    «type:AtomicInteger» «subject:counter» = «create:new AtomicInteger()»;
    CyclicBarrier start = new CyclicBarrier(threads);
    // Not try-with-resources: close() would wait for ever for a stuck task.
    ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor();
    try {
        List<Future<?>> tasks = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            tasks.add(executor.submit(() -> {
                start.await(10, TimeUnit.SECONDS);
                «subject».«action:incrementAndGet()»;
                return null;
            }));
        }
        for (Future<?> task : tasks) {
            task.get(10, TimeUnit.SECONDS);
        }
    } finally {
        executor.shutdownNow();
    }

    assertEquals(«expected:threads», «subject».«read:get()», "the state after all tasks");
}`,
};

const sharedByAllThreads = `
private final «type:AtomicInteger» «subject:ids» = «create:new AtomicInteger()»;
private final Set<Object> «seen:seenIds» = ConcurrentHashMap.newKeySet();`;
const bodyOfEachThread = `assertTrue(«seen».add(«subject».«action:incrementAndGet()»), "two threads got the same result");`;

const onThreads: Template = {
  prefix: 'il-on-threads',
  title: 'Reusable extension or rule',
  whenToUse: 'Use to run the whole body of any test on N threads at once.',
  body: `${sharedByAllThreads}

@Test
@OnThreads(«threads:4»)
void «test:everyThreadRunsTheBody»() {
    ${bodyOfEachThread}
}`,
  variants: {
    testng: `${sharedByAllThreads}

@Test
void «test:everyThreadRunsTheBody»() throws Exception {
    onThreads(«threads:4», () -> {
        ${bodyOfEachThread}
        return null;
    });
}`,
  },
};

export const STARTING_TOGETHER = [startLatch, barrier, phaser, pool, virtualThreads, onThreads];
