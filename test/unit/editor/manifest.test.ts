import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { defaults, manifest } from './manifest';

const { commands, menus, walkthroughs } = manifest.contributes;
const steps = walkthroughs.flatMap((walkthrough) => walkthrough.steps);

describe('package.json', () => {
  it('names only its own commands in menus and the walkthrough', () => {
    const named = JSON.stringify([menus, steps]).matchAll(/command(?:":"|:)(interleave\.\w+)/gi);
    const ids = [...new Set([...named].map((match) => match[1]))];
    expect(ids).toContain('interleave.explore');
    expect(commands.map(({ command }) => command)).toEqual(expect.arrayContaining(ids));
  });

  it('names only files that exist', () => {
    expect([manifest.icon, ...steps.map(({ media }) => media.markdown)].filter((file) => !existsSync(file))).toEqual(
      [],
    );
  });

  it('has each setting in the manual, with its default', () => {
    const rows = readFileSync('docs/settings.md', 'utf8').matchAll(/^\| `(interleave\.[\w.]+)` +\| `(.*?)` +\|/gm);
    expect(Object.fromEntries([...rows].map(([, name, value]) => [name, JSON.parse(value!)]))).toEqual(defaults);
  });

  it('has each command in the manual', () => {
    const manual = readFileSync('docs/editor.md', 'utf8');
    expect(commands.filter(({ command }) => !manual.includes(`\`${command}\``))).toEqual([]);
  });
});
