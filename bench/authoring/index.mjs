// `npm run bench -- authoring [SET...] [--runs N] [--way prove|pairs] [--only CLASS,...] [--framework NAME]` scores the
// tests that are generated for each set of cases in this folder.
import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { importSource } from '../support/interleave.mjs';
import { FRAMEWORKS, readCases } from './cases.mjs';
import { measure, succeeds } from './measure.mjs';

const COMMANDS = { prove: 'interleave new FILE --rule ID', pairs: 'interleave new FILE' };
const sets = readdirSync(new URL('.', import.meta.url)).flatMap((name) => /^(.*)\.cases$/.exec(name)?.[1] ?? []);
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '60' },
    way: { type: 'string' },
    only: { type: 'string' },
    framework: { type: 'string', default: 'jupiter' },
  },
});
const ways = /** @type {const} */ (['prove', 'pairs']).filter((way) => way === (values.way ?? way));
const framework = /** @type {import('./cases.mjs').Framework} */ (values.framework);
if (ways.length === 0 || !Object.hasOwn(FRAMEWORKS, framework) || !positionals.every((set) => sets.includes(set))) {
  console.error(
    `The ways are prove and pairs, the frameworks are ${Object.keys(FRAMEWORKS).join(', ')}, and the sets are ${sets.join(', ')}.`,
  );
  process.exit(2);
}
const { newTestFor } = await importSource('server/cli/new.ts');

for (const set of positionals.length > 0 ? positionals : sets) {
  const cases = readCases(new URL(`${set}.cases`, import.meta.url)).filter(
    ({ name }) => values.only?.split(',').includes(name) ?? true,
  );
  if (cases.length === 0) continue;
  const all = await measure(cases, { newTestFor, ways, runs: Number(values.runs), framework });
  for (const way of ways) {
    const rows = all.filter((row) => row.way === way);
    const good = rows.filter(succeeds);
    const byRace = good.filter(({ exposes }) => exposes === 'race').map(({ name }) => name);
    console.log(
      `\n${set}, ${COMMANDS[way]}: ${good.length} of ${rows.length} compile, expose the defect and pass once it is fixed`,
    );
    console.log(`  by a data race alone: ${byRace.length} (${byRace.join(', ')})`);
    console.log(`  failing on a fixed class: ${rows.filter(({ falseAlarm }) => falseAlarm).length}`);
    const skipping = rows.filter(({ skips }) => skips).map(({ name }) => name);
    console.log(
      `  with a test that skips itself, its arguments being refused: ${skipping.length} (${skipping.join(', ')})`,
    );
    for (const row of rows.filter((row) => !succeeds(row))) {
      console.log(`  ${row.name}: ${row.problem ?? row.falseAlarm ?? 'passes on the flawed class'}`);
    }
  }
}
