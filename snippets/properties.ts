import type { Template } from './template';

export const SINGLETON: Template = {
  prefix: 'il-singleton',
  title: 'One singleton instance',
  whenToUse: 'Use when threads that ask for a lazily made object must all get the same one.',
  body: `
@Test
void «test:everyThreadGetsTheSameInstance»() throws Exception {
    «setUp?»
    Callable<Object> «task:getInstance» = «call:() -> Runtime.getRuntime()»;
    «secondTask?»

    List<Object> instances = runTogether(Arrays.asList(«task», «second=task»));

    assertNotNull(instances.get(0), "a thread got no instance");
    assertSame(instances.get(0), instances.get(1), "two threads got different instances");
}`,
};

export const NO_LOST_UPDATE: Template = {
  prefix: 'il-no-lost-update',
  title: 'No lost update',
  whenToUse: 'Use when every one of several concurrent updates must count.',
  body: `
@Test
void «test:noUpdateIsLost»() throws Exception {
    «setUp:AtomicLong counter = new AtomicLong();»
    long before = «read:counter.get()»;
    «steps?»
    Callable<Object> «task:update» = «call:() -> counter.incrementAndGet()»;
    «secondTask?»

    runTogether(Arrays.asList(«task», «second=task»));

    assertEquals(«expected:before + 2», «read», "an update was lost");
}`,
};

const oneWinner: Template = {
  prefix: 'il-one-winner',
  title: 'Exactly one of N succeeds',
  whenToUse: 'Use when threads compete for something that only one may get, such as a seat or a name.',
  body: `
@Test
void «test:exactlyOneThreadWins»() throws Exception {
    int threads = «threads:3»;
    «type:AtomicBoolean» «subject:seat» = «create:new AtomicBoolean()»;
    Callable<Boolean> attempt = () -> «subject».«action:compareAndSet(false, true)»;

    List<Boolean> won = runTogether(Collections.nCopies(threads, attempt));

    assertEquals(1, Collections.frequency(won, true), "the number of winners");
}`,
};

export const OWN_ANSWER: Template = {
  prefix: 'il-own-answer',
  title: 'Each thread gets its own answer',
  whenToUse: 'Use for a shared formatter, parser or service whose answer must depend on its input alone.',
  body: `
@Test
void «test:eachThreadGetsItsOwnAnswer»() throws Exception {
    «setUp:DateTimeFormatter format = DateTimeFormatter.ISO_DATE;»
    Callable<Object> first = «first:() -> format.format(LocalDate.of(2001, 2, 3))»;
    Callable<Object> second = «second:() -> format.format(LocalDate.of(2024, 11, 25))»;
    «warmUp?»

    List<Object> together = runTogether(Arrays.asList(first, second));

    List<Object> alone = Arrays.asList(first.call(), second.call());
    assertEquals(alone, together, "the calls disturbed each other");
}`,
};

export const SERIAL_ORDER: Template = {
  prefix: 'il-serial-order',
  title: 'Two calls act as if one came first',
  whenToUse: 'Use when two operations must be atomic, and you would rather not work out the right outcomes.',
  body: `
@Test
void «test:callsActAsIfOneCameFirst»() throws Exception {
    assertLikeSomeSerialOrder(order -> {
        «setUp:ConcurrentHashMap<String, Integer> stock = new ConcurrentHashMap<>();»
        «tasks?»
        List<Object> results = order.run(«first:() -> stock.putIfAbsent("pen", 1)», «second:() -> stock.putIfAbsent("pen", 2)»);
        return «outcome:"results = " + results + ", stock = " + stock»;
    });
}`,
};

