// Retakes docs/images/ from the packaged extension. Usage: node scripts/editor/screenshots.mjs [--all FOLDER]
// `--all` puts every scene, in every theme, into FOLDER instead.
import { cpSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../commands.mjs';
import { Profile, REPEATABLE_RUNS } from './profile.mjs';
import { packagedExtension } from './tools.mjs';
import { until } from './wait.mjs';
import { openWindow } from './window.mjs';
import { Workbench } from './workbench.mjs';

const THEMES = {
  dark: { name: 'Dark Modern', css: 'vs-dark' },
  light: { name: 'Light Modern', css: 'vs' },
  contrast: { name: 'Default High Contrast', css: 'hc-black' },
};

/** @typedef {{ docs: keyof typeof THEMES, arrange(ui: Workbench): Promise<void> }} Scene */

/**
 * @param {Workbench} ui
 * @param {string} test
 * @param {string} lens
 */
async function run(ui, test, lens) {
  await ui.startWith(test);
  await ui.clickLens(lens);
  await ui.lenses('Show').first().waitFor();
}

/**
 * Shows the last decisive step's source below the test.
 * @param {Workbench} ui
 */
async function followLastDecisiveStep(ui) {
  await ui.timeline.locator('.step.decisive').last().click();
  await until('the marks', async () => (await ui.marks()).length > 0);
}

/** @param {string} test */
const explored = (test) => async (/** @type {Workbench} */ ui) => {
  await run(ui, test, 'Explore Interleavings');
  await followLastDecisiveStep(ui);
};

/** @type {Record<string, Scene>} */
const SCENES = {
  timeline: { docs: 'dark', arrange: explored('CounterTest.java') },
  deadlock: { docs: 'light', arrange: explored('AccountTest.java') },
  race: { docs: 'dark', arrange: explored('DownloadTest.java') },
  repeat: {
    docs: 'light',
    async arrange(ui) {
      await run(ui, 'SettingsTest.java', 'Repeat');
      await ui.timeline.locator('.stress').first().waitFor();
    },
  },
  warning: {
    docs: 'dark',
    async arrange(ui) {
      await ui.startWith('Settings.java');
      await ui.editor.locator('.squiggly-warning').first().hover({ force: true });
      await ui.page.locator('.monaco-hover', { hasText: 'lazy-init' }).waitFor();
    },
  },
};

const { values } = parseArgs({ options: { all: { type: 'string' } } });
const folder = values.all ?? path.join(root, 'docs', 'images');
const profile = new Profile({
  ...REPEATABLE_RUNS,
  'interleave.repeat.runs': 1000,
  'breadcrumbs.enabled': false,
  'editor.stickyScroll.enabled': false,
  'workbench.activityBar.location': 'hidden',
  'workbench.layoutControl.enabled': false,
  'window.title': '${rootName}',
  'interleave.repeat.noise': true,
  'interleave.repeat.freshStatics': true,
});
const workspace = path.join(profile.dir, 'basics');
cpSync(path.join(root, 'examples', 'basics'), workspace, { recursive: true });
mkdirSync(folder, { recursive: true });

const viewport = { width: 1440, height: 860 };
const window = await openWindow({ profile, vsix: packagedExtension(), workspace, viewport, scale: 1.5 });
try {
  const ui = new Workbench(window.page);
  await ui.open('Counter.java');
  await ui.command('View: Close Primary Side Bar');
  for (const [name, scene] of Object.entries(SCENES)) {
    await scene.arrange(ui);
    for (const [key, theme] of Object.entries(THEMES).filter(([each]) => values.all ?? each === scene.docs)) {
      profile.configure({ 'workbench.colorTheme': theme.name });
      await ui.page.locator(`.monaco-workbench.${theme.css}`).waitFor();
      // Nothing tells when the webview and the syntax colours have caught up.
      await ui.page.waitForTimeout(2500);
      const file = path.join(folder, values.all ? `${name}-${key}.png` : `${name}.png`);
      await ui.page.screenshot({ path: file });
      console.log(file);
    }
  }
} finally {
  await window.stop();
  profile.remove();
}
