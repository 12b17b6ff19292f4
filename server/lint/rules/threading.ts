import type { Rule } from '../rule';
import { blockingHoldingLock } from './blocking-holding-lock';
import { countDownNotInFinally } from './count-down-not-in-finally';
import { emptySynchronized } from './empty-synchronized';
import { futureIgnored } from './future-ignored';
import { ineffectivePoolSize } from './ineffective-pool-size';
import { interruptSwallowed } from './interrupt-swallowed';
import { interruptedMisused } from './interrupted-misused';
import { latchCountMismatch } from './latch-count-mismatch';
import { lockNotReleased } from './lock-not-released';
import { lockOnGetClass } from './lock-on-get-class';
import { lockOnReassignedField } from './lock-on-reassigned-field';
import { lockOnSharedValue } from './lock-on-shared-value';
import { lockOnUnsharedObject } from './lock-on-unshared-object';
import { monitorOnConcurrentObject } from './monitor-on-concurrent-object';
import { notifyOne } from './notify-one';
import { poolTooSmallForBarrier } from './pool-too-small-for-barrier';
import { readLockUpgrade } from './read-lock-upgrade';
import { testAssertOffThread } from './test-assert-off-thread';
import { testExecutorNotClosed } from './test-executor-not-closed';
import { testSleep } from './test-sleep';
import { testUnboundedWait } from './test-unbounded-wait';
import { testUnjoinedThread } from './test-unjoined-thread';
import { threadLocalNotRemoved } from './thread-local-not-removed';
import { threadLocalNotStatic } from './thread-local-not-static';
import { threadMisuse } from './thread-misuse';
import { threadRunCalled } from './thread-run-called';
import { timeoutResultIgnored } from './timeout-result-ignored';
import { unlockWithoutLock } from './unlock-without-lock';
import { waitHoldingTwoLocks } from './wait-holding-two-locks';
import { waitNotInLoop } from './wait-not-in-loop';
import { waitNotifyWithoutMonitor } from './wait-notify-without-monitor';

/** The rules on locks, waits, threads and tests. */
export const threadingRules: Rule[] = [
  lockOnSharedValue,
  lockOnReassignedField,
  lockOnUnsharedObject,
  lockOnGetClass,
  monitorOnConcurrentObject,
  emptySynchronized,
  lockNotReleased,
  unlockWithoutLock,
  readLockUpgrade,
  blockingHoldingLock,
  waitNotInLoop,
  waitNotifyWithoutMonitor,
  waitHoldingTwoLocks,
  notifyOne,
  timeoutResultIgnored,
  threadRunCalled,
  threadMisuse,
  interruptSwallowed,
  interruptedMisused,
  ineffectivePoolSize,
  futureIgnored,
  threadLocalNotRemoved,
  threadLocalNotStatic,
  latchCountMismatch,
  poolTooSmallForBarrier,
  countDownNotInFinally,
  testAssertOffThread,
  testUnjoinedThread,
  testSleep,
  testUnboundedWait,
  testExecutorNotClosed,
];
