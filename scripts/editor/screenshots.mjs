// Retakes docs/images/ from the packaged extension. Usage: node scripts/editor/screenshots.mjs [--all FOLDER]
// `--all` also puts every scene, in both themes, into FOLDER.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../commands.mjs';
import { Profile, REPEATABLE_RUNS } from './profile.mjs';
import { packagedExtension } from './tools.mjs';
import { until } from './wait.mjs';
import { openWindow } from './window.mjs';
import { Workbench } from './workbench.mjs';

const DARK = 'Dark Modern';
const LIGHT = 'Light Modern';

/**
 * @typedef {object} Scene
 * @property {string} [inDocs] the theme that the docs show it in, if they do
 * @property {(ui: Workbench) => Promise<void>} arrange
 */

/**
 * Shows the test below its subject, with the threads marked at the last decisive step that has the `text`.
 * @param {string} subject
 * @param {string} text
 */
const explored = (subject, text) => async (/** @type {Workbench} */ ui) => {
  const step = ui.timeline.locator('.step.decisive', { hasText: text }).last();
  await ui.startWith(`${subject}Test.java`);
  await ui.clickLens('Explore Interleavings');
  await step.waitFor();
  await ui.lenses('Show').first().waitFor();
  await ui.command('View: New Editor Group Above');
  await ui.open(`${subject}.java`);
  await step.click();
  await until('the marks', async () => (await ui.marks()).length > 0);
};

/** @type {Record<string, Scene>} */
const SCENES = {
  timeline: { inDocs: DARK, arrange: explored('Settings', 'write') },
  deadlock: { inDocs: LIGHT, arrange: explored('Account', 'holds') },
  repeat: {
    inDocs: DARK,
    async arrange(ui) {
      await ui.startWith('SettingsTest.java');
      await ui.clickLens('Repeat');
      await ui.timeline.locator('.stress').first().waitFor();
      await ui.lenses(/ runs/).first().waitFor();
    },
  },
  'lost-update': { arrange: explored('Counter', 'write') },
  race: { arrange: explored('Download', 'write') },
};

const { all } = parseArgs({ options: { all: { type: 'string' } } }).values;
const profile = new Profile({
  ...REPEATABLE_RUNS,
  'interleave.repeat.runs': 1000,
  'interleave.repeat.noise': true,
  'interleave.repeat.freshStatics': true,
  'breadcrumbs.enabled': false,
  'editor.fontSize': 13,
  'editor.occurrencesHighlight': 'off',
  'editor.stickyScroll.enabled': false,
  'workbench.activityBar.location': 'hidden',
  'workbench.colorTheme': DARK,
  'workbench.layoutControl.enabled': false,
  'workbench.statusBar.visible': false,
  'window.title': '${rootName}',
});
const workspace = path.join(profile.dir, 'basics');
cpSync(path.join(root, 'examples', 'basics'), workspace, { recursive: true });

/**
 * @param {string} folder
 * @param {string} name
 * @param {Buffer} picture
 */
function save(folder, name, picture) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, `${name}.png`), picture);
  console.log(path.join(folder, `${name}.png`));
}

const viewport = { width: 1440, height: 860 };
const window = await openWindow({ profile, vsix: packagedExtension(), workspace, viewport, scale: 1.5 });
try {
  const ui = new Workbench(window.page);
  await ui.open('Counter.java');
  await ui.command('View: Close Primary Side Bar');
  let current = DARK;
  for (const [name, { inDocs, arrange }] of Object.entries(SCENES).filter(([, scene]) => all ?? scene.inDocs)) {
    await arrange(ui);
    for (const theme of (current === DARK ? [DARK, LIGHT] : [LIGHT, DARK]).filter((each) => all ?? each === inDocs)) {
      if (theme !== current) await ui.chooseTheme(theme);
      current = theme;
      await ui.timeline.locator(theme === DARK ? 'body.vscode-dark' : 'body.vscode-light').waitFor();
      await ui.page.mouse.move(0, 0);
      // Nothing tells when the syntax colours have caught up.
      await ui.page.waitForTimeout(2500);
      const picture = await ui.page.screenshot();
      if (theme === inDocs) save(path.join(root, 'docs', 'images'), name, picture);
      if (all) save(all, `${name}-${theme === DARK ? 'dark' : 'light'}`, picture);
    }
  }
} finally {
  await window.stop();
}
