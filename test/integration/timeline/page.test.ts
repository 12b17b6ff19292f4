// The built page in a real browser: as the HTML report, and as the panel with a stand-in for VS Code's webview API.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import type { HostMessage, ViewMessage } from '../../../media/messages';
import { launchBrowser } from '../../../scripts/editor/codeServer.mjs';
import { renderReport } from '../../../server/run/htmlReport';
import type { TestResult } from '../../../server/run/result';
import { explored, repeated } from '../../fixtures/timeline/recorded';
import * as results from '../../fixtures/timeline/results';

const axeSource = readFileSync(createRequire(__filename).resolve('axe-core/axe.min.js'), 'utf8');
let browser: Browser;
let folder: string;
let page: Page;
let problems: string[];

beforeAll(async () => {
  folder = mkdtempSync(path.join(tmpdir(), 'timeline é '));
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true, force: true });
});

afterEach(async () => {
  await page.context().close();
  expect(problems).toEqual([]);
});

async function newPage(tests: TestResult[], options: BrowserContextOptions = {}): Promise<string> {
  const file = path.join(folder, 'report.html');
  writeFileSync(file, renderReport({ version: 1, tests }));
  const context = await browser.newContext({ viewport: { width: 560, height: 900 }, ...options });
  page = await context.newPage();
  problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  return pathToFileURL(file).href;
}

async function openReport(tests: TestResult[], options?: BrowserContextOptions) {
  const url = await newPage(tests, options);
  await page.goto(url);
}

/** Answers each `ready` with the test, as the extension does. */
async function openPanel(test: TestResult) {
  const url = await newPage([]);
  await page.addInitScript(
    (json) => {
      const sent: unknown[] = [];
      const acquireVsCodeApi = () => ({
        postMessage(message: { type: string }) {
          sent.push(message);
          if (message.type === 'ready') postMessage({ type: 'show', result: JSON.parse(json) }, '*');
        },
        getState: () => JSON.parse(sessionStorage.getItem('panel') ?? 'null'),
        setState: (state: unknown) => sessionStorage.setItem('panel', JSON.stringify(state)),
      });
      Object.assign(window, { sent, acquireVsCodeApi });
    },
    JSON.stringify({ version: 1, tests: [test] }),
  );
  await page.goto(url);
  await page.locator('article').waitFor();
}

const sent = () => page.evaluate('sent.splice(0)') as Promise<ViewMessage[]>;
const send = (message: HostMessage) =>
  page.evaluate((data) => dispatchEvent(new MessageEvent('message', { data })), message);
const texts = (selector: string) => page.locator(selector).allTextContents();
const selectedLabel = () => page.locator('.step[aria-selected=true]').getAttribute('aria-label');
const box = async (selector: string) => (await page.locator(selector).first().boundingBox())!;

async function press(...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

async function isUncovered(selector: string): Promise<boolean> {
  return page.locator(selector).evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });
}

