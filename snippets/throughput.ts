import type { Template } from './template';

const throughput: Template = {
  prefix: 'il-throughput',
  title: 'Throughput by thread count',
  whenToUse: 'Use with the thread sweep, to see how a fixed amount of work scales with threads.',
  body: `
@Test
void «test:scalesWithThreads»() throws Exception {
    // The thread sweep sets this property. The total work stays the same, so runs per second compare.
    int threads = Integer.getInteger("interleave.threads", «threads:2»);
    int callsEach = «calls:2_400» / threads;
    «type:AtomicInteger» «subject:counter» = «create:new AtomicInteger()»;
    Callable<Void> worker = () -> {
        for (int i = 0; i < callsEach; i++) {
            «subject».«action:incrementAndGet()»;
        }
        return null;
    };

    runTogether(Collections.nCopies(threads, worker));

    assertEquals(«expected:threads * callsEach», «subject».«read:get()», "the state after all calls");
}`,
};

export const THROUGHPUT = [throughput];
