import type { Rule } from '../rule';
import { carriesThis, constructorOf, stillUnbuilt } from '../state/construction';
import { startOf, waitsWithin } from '../state/overlap';

export const threadStartedInConstructor: Rule = {
  id: 'thread-started-in-constructor',
  severity: 'info',
  summary: 'A thread that uses the object starts before it, or a subclass, is built.',
  supersedes: ['this-escapes-constructor'],
  check(java, report) {
    const starts = java.callsNamed('start').filter((call) => call.args.length === 0 && constructorOf(java, call));
    const threads = starts.flatMap((call) => {
      if (!java.types.receiverIsA(call, 'Thread')) return [];
      return [{ site: call, work: call.receiver && java.values.of(call.receiver) }];
    });
    const submitted = java.threads.tasks
      .filter(
        (task) =>
          task.via !== 'parallel-stream' &&
          task.site.kind === 'call' &&
          task.site.name !== 'unstarted' &&
          task.site.name !== 'newThread',
      )
      .map((task) => ({ site: startOf(java, task), work: task.argument }));
    for (const { site, work } of [...threads, ...submitted]) {
      const constructor = constructorOf(java, site);
      if (!constructor || (work && !carriesThis(java, work, constructor.owner))) continue;
      const unbuilt = stillUnbuilt(java, site, constructor);
      if (!unbuilt || waitsWithin(java, site, constructor.end)) continue;
      report({
        at: site.kind === 'call' ? site.nameSpan : site,
        message: `Another thread starts to use this object ${unbuilt}. Start it from a method that is called after \`new\`.`,
        covers: [site],
      });
    }
  },
};