describe('the panel', () => {
  it('opens with the cause, and draws each step in the column of its thread', async () => {
    await openPanel(results.lostUpdate);
    expect(await texts('.cause p')).toEqual([
      expect.stringMatching(/^Thread-0 read count = 0 before Thread-1 wrote 1/),
    ]);
    expect(await texts('.thread-head')).toEqual(['main', 'Thread-0', 'Thread-1']);
    expect(await texts('.step.decisive .number')).toEqual(['3', '4', '5', '6', '10']);
    const [head, dot] = [await box('.thread-head:last-child'), await box('#step-4 .dot')];
    expect(dot.x - head.x).toBeGreaterThanOrEqual(0);
    expect(dot.x - head.x).toBeLessThan(10);
    const [link, first] = [await box('.rails .race'), await box('#step-2 .dot')];
    expect(Math.abs(link.y - (first.y + 5))).toBeLessThan(4);
    expect(Math.abs(link.y + link.height - (dot.y + 5))).toBeLessThan(4);
  });

  it('asks the editor to follow a click and the arrow keys', async () => {
    await openPanel(results.lostUpdate);
    expect(await sent()).toEqual([{ type: 'ready' }]);
    await page.click('#step-2');
    expect(await sent()).toMatchObject([
      { type: 'select', marks: [{ thread: 'main' }, { thread: 'Thread-0', label: 'read count = 0', current: true }] },
      { type: 'open', path: '/project/Shop.java', line: 5, focus: false },
    ]);
    await press('ArrowDown', 'Enter', 'Escape');
    expect(await sent()).toMatchObject([
      { type: 'select', marks: [{}, { current: false }, { thread: 'Thread-1', current: true }] },
      { type: 'open', line: 5, focus: true },
      { type: 'select', marks: [] },
    ]);
  });

  it('asks for a replay and for a copy', async () => {
    await openPanel(results.lostUpdate);
    const replay = page.getByRole('button', { name: 'Replay' });
    await replay.click();
    await page.getByRole('button', { name: 'Copy as Markdown' }).click();
    expect((await sent()).slice(1)).toEqual([
      { type: 'replay', testId: 'shop.CounterTest#increments', file: '/out/sells.replay.json' },
      { type: 'copy', text: expect.stringContaining('**Lost update.**') },
    ]);
    await send({ type: 'replaying', active: true });
    expect(await replay.isDisabled()).toBe(true);
    await send({
      type: 'show',
      result: { version: 1, tests: [{ ...results.lostUpdate, replayed: { status: 'reproduced' } }] },
    });
    expect(await replay.isDisabled()).toBe(false);
    expect(await texts('.notice')).toEqual([expect.stringContaining('failed in the same way')]);
  });

  it('unfolds calls, and keeps that, the filters and the selection over a reload, but not for a new result', async () => {
    await openPanel(results.sharedList);
    await page.getByText('All threads').click();
    await page.getByRole('checkbox', { name: 'main' }).uncheck();
    await press('Escape');
    await page.click('#step-1 .twisty');
    await press('ArrowRight', 'ArrowDown');
    const shown = [
      'call ArrayList.add',
      'call ArrayList.add → true',
      'read size = 0',
      'write size = 1',
      'resume ArrayList.add → true',
    ];
    expect(await texts('.step .what')).toEqual(shown);
    await page.reload();
    expect(await selectedLabel()).toContain('Within step 2, Thread-1: write size = 1');
    expect(await texts('.step .what')).toEqual(shown);
    await press('ArrowUp', 'ArrowLeft', 'ArrowLeft');
    expect(await page.locator('.step').count()).toBe(3);
    await send({ type: 'show', result: { version: 1, tests: [{ ...results.sharedList, millis: 99 }] } });
    expect(await page.locator('.step').count()).toBe(4);
  });
});

