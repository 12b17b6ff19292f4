import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { disk } from '../authoring/disk';
import { proveFindings, testClass, type GeneratedTest, type SubjectFile } from '../authoring/newTest';
import type { Files } from '../authoring/project';
import { UserError } from '../errors';
import { SourceLimitError } from '../java/syntax/limits';
import type { Finding } from '../lint/rule';
import type { NewTestParams, NewTestResponse } from './authoringMessages';

/** What the rest of the server knows. */
export interface Editing {
  /** The text of a file that is open in the editor. */
  openText(file: string): string | undefined;
  findings(file: string): Finding[];
}

export function newTest(params: NewTestParams, editing: Editing): NewTestResponse {
  try {
    const files: Files = { ...disk, read: (file) => editing.openText(file) ?? disk.read(file) };
    const { path, text, blank } = generate(params, files, editing);
    const uri = URI.file(path).toString();
    return {
      test: {
        uri,
        text,
        exists: files.read(path) === text,
        blank: blank === undefined ? undefined : documentOf(text).positionAt(blank),
      },
    };
  } catch (error) {
    if (error instanceof UserError) return { error: { message: error.message, remedy: error.remedy } };
    if (error instanceof SourceLimitError)
      return {
        error: { message: `No test was written, because ${error.message}.`, remedy: 'Start from a snippet instead.' },
      };
    throw error;
  }
}

function generate({ uri, position, rule }: NewTestParams, files: Files, editing: Editing): GeneratedTest {
  const { scheme, fsPath } = URI.parse(uri);
  const text = scheme === 'file' ? files.read(fsPath) : undefined;
  if (text === undefined)
    throw new UserError('A test needs the class to be in a file.', 'Save the file, and try again.');
  const file: SubjectFile = { path: fsPath, text, findings: editing.findings(fsPath) };
  const offset = position && documentOf(text).offsetAt(position);
  if (rule === undefined) return testClass(file, offset, files);
  const finding = file.findings.find(
    (found) => found.rule === rule && (offset === undefined || (found.start <= offset && offset <= found.end)),
  );
  if (!finding) throw new UserError('That warning is gone, or has moved.', 'Open its quick fixes again.');
  return proveFindings(file, [finding], files);
}

function documentOf(text: string): TextDocument {
  return TextDocument.create('', 'java', 0, text);
}
