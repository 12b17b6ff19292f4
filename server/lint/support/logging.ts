// Calls that only write a log or a line on the console.
import type { Call, Node } from '../../java/ast';
import { ancestorsInCode } from '../../java/tree';

export function isLogCall(node: Node): boolean {
  return node.kind === 'call' && /^(trace|debug|info|warn|warning|error|fine|finer|finest)f?$/.test(node.name);
}

const LOGGING =
  /^(trace|debug|info|warn|warning|error|severe|fine|finer|finest|log|is\w+Enabled|isLoggable|print|println|printf)$/;

export function isLogging(call: Call): boolean {
  return LOGGING.test(call.name) && call.receiver !== undefined;
}

/** Whether the value goes straight into a log, or to the error stream. */
export function isOnlyLogged(node: Node): boolean {
  const isToErrorStream = (outer: Node) =>
    outer.kind === 'call' && outer.receiver?.kind === 'field-access' && outer.receiver.name === 'err';
  return ancestorsInCode(node).some((outer) => isLogCall(outer) || isToErrorStream(outer));
}