describe('the report', () => {
  it('filters by variable and by key steps, and reaches a racing step that a filter hides', async () => {
    await openReport([results.lostUpdate]);
    await page.getByRole('combobox', { name: 'Variable' }).selectOption('Counter.count');
    expect(await texts('.step .number')).toEqual(['3', '4', '5', '6', '9']);
    await page.getByLabel('Key steps only').check();
    expect(await texts('.filters .tally')).toEqual(['4 of 10 steps']);
    expect(await texts('.thread-head')).toEqual(['Thread-0', 'Thread-1']);
    await page.getByText('All threads').click();
    await page.getByRole('checkbox', { name: 'Thread-1' }).uncheck();
    await press('Escape');
    await page.click('#step-2');
    await page.getByRole('button', { name: 'Races with step 5' }).click();
    expect(await selectedLabel()).toMatch(/^Step 5, Thread-1: write count = 1, key step: lost, races with step 3/);
  });

  it('draws a deadlock as a ring, with its locks as held spans', async () => {
    await openReport([results.deadlock]);
    expect((await page.locator('.cycle').innerText()).replace(/\s*(Shop.java:13)?\n/g, ' ').replace(/ +/g, ' ')).toBe(
      'Thread-0 waits for Account#2 held by Thread-1 waits for Account#1 held by Thread-0',
    );
    const directions = await page.locator('.arrow').evaluateAll((arrows) => arrows.map((arrow) => arrow.classList[1]));
    expect(directions).toEqual(['right', 'down', 'left', 'up']);
    expect(await page.locator('.rails .held').count()).toBe(2);
  });

  it('lists failures first, and shows stress and sweep results', async () => {
    await openReport([results.cleanStress, results.stress, results.sweep]);
    expect(await texts('.test-entry .name')).toEqual(['repeated', 'swept', 'clean']);
    expect(await texts('.tile dd')).toEqual(['3.7%', '37', '1,000']);
    expect(await texts('.group .facts strong')).toEqual(['36 runs', '1 run']);
    expect(await page.locator('.group .cycle .node').count()).toBe(4);
    await expect.poll(() => page.locator('.chart .bar').count()).toBe(13);
    await page.getByRole('button', { name: 'swept' }).click();
    await expect.poll(() => texts('.series.failures .value')).toEqual(['0%', '1.2%', '4.4%', '9.2%']);
    await page.getByRole('button', { name: 'clean' }).click();
    await page.reload();
    expect(await texts('.meaning')).toEqual([expect.stringContaining('rules out failure rates above 0.3%')]);
  });

  it('draws every real result, with its key steps, its races joined and its deadlock as a ring', async () => {
    await openReport(explored, { viewport: { width: 900, height: 900 } });
    const drawn = await page.evaluate(() =>
      [...document.querySelectorAll<HTMLElement>('.test-entry')].map((entry) => {
        entry.click();
        const has = (selector: string) => document.querySelector(selector) !== null;
        const fits = document.documentElement.scrollWidth <= innerWidth;
        return { id: entry.title, fits, key: has('.step.decisive'), race: has('.rails .race'), ring: has('.cycle') };
      }),
    );
    for (const { id, verdict, failure } of explored) {
      const expected = { id, fits: true, key: true, ring: !!failure?.cycle, ...(verdict === 'racy' && { race: true }) };
      expect(drawn.find((test) => test.id === id)).toMatchObject(expected);
    }
  });

  it('copies Markdown to the clipboard', async () => {
    await openReport([results.lostUpdate], { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.getByRole('button', { name: 'Copy as Markdown' }).click();
    await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toContain('**Lost update.**');
  });

  it('shows hostile names as text, and lets no other script run', async () => {
    const hostile = '</script><script>window.hacked=1</script><!--<img src=x onerror="window.hacked=1">';
    const names = /Thread-0|Account#1|Shop\.java|paysBothWays|balance/g;
    const test = JSON.parse(JSON.stringify(results.deadlock).replace(names, JSON.stringify(hostile).slice(1, -1)));
    await openReport([{ ...test, output: hostile, notes: [hostile] }]);
    expect(await texts('.thread-head')).toEqual(['main', hostile, 'Thread-1']);
    expect(await page.locator('img, article script').count()).toBe(0);
    await page.evaluate(() =>
      document.body.append(Object.assign(document.createElement('script'), { text: 'window.hacked=1' })),
    );
    expect(await page.evaluate('window.hacked')).toBeUndefined();
    await expect.poll(() => problems).toEqual([expect.stringContaining('Content Security Policy')]);
    problems = [];
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(560);
  });

  it('draws only the rows in view of 100,000 steps on 50 threads, and starts at the cause', async () => {
    await openReport([results.longRun(50, 100_000)]);
    expect(await isUncovered('#step-50000 .card')).toBe(true);
    for (const [key, step] of [
      ['End', 100_000],
      ['Home', 1],
      ['n', 50_001],
      ['ArrowUp', 50_000],
    ] as const) {
      await page.locator('.steps').evaluate((tree: HTMLElement) => tree.focus({ preventScroll: true }));
      await press(key);
      expect(await selectedLabel()).toMatch(`Step ${step},`);
      expect(await isUncovered('.step[aria-selected=true] .card')).toBe(true);
      expect(await isUncovered('.step[aria-selected=true] .dot')).toBe(true);
      expect(await page.locator('.grid *').count()).toBeLessThan(1500);
    }
  });
});

describe('access', () => {
  const themes: [string, BrowserContextOptions][] = [
    ['light', { colorScheme: 'light' }],
    ['dark', { colorScheme: 'dark' }],
  ];

  it.each(themes)('passes the WCAG checks of axe in the %s theme', async (_, options) => {
    const shown = /#(plainIncrement|monitorsInOppositeOrder|doubleCheckedWithoutVolatile|sellsSwept)$/;
    const tests = [...explored, ...repeated.slice(0, 2)].filter(({ id }) => shown.test(id));
    expect(tests).toHaveLength(4);
    await openReport(tests, options);
    await page.evaluate(axeSource);
    for (const entry of await page.locator('.test-entry').all()) {
      await entry.click();
      const violations = await page.evaluate(`
        axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21aa'], preload: false }).then(({ violations }) =>
          violations.flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => [id, target, failureSummary].join(' '))))`);
      expect(violations).toEqual([]);
    }
  });

  it('still tells key steps from others in forced colours', async () => {
    await openReport([results.lostUpdate], { forcedColors: 'active' });
    const border = (step: string) =>
      page.locator(`${step} .card`).evaluate((card) => getComputedStyle(card).borderTopColor);
    expect(await border('#step-2')).not.toBe(await border('#step-0'));
  });

  it('takes its colours from the editor, and keeps a screen reader on the selected step', async () => {
    await openPanel(results.lostUpdate);
    await page.evaluate(() => document.documentElement.style.setProperty('--vscode-editor-background', 'rgb(1, 2, 3)'));
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(1, 2, 3)');
    await press('ArrowDown', 'n');
    expect(await page.evaluate(() => document.activeElement?.getAttribute('aria-activedescendant'))).toBe('step-2');
  });
});
