import path from 'node:path';
import { expect, it } from 'vitest';
import { readCases } from '../../../bench/authoring/cases.mjs';
import { measure, succeeds } from '../../../bench/authoring/measure.mjs';
import { newTestFor } from '../../../server/cli/new';

/** Each kind of defect, each kind of proof, and each way of setting one up. The benchmark has the rest. */
const CHOSEN = `Config Thumbnails Tracing Settings HttpSettings Session Ticket Names Stamps LogParser Serials Wallet
  Visitors Observers Usernames Stock Rooms Tags Topics ChatRooms PaymentHandler Auction Greeter Till Range Bank Warehouse
  Journal Bucket Leader Shortener Starter Meter Spooler`.split(/\s+/);

it('writes tests that fail on each flawed class, and pass on its twin both explored and under mvn test', async () => {
  const cases = ['development', 'second', 'third', 'fourth']
    .flatMap((set) => readCases(path.resolve(__dirname, `../../../bench/authoring/${set}.cases`)))
    .filter(({ name }) => CHOSEN.includes(name));
  expect(cases).toHaveLength(CHOSEN.length);

  const rows = await measure(cases, { newTestFor, ways: ['prove'], runs: 300, runsOnceFixed: 15 });

  expect(rows.filter((row) => !succeeds(row))).toEqual([]);
  // No interleaving breaks double-checked locking; all the others must fail an assertion or deadlock.
  expect(rows.filter(({ exposes }) => exposes === 'race').map(({ name }) => name)).toEqual(['Settings']);
}, 1_200_000);
