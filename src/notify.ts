import * as vscode from 'vscode';
import { UserError } from '../server/errors';
import { withoutLinks } from './text';

export type Buttons = Record<string, () => unknown>;

/** Shows a notification without waiting for it: one that is ignored never resolves. */
export function notify(level: 'error' | 'warning' | 'info', text: string, buttons: Buttons = {}): void {
  const { showErrorMessage, showWarningMessage, showInformationMessage } = vscode.window;
  const show = { error: showErrorMessage, warning: showWarningMessage, info: showInformationMessage }[level];
  void show(withoutLinks(text), ...Object.keys(buttons)).then((label) => label && buttons[label]?.());
}

/** A `UserError` that a button can help with. */
export class ActionableError extends UserError {
  constructor(
    message: string,
    remedy: string,
    readonly buttons: Buttons,
  ) {
    super(message, remedy);
  }
}

export function describeError(error: unknown): string {
  if (error instanceof UserError) return `${error.message} ${error.remedy}`;
  return `Interleave failed unexpectedly: ${error instanceof Error ? error.message : String(error)}`;
}

/** Tells the user the cause and the remedy, and keeps the details in the log. */
export function showError(error: unknown, log: vscode.LogOutputChannel, buttons: Buttons = {}): void {
  log.error(error instanceof Error && !(error instanceof UserError) ? error : describeError(error));
  const remedies =
    error instanceof ActionableError
      ? error.buttons
      : { ...buttons, ...settingButton(error), 'Show Log': () => log.show(true) };
  notify('error', describeError(error), remedies);
}

/** Leads to the setting that an error names, if it names one. */
function settingButton(error: unknown): Buttons {
  const setting = error instanceof UserError && /\bsetting (interleave(?:\.\w+)+)/.exec(describeError(error))?.[1];
  if (!setting) return {};
  return { 'Open Setting': () => vscode.commands.executeCommand('workbench.action.openSettings', setting) };
}
