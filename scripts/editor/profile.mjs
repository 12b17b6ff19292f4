import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

const QUIET_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.editor.useModal': 'off',
  'workbench.tips.enabled': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'chat.disableAIFeatures': true,
  'extensions.ignoreRecommendations': true,
  'extensions.autoCheckUpdates': false,
  'telemetry.telemetryLevel': 'off',
  'remote.autoForwardPorts': false,
  'git.enabled': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  // Without a GPU, each frame of an animation costs the tests time.
  'editor.cursorBlinking': 'solid',
  'workbench.reduceMotion': 'on',
  'window.dialogStyle': 'custom',
  'security.workspace.trust.startupPrompt': 'never',
};

/** Counts and not time end a run, so that a loaded machine gets the same results. */
export const REPEATABLE_RUNS = {
  'interleave.explore.seed': 1,
  'interleave.explore.runs': 300,
  'interleave.explore.seconds': 200,
  'interleave.repeat.runs': 50,
  'interleave.repeat.seconds': 200,
};

/** Throw-away settings, extensions and workspaces for one editor, far from the checkout and from the user's own. */
export class Profile {
  dir = realpathSync(mkdtempSync(path.join(tmpdir(), 'interleave-editor-')));
  userData = path.join(this.dir, 'data');
  extensions = path.join(this.dir, 'extensions');

  /** @param {Record<string, unknown>} [settings] */
  constructor(settings = {}) {
    mkdirSync(path.join(this.userData, 'User'), { recursive: true });
    this.settings = { ...QUIET_SETTINGS };
    this.configure(settings);
    process.once('exit', () => this.remove());
  }

  /** @param {Record<string, unknown>} settings */
  configure(settings) {
    Object.assign(this.settings, settings);
    writeFileSync(path.join(this.userData, 'User', 'settings.json'), JSON.stringify(this.settings, null, 2));
  }

  /**
   * @param {string} key
   * @param {string} command
   */
  bindKey(key, command) {
    writeFileSync(path.join(this.userData, 'User', 'keybindings.json'), JSON.stringify([{ key, command }]));
  }

  get args() {
    return ['--user-data-dir', this.userData, '--extensions-dir', this.extensions];
  }

  remove() {
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 10 });
  }
}
