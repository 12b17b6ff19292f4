import type { TypeDecl } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { enclosingType, has } from '../../java/tree';
import { replace } from '../edits';
import type { Rule } from '../rule';
import { originOf } from '../support/origins';

export const lockOnGetClass: Rule = {
  id: 'lock-on-get-class',
  severity: 'warning',
  summary: 'The monitor is `getClass()` in a class that can be extended.',
  supersedes: ['static-guarded-by-instance-lock', 'shared-mutable-static'],
  check(java, report) {
    for (const block of java.all('synchronized')) {
      const call = originOf(java, block.monitor);
      if (call.kind !== 'call' || call.name !== 'getClass' || call.args.length > 0) continue;
      const type = call.receiver
        ? call.receiver.kind === 'this' && java.values.typeOfThis(call.receiver)
        : enclosingType(call);
      if (!type || !canBeExtended(java, type)) continue;
      report({
        at: block.monitor,
        covers: [block],
        message: `In a subclass of ${type.name}, \`getClass()\` is another object, so its objects take another lock. Lock on \`${type.name}.class\`.`,
        fixes: [{ title: `Lock on ${type.name}.class`, edits: [replace(block.monitor, `${type.name}.class`)] }],
      });
    }
  },
};

function canBeExtended(java: JavaFile, type: TypeDecl): boolean {
  if (java.all('type').some((other) => other !== type && java.types.isSubtype(other, type))) return true;
  const constructors = type.methods.filter(({ form }) => form === 'constructor');
  const isClosed =
    has(type, 'final') ||
    has(type, 'private') ||
    !!type.code ||
    (constructors.length > 0 && constructors.every((each) => has(each, 'private')));
  return (type.form === 'class' || type.form === 'interface') && !isClosed;
}
