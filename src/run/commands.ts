// The commands that run tests, from a lens, a menu or the palette.

import * as vscode from 'vscode';
import { UserError } from '../../server/errors';
import type { TestClass } from '../../server/lsp/messages';
import type { TestResult } from '../../server/run/result';
import { activeJavaEditor, type Commands } from '../commands';
import { toRange } from '../locations';
import type { Discovery } from '../tests/discovery';
import { selectedTargets } from '../tests/profiles';
import type { Results } from '../tests/results';
import type { Target } from '../tests/target';
import type { TestTree } from '../tests/tree';
import type { TimelinePanel } from '../timeline/panel';
import type { Recording, Runner } from './runner';

/** From a lens, a file's menu, a test's menu, or the button on a test message. Absent in the palette. */
type Subject = Target | vscode.Uri | vscode.TestItem | { test: vscode.TestItem } | undefined;

interface Parts {
  runner: Runner;
  tree: TestTree;
  discovery: Discovery;
  results: Results;
  panel: TimelinePanel;
}

export function runCommands({ runner, tree, discovery, results, panel }: Parts): Commands {
  async function targetsOf(subject: Subject): Promise<Target[]> {
    if (subject instanceof vscode.Uri) {
      await discovery.findIn(subject);
      return [{ path: subject.fsPath }];
    }
    if (subject && 'path' in subject) return [subject];
    if (subject) return selectedTargets(tree, { include: ['test' in subject ? subject.test : subject], exclude: [] });

    const { document, selection } = activeJavaEditor({ saved: true });
    // With no test at the cursor, the whole file goes to the runner, which knows best whether it holds one.
    return [{ path: document.uri.fsPath, id: idAt(await discovery.findIn(document.uri), selection.active) }];
  }

  async function show(subject: Subject): Promise<void> {
    if (!subject) return panel.reopen();
    const tests = (await targetsOf(subject)).flatMap((target) => results.of(target)).map(({ result }) => result);
    if (tests.length === 0) throw new UserError('This test has no result in this window yet.', 'Explore it first.');
    panel.show(tests, { focus: true });
  }

  async function replay(subject: Subject | TestResult): Promise<TestResult[]> {
    const recordings =
      subject && 'verdict' in subject ? recordingIn(subject) : runner.recordingsOf(await targetsOf(subject));
    if (recordings.length === 0) {
      throw new UserError('There is no failing interleaving to replay.', 'Explore the test first.');
    }
    return runner.replay(recordings);
  }

  /** The panel outlives a reload of the window, which `results` does not. */
  function recordingIn({ id, failure }: TestResult): Recording[] {
    if (!failure?.replay) return [];
    const places = [...(failure.stack ?? []), ...failure.steps].filter((place) => place.path);
    const place = places.find(({ className }) => className === id.split('#')[0]) ?? places[0];
    const source = results.withReplay(failure.replay)?.path ?? place?.path;
    return [
      {
        file: failure.replay,
        target: source ? { path: vscode.Uri.file(source).fsPath, id } : { path: failure.replay },
      },
    ];
  }

  async function replayFile(file?: vscode.Uri): Promise<TestResult[]> {
    const [chosen] = file ? [file] : ((await vscode.window.showOpenDialog({ title: 'Replay File' })) ?? []);
    return chosen ? runner.replay([{ file: chosen.fsPath, target: { path: chosen.fsPath } }]) : [];
  }

  return {
    'interleave.explore': async (subject: Subject) => runner.run('explore', await targetsOf(subject)),
    'interleave.repeat': async (subject: Subject) => runner.run('repeat', await targetsOf(subject)),
    'interleave.sweep': async (subject: Subject) => runner.run('sweep', await targetsOf(subject)),
    'interleave.debug': async (subject: Subject) => runner.debug(await targetsOf(subject)),
    'interleave.show': show,
    'interleave.replay': replay,
    'interleave.replayFile': replayFile,
    'interleave.cancel': () => runner.cancel(),
  };
}

/** The innermost test method or test class around a position. */
function idAt(classes: TestClass[], position: vscode.Position): string | undefined {
  const around = classes.find(({ range }) => toRange(range).contains(position));
  if (!around) return undefined;
  const method = around.methods.find(({ range, inheritedFrom }) => !inheritedFrom && toRange(range).contains(position));
  return method ? `${around.binaryName}#${method.name}` : (idAt(around.nested, position) ?? around.binaryName);
}
