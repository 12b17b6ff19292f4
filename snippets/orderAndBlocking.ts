import type { Template } from './template';

const blocks: Template = {
  prefix: 'il-blocks',
  title: 'Blocks until released',
  whenToUse: 'Use when a call must wait, and go on once another thread lets it.',
  body: `
@Test
void «test:blocksUntilReleased»() throws Exception {
    «type:BlockingQueue<String>» «subject:queue» = «create:new LinkedBlockingQueue<>()»;
    FutureTask<Object> call = new FutureTask<>(() -> «subject».«block:poll(1, TimeUnit.MINUTES)»);
    Thread caller = new Thread(call, "caller");
    caller.setDaemon(true);
    caller.start();
    try {
        caller.join(100);
        if (call.isDone()) {
            throw new AssertionError("the call did not block, and returned " + call.get(10, TimeUnit.SECONDS));
        }

        «subject».«release:add("item")»;

        assertEquals(«expected:"item"», call.get(10, TimeUnit.SECONDS), "the result once released");
    } finally {
        caller.interrupt();
    }
}`,
};

const interrupt: Template = {
  prefix: 'il-interrupt',
  title: 'Answers an interrupt',
  whenToUse: 'Use when a blocked call must end with InterruptedException once its thread is interrupted.',
  body: `
@Test
void «test:blockedCallAnswersAnInterrupt»() throws Exception {
    «type:BlockingQueue<String>» «subject:queue» = «create:new LinkedBlockingQueue<>()»;
    FutureTask<Boolean> interrupted = new FutureTask<>(() -> {
        try {
            «subject».«block:poll(1, TimeUnit.MINUTES)»;
            return false;
        } catch (InterruptedException expected) {
            Thread.currentThread().interrupt();
            return true;
        }
    });
    Thread caller = new Thread(interrupted, "caller");
    caller.setDaemon(true);
    caller.start();
    caller.join(100);

    caller.interrupt();

    assertTrue(interrupted.get(10, TimeUnit.SECONDS), "the call returned without InterruptedException");
}`,
};

const ticks: Template = {
  prefix: 'il-ticks',
  title: 'A chosen order, with ticks',
  whenToUse: 'Use to force one exact order of steps across threads, without sleeps.',
  body: `
@Test
void «test:staleUpdateIsRefused»() throws Exception {
    «type:AtomicInteger» «subject:version» = «create:new AtomicInteger()»;
    Phaser clock = new Phaser(1);
    Callable<Object> slow = () -> {
        «tick0:int seen = version.get();»
        clock.arrive();
        awaitTick(clock, 2);
        return «subject».«tick2:compareAndSet(seen, seen + 1)»;
    };
    Callable<Object> fast = () -> {
        awaitTick(clock, 1);
        try {
            return «subject».«tick1:incrementAndGet()»;
        } finally {
            clock.arrive();
        }
    };

    List<Object> results = runTogether(Arrays.asList(slow, fast));

    assertEquals(«expected:Boolean.FALSE», results.get(0), "the result of the step at tick 2");
}`,
};

export const ORDER_AND_BLOCKING = [blocks, interrupt, ticks];
