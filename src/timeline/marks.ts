import * as vscode from 'vscode';
import { THREAD_COLORS, type ThreadMark } from '../../media/messages';
import { labelPlaces, type LabelPlace } from './labelPlace';

const MAX_LABEL = 80;

/** Marks in the source where each thread stands at the timeline's selected step, and what it did there. */
export class ThreadMarks implements vscode.Disposable {
  private marks: ThreadMark[] = [];

  private readonly label = vscode.window.createTextEditorDecorationType({});
  private readonly currentLine = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('editor.selectionHighlightBackground'),
  });
  private readonly bars = THREAD_COLORS.map((id) =>
    vscode.window.createTextEditorDecorationType({
      isWholeLine: true,
      borderStyle: 'solid',
      borderWidth: '0 0 0 3px',
      borderColor: new vscode.ThemeColor(id),
      overviewRulerColor: new vscode.ThemeColor(id),
      overviewRulerLane: vscode.OverviewRulerLane.Left,
    }),
  );

  private readonly subscriptions = vscode.Disposable.from(
    this.label,
    this.currentLine,
    ...this.bars,
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    // After an edit, the recorded line numbers may mean other code.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && this.marksIn(document).length > 0) this.set([]);
    }),
  );

  set(marks: ThreadMark[]): void {
    this.marks = marks;
    this.draw();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private marksIn(document: vscode.TextDocument): ThreadMark[] {
    const uri = document.uri.toString();
    return this.marks.filter(
      ({ path, line }) => line >= 1 && line <= document.lineCount && vscode.Uri.file(path).toString() === uri,
    );
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const marks = this.marksIn(editor.document);
      const lineOf = (mark: ThreadMark) => editor.document.lineAt(mark.line - 1).range;
      const lines = [...new Set(marks.map(({ line }) => line))].map((line) =>
        marks.filter((mark) => mark.line === line).sort((a, b) => Number(b.current) - Number(a.current)),
      );
      const leaders = lines.flatMap((threads) => threads.slice(0, 1));

      editor.setDecorations(this.currentLine, marks.filter(({ current }) => current).map(lineOf));
      this.bars.forEach((bar, color) => {
        editor.setDecorations(bar, leaders.filter((mark) => colorIndex(mark) === color).map(lineOf));
      });
      editor.setDecorations(this.label, labelsIn(editor, lines.flat()));
    }
  }
}

function colorIndex(mark: ThreadMark): number {
  return mark.color % THREAD_COLORS.length;
}

function labelsIn({ document, options }: vscode.TextEditor, marks: ThreadMark[]): vscode.DecorationOptions[] {
  const textOf = (line: number) =>
    line >= 1 && line <= document.lineCount ? document.lineAt(line - 1).text : undefined;
  const places = labelPlaces([...new Set(marks.map(({ line }) => line))], textOf, Number(options.tabSize));
  return marks.flatMap((mark) => {
    const place = places.get(mark.line);
    if (!place) return [];
    const { range, firstNonWhitespaceCharacterIndex } = document.lineAt(place.line - 1);
    const at = place.side === 'after' ? range.end : range.start.translate(0, firstNonWhitespaceCharacterIndex);
    return { range: new vscode.Range(at, at), renderOptions: { [place.side]: labelOf(mark, place) } };
  });
}

function labelOf(mark: ThreadMark, { side, arrow }: LabelPlace): vscode.ThemableDecorationAttachmentRenderOptions {
  const text = `${arrow}${mark.thread}: ${mark.label}`.replace(/\s+/g, ' ');
  return {
    contentText: text.length > MAX_LABEL ? `${text.slice(0, MAX_LABEL)}…` : text,
    color: new vscode.ThemeColor(THREAD_COLORS[colorIndex(mark)] ?? 'editor.foreground'),
    fontWeight: mark.current ? 'bold' : 'normal',
    margin: side === 'after' ? '0 0 0 1.5em' : '0 1.5em 0 0',
  };
}