const producerConsumer: Template = {
  prefix: 'il-producer-consumer',
  title: 'Producers and consumers agree on a checksum',
  whenToUse: 'Use for a queue or buffer that must neither lose nor repeat an item.',
  body: `
@Test
void «test:everyItemIsConsumedOnce»() throws Exception {
    int pairs = «pairs:2»;
    int itemsEach = «items:3»;
    «type:BlockingQueue<Integer>» «subject:queue» = «create:new ArrayBlockingQueue<>(2)»;
    AtomicLong produced = new AtomicLong();
    AtomicLong consumed = new AtomicLong();
    List<Callable<Void>> workers = new ArrayList<>();
    for (int pair = 0; pair < pairs; pair++) {
        int firstItem = 1 + pair * itemsEach;
        workers.add(() -> {
            for (int item = firstItem; item < firstItem + itemsEach; item++) {
                assertTrue(«subject».«put:offer(item, 5, TimeUnit.SECONDS)», "no room for item " + item);
                produced.addAndGet((long) item * item);
            }
            return null;
        });
        workers.add(() -> {
            for (int i = 0; i < itemsEach; i++) {
                Integer item = «subject».«take:poll(5, TimeUnit.SECONDS)»;
                assertNotNull(item, "an item never arrived");
                consumed.addAndGet((long) item * item);
            }
            return null;
        });
    }

    runTogether(workers);

    assertEquals(produced.get(), consumed.get(), "the checksum of the consumed items");
}`,
};

export const NO_DEADLOCK: Template = {
  prefix: 'il-no-deadlock',
  title: 'Opposite orders do not deadlock',
  whenToUse: 'Use when two operations take the same locks, such as transfers in both directions.',
  body: `
@Test
void «test:oppositeOrdersDoNotDeadlock»() throws Exception {
    «setUp:Set<String> left = ConcurrentHashMap.newKeySet();
    Set<String> right = ConcurrentHashMap.newKeySet();»
    Callable<Object> oneWay = «first:() -> left.addAll(right)»;
    Callable<Object> otherWay = «second:() -> right.addAll(left)»;

    // If each call holds a lock that the other needs, this times out.
    runTogether(Arrays.asList(oneWay, otherWay));
}`,
};

const threadLocal: Template = {
  prefix: 'il-thread-local',
  title: 'ThreadLocal isolation',
  whenToUse: 'Use for a per-thread context that must not leak to other threads.',
  body: `
@Test
void «test:eachThreadKeepsItsOwnValue»() throws Exception {
    int threads = «threads:2»;
    «type:ThreadLocal<String>» «subject:context» = «create:new ThreadLocal<>()»;
    CyclicBarrier allHaveSet = new CyclicBarrier(threads);
    List<String> values = new ArrayList<>();
    List<Callable<String>> workers = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
        String value = "value-" + i;
        values.add(value);
        workers.add(() -> {
            «subject».«set:set(value)»;
            try {
                allHaveSet.await(10, TimeUnit.SECONDS);
                return «subject».«read:get()»;
            } finally {
                «subject».«clear:remove()»;
            }
        });
    }

    assertEquals(values, runTogether(workers), "the value that each thread read back");
    assertNull(«subject».«read», "a value leaked to the test's thread");
}`,
};

const resourcePool: Template = {
  prefix: 'il-resource-pool',
  title: 'A pooled resource has one holder',
  whenToUse: 'Use for a pool that must lend each resource to one thread at a time, and get all of them back.',
  body: `
@Test
void «test:eachResourceHasOneHolderAndComesBack»() throws Exception {
    int threads = «threads:3»;
    «type:BlockingQueue<Object>» «subject:resources» = «create:new LinkedBlockingQueue<>(Arrays.asList("first", "second"))»;
    int idleBefore = «subject».«idle:size()»;
    Set<Object> inUse = ConcurrentHashMap.newKeySet();
    Callable<Void> borrower = () -> {
        «resourceType:Object» resource = «subject».«borrow:poll(5, TimeUnit.SECONDS)»;
        assertNotNull(resource, "no resource became free");
        try {
            assertTrue(inUse.add(resource), "two threads hold " + resource);
            Thread.yield();
            inUse.remove(resource);
        } finally {
            «subject».«giveBack:add(resource)»;
        }
        return null;
    };

    runTogether(Collections.nCopies(threads, borrower));

    assertEquals(idleBefore, «subject».«idle», "the resources that are back in the pool");
}`,
};

export const PROPERTIES = [
  SINGLETON,
  NO_LOST_UPDATE,
  oneWinner,
  OWN_ANSWER,
  SERIAL_ORDER,
  producerConsumer,
  NO_DEADLOCK,
  threadLocal,
  resourcePool,
];
