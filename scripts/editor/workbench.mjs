// What a user does and sees in VS Code's window. Every selector of the workbench is here.
import { PATIENCE_MS, until } from './wait.mjs';

export class Workbench {
  /** @param {import('playwright-core').Page} page */
  constructor(page) {
    this.page = page;
    page.setDefaultTimeout(PATIENCE_MS);
    this.editor = page.locator('.editor-group-container .editor-instance > .monaco-editor').first();
    this.timeline = page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  }

  /** Fills the quick input, and takes its first row once that has the `label`. */
  async #pick(/** @type {string} */ text, /** @type {string} */ label) {
    const input = this.page.locator('.quick-input-widget input');
    const row = this.page
      .locator('.quick-input-widget .monaco-list-row')
      .filter({ has: this.page.getByText(label, { exact: true }) });
    // The list is made when the text is typed, and lacks what was not yet registered or indexed by then.
    // Typing it again also stops a search for files, so each try waits longer.
    let tries = 0;
    await until(`"${label}" to be offered`, async () => {
      if (!(await input.isVisible())) await this.page.locator('.command-center-quick-pick').click({ timeout: 5000 });
      await input.fill('', { timeout: 5000 });
      await input.fill(text, { timeout: 5000 });
      await row.first().waitFor({ timeout: 5000 * ++tries });
      // A slow click may land and still time out, and would then be made twice.
      await row.first().click({ timeout: PATIENCE_MS / 4 });
      return true;
    });
  }

  /** @param {string} title as the palette shows it */
  command(title) {
    return this.#pick(`>${title}`, title);
  }

  /** @param {string} name */
  async chooseTheme(name) {
    await this.command('Preferences: Color Theme');
    await this.page.locator('.quick-input-widget input[placeholder*="Color Theme"]').waitFor();
    await this.#pick(name, name);
  }

  /**
   * Closes every editor and notification, and opens one file.
   * @param {string} name
   */
  async startWith(name) {
    await this.command('Notifications: Clear All Notifications');
    await this.command('View: Close All Editors');
    await this.open(name);
  }

  /** @param {string} name */
  async open(name) {
    await this.#pick(name, name);
    await this.showing(name);
  }

  /** @param {string} name */
  showing(name) {
    return this.editor.and(this.page.locator(`[data-uri$="/${name}"]`)).waitFor();
  }

  /** @param {string} text on the line; the editor draws its spaces as no-break spaces */
  line(text) {
    const pattern = text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll(' ', '\\s');
    return this.editor.locator('.view-line', { hasText: new RegExp(pattern) }).first();
  }

  /**
   * @param {number} line
   * @param {number} [column]
   */
  async goTo(line, column = 1) {
    await this.editor.locator('.view-line').first().click();
    await this.page.keyboard.press('Control+G');
    await this.page.locator('.quick-input-widget input').fill(`:${line}:${column}`);
    await this.page.locator('.quick-input-widget .monaco-list-row', { hasText: `line ${line}` }).click();
    await this.cursorOn(line);
  }

  /** @param {number} line */
  cursorOn(line) {
    return this.editor.locator('.active-line-number', { hasText: new RegExp(`^${line}$`) }).waitFor();
  }

  /**
   * The first is the class's lens, and those of its methods follow.
   * @param {string | RegExp} title
   */
  lenses(title) {
    return this.editor.locator('.codelens-decoration a', { hasText: title });
  }

  /**
   * @param {string} title
   * @param {number} [row] 0 for the class, 1 for its first test
   */
  async clickLens(title, row = 1) {
    const rows = this.editor.locator('.codelens-decoration');
    const link = await until(`the lens "${title}"`, async () => {
      // The page's order of lenses need not be the file's.
      const tops = await rows.evaluateAll((all) => all.map((each) => each.getBoundingClientRect().top));
      const index = tops.indexOf(tops.filter((top) => top > 0).sort((a, b) => a - b)[row] ?? NaN);
      // A file that is opened again first shows its old lenses, as text that is no link.
      const found = rows.nth(index).getByText(title, { exact: true }).and(this.page.locator('a'));
      return index >= 0 && (await found.isVisible()) && found;
    });
    await link.click();
  }

  /** @param {string | RegExp} title of a code action at the cursor */
  async codeAction(title) {
    const action = this.page.locator('.action-widget .monaco-list-row.action', { hasText: title }).first();
    await until(`the action ${title}`, async () => {
      await this.page.keyboard.press('Escape');
      await this.page.keyboard.press('ControlOrMeta+Period');
      await action.waitFor({ timeout: 5000 });
      return true;
    });
    // The menu ignores the mouse until it has moved.
    await action.hover({ force: true });
    await action.click();
  }

  /** @param {string} label of a row in the Testing view */
  #testRow(label) {
    return this.page.locator(`.test-explorer .monaco-list-row[aria-label^="${label} ("]`);
  }

  /**
   * @param {string} label
   * @param {string} state
   */
  testInState(label, state) {
    return this.#testRow(label).and(this.page.locator(`[aria-label*="(${state})"]`));
  }

  /**
   * @param {string} label
   * @param {string} action
   */
  testAction(label, action) {
    return this.#testRow(label).locator(`.action-label[aria-label^="${action}"]`);
  }

  /**
   * Unfolds the tree until it has the row.
   * @param {string} label
   * @param {string} action
   */
  async actOnTest(label, action) {
    const folded = this.page.locator('.test-explorer .monaco-list-row[aria-level="1"][aria-expanded="false"]');
    await until(`${action} on ${label}`, async () => {
      if ((await folded.count()) > 0) await folded.first().locator('.monaco-tl-twistie').click({ timeout: 5000 });
      await this.#testRow(label).hover({ timeout: 5000 });
      return this.testAction(label, action).isVisible();
    });
    await this.testAction(label, action).click();
  }

  /** @param {string | RegExp} text */
  notification(text) {
    return this.page.locator('.notifications-toasts .notification-list-item', { hasText: text });
  }

  /** The texts that stand after the ends of lines. They are CSS content, and no part of the page's text. */
  marks() {
    return this.editor
      .locator('.view-line span[class*="TextEditorDecorationType"]')
      .evaluateAll((spans) =>
        spans.map((span) => globalThis.getComputedStyle(span, '::after').content).filter((text) => text !== 'none'),
      );
  }
}
