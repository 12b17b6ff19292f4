import path from 'node:path';
import { expect, it } from 'vitest';
import { readCases } from '../../../bench/authoring/cases.mjs';
import { measure, succeeds } from '../../../bench/authoring/measure.mjs';
import { newTestFor } from '../../../server/cli/new';

/** Takes the names of classes, by set. */
function casesOf(chosen: Record<string, string>) {
  return Object.entries(chosen).flatMap(([set, list]) => {
    const names = list.split(/\s+/);
    const all = readCases(path.resolve(__dirname, `../../../bench/authoring/${set}.cases`));
    const cases = all.filter(({ name }) => names.includes(name));
    expect(cases).toHaveLength(names.length);
    return cases;
  });
}

const options = { newTestFor, ways: ['prove' as const], runs: 300, runsOnceFixed: 15 };

it('writes tests that fail on each flawed class, and pass on its twin both explored and under mvn test', async () => {
  // Each kind of defect, each kind of proof, and each way of setting one up. The benchmark has the rest.
  const cases = casesOf({
    development:
      'Bank Config Greeter Meter Names Range Rooms Serials Session Settings Stamps Stock Tags Till Usernames Visitors',
    second: 'ChatRooms LogParser PaymentHandler Warehouse',
    third: 'Auction Bucket HttpSettings Journal Thumbnails Topics Tracing',
    fourth: 'Leader Shortener Spooler',
    fifth: 'LendingDesk',
    shapes: 'Cooldown Failures Stage',
  });

  const rows = await measure(cases, options);

  expect(rows.filter((row) => !succeeds(row))).toEqual([]);
  // No interleaving breaks double-checked locking; all the others must fail an assertion or deadlock.
  expect(rows.filter(({ exposes }) => exposes === 'race').map(({ name }) => name)).toEqual(['Settings']);
}, 1_200_000);

it.each(['junit4', 'testng'] as const)(
  'writes them for %s too, where a test whose arguments are refused skips itself',
  async (framework) => {
    const cases = casesOf({ development: 'Config Ticket Wallet', shapes: 'Vouchers' });

    const rows = await measure(cases, { ...options, framework });

    expect(
      rows.map(({ name, exposes, skips, problem, falseAlarm }) => [
        name,
        problem ?? falseAlarm ?? exposes ?? skips?.length,
      ]),
    ).toEqual([
      ['Config', 'failure'],
      ['Ticket', 'failure'],
      ['Wallet', 'failure'],
      ['Vouchers', 1],
    ]);
  },
  600_000,
);
