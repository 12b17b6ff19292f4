// `node bench/authoring/index.mjs [SET...]` scores the generated tests on each set of cases in this folder.
import { readdirSync } from 'node:fs';
import { readCases } from './cases.mjs';
import { measure, succeeds } from './measure.mjs';

const WAYS = { prove: 'interleave new FILE --rule ID', pairs: 'interleave new FILE' };
const sets = readdirSync(new URL('.', import.meta.url)).flatMap((name) => /^(.*)\.cases$/.exec(name)?.[1] ?? []);

for (const set of process.argv.length > 2 ? process.argv.slice(2) : sets) {
  const all = measure(readCases(new URL(`${set}.cases`, import.meta.url)), { runs: 300 });
  for (const [way, command] of Object.entries(WAYS)) {
    const rows = all.filter((row) => row.way === way);
    const good = rows.filter(succeeds);
    const byRace = good.filter(({ exposes }) => exposes === 'race').map(({ name }) => name);
    console.log(
      `\n${set}, ${command}: ${good.length} of ${rows.length} compile, expose the defect and pass once it is fixed`,
    );
    console.log(`  by a data race alone: ${byRace.length} (${byRace.join(', ')})`);
    console.log(`  failing on a fixed class: ${rows.filter(({ falseAlarm }) => falseAlarm).length}`);
    for (const row of rows.filter((row) => !succeeds(row))) {
      console.log(`  ${row.name}: ${row.problem ?? row.falseAlarm ?? 'passes on the flawed class'}`);
    }
  }
}
