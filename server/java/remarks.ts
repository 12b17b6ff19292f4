// What the author says in comments, where the code alone does not show it.
import type { Method, TypeDecl, Variable } from './ast';
import type { JavaFile } from './file';
import { annotation } from './tree';

const ONE_THREAD =
  /\b(not (be |designed to be |intended to be |guaranteed to be )?(thread[- ]?safe|synchronized|safe for (use by )?(concurrent|multi))|non-thread-?safe|(used|accessed) (only )?(by|from) (a single|one) thread|single[- ](consumer|writer))/i;
const CALLER_LOCKS =
  /\b(callers? (must|should|has to|needs to|is expected to) (\w+ ){0,3}?(hold|synchroniz|lock|own)|(called|call|invoked) (only )?(while|when|with|under|from|within|inside) (\S+ ){0,4}?(hold|held|lock|synchroniz)|(lock|monitor) (must be|is|should be) (already )?held|must (hold|be synchronized|be holding)|assumes? (\S+ ){0,5}?(held|lock|synchroniz)|assert \S*(isHeldBy|holdsLock)|external(ly)? synchroniz|synchroniz\w+ externally|guarded by|already (has|holds|owns) (a|the) (\w+ )?(lock|monitor))/i;
const RACE_ACCEPTED =
  /\b(benign|harmless|idempotent|single[- ]check|best[- ]effort|not volatile on purpose|accept the race|single[- ]threaded so|(race|racy|racing|non-volatile|stale)\b[^.;]{0,60}\b(ok|okay|fine|acceptable|not a problem|(doesn't|does not) matter)|(no need|not need(ed)?|n't need|not necessary|unnecessary) (for|to)( be)? (synchroniz|sync\b|lock|volatile|atomic)|no (synchronization|locking|lock) (is )?(needed|required|necessary)|(don't|do not) (care|mind)|good enough|(safety|sync\w*|CAS|atomicity)\b[^.;]{0,40}\b(n't|not) (really )?matter|single[- ]writer|(only|just) (by |from )?(one|a single) thread|only the [\w-]+ thread)/i;
/** Other linters' names for these defects. Whoever silenced one of them has looked at the race. */
const SILENCED_ELSEWHERE =
  /Suppress(FB)?Warnings\s*\([^)]*(NonAtomic|NonFinalField|GuardedBy|FieldAccessedSynchronized|DoubleChecked|NonThreadSafe|\b(VO|IS2?|LI|DC|AT|ML|UG)_[A-Z])/;
const FOR_TESTS =
  /\b((only|just|used|visible|exposed|method) (\w+ )?(for|by|in) (the )?(unit |j?unit-)?test|for (unit )?test(s|ing)( purposes?)? only|testing API)/i;

/** Whether the type's documentation says that one thread uses each object. */
export function isSaidToBeConfined(java: JavaFile, type: TypeDecl): boolean {
  return java.declares(type) && ONE_THREAD.test(prose(commentBefore(java, type.start)));
}

export function isSaidToRunUnderLock(java: JavaFile, method: Method): boolean {
  return (
    /[a-z](Locked|UnderLock|WithLockHeld)$/.test(method.name.replace(/^is\w*/, '')) ||
    CALLER_LOCKS.test(remarksOn(java, method))
  );
}

export function isRaceSaidToBeHarmless(java: JavaFile, member: Method | Variable): boolean {
  const remarks = remarksOn(java, member);
  const marks = java.declares(member) ? member.annotations.map((each) => java.source(each)).join() : '';
  return RACE_ACCEPTED.test(remarks) || SILENCED_ELSEWHERE.test(remarks + marks);
}

export function isSaidToBeForTests(java: JavaFile, method: Method): boolean {
  return (
    [method, method.owner].some((each) => annotation(each, 'VisibleForTesting', 'TestOnly', 'OnlyForTest')) ||
    /ForTest(s|ing)?$/.test(method.name) ||
    (java.declares(method) && FOR_TESTS.test(prose(commentBefore(java, method.start))))
  );
}

/** The comments before a member, inside it, and at the end of its last line. */
function remarksOn(java: JavaFile, member: Method | Variable): string {
  if (!java.declares(member) || (member.kind === 'method' && member.form === 'initializer')) return '';
  const { start, end } = member.parent?.kind === 'declaration' ? member.parent : member;
  const restOfLine = /^[ \t]*\/\/.*/.exec(java.text.slice(end, end + 200))?.[0] ?? '';
  const inside = (java.text.slice(start, end) + restOfLine).match(/\/\/.*|\/\*[^]*?\*\//g) ?? [];
  return prose([commentBefore(java, start), ...inside].join(' '));
}

function commentBefore({ text }: JavaFile, offset: number): string {
  let end = offset;
  while (end > 0 && /\s/.test(text.charAt(end - 1))) end--;
  if (text.endsWith('*/', end)) return text.slice(text.lastIndexOf('/*', end - 3), end);
  const lines = text.slice(Math.max(0, end - 1000), end).split(/\r\n?|\n/);
  return lines.slice(lines.findLastIndex((line) => !line.trimStart().startsWith('//')) + 1).join(' ');
}

function prose(comment: string): string {
  return comment.replace(/<\/?\w+>|\{@\w+|[{}]/g, '').replace(/[\s*/]+/g, ' ');
}
