import manifest from '../../../package.json';

export { manifest };

/** Each setting's default, by its full name. */
export const defaults: Record<string, unknown> = Object.fromEntries(
  manifest.contributes.configuration
    .flatMap(({ properties }) => Object.entries(properties))
    .map(([name, setting]) => [name, setting.default]),
);
