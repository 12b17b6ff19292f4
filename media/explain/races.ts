import type { Access, Race, Step } from '../../server/run/result';
import { type Cause, decisiveSteps } from './cause';
import { lockRemark } from './locking';
import { placeName } from './names';
import { code, phrase } from './phrase';
import { accessPhrase } from './wording';

export function explainRace(race: Race, steps: Step[]): Cause {
  const at = (access: Access) => (placeName(access) ? ` at ${placeName(access)}` : '');
  const sameLine = (step: Step | undefined, access: Access) => step?.file === access.file && step?.line === access.line;
  const secondAt = steps.findIndex(
    (step) =>
      step.racesWith !== undefined && sameLine(step, race.second) && sameLine(steps[step.racesWith], race.first),
  );
  const firstAt = steps[secondAt]?.racesWith;
  const [change, after] = [firstAt ?? -1, secondAt].map((index) => ({ index, thread: steps[index]?.thread ?? '' }));
  const locks = firstAt !== undefined && change && after ? lockRemark(steps, { before: after, change, after }) : '';
  const via = race.first.via ?? race.second.via;
  const risk = via
    ? 'That class is not safe for such use, even though no run failed.'
    : 'No run failed, but Java does not promise that either thread sees what the other wrote.';
  return {
    title: 'Data race',
    wording: phrase`${accessPhrase(race.first, code(race.target))}${at(race.first)} and ${accessPhrase(race.second, 'it')}${at(race.second)}, with nothing to order the two.${locks} ${risk}`,
    decisive: decisiveSteps([firstAt, 'races'], [secondAt, 'races']),
  };
}
