// The page's surroundings: a VS Code webview, or a browser that opened the HTML report.

import type { RunResult } from '../server/run/result';
import type { HostMessage, ViewMessage } from './messages';

export interface Host {
  /** False in the report, where nothing can open a file or start a replay. */
  readonly isEditor: boolean;
  listen(receive: (message: HostMessage) => void): void;
  post(message: ViewMessage): void;
  /** Resolves to false when the browser refused. */
  copy(text: string): Promise<boolean>;
  /** What outlives a reload of the page. */
  load(): unknown;
  save(state: unknown): void;
}

interface WebviewApi {
  postMessage(message: ViewMessage): void;
  getState(): unknown;
  setState(state: unknown): void;
}

declare const acquireVsCodeApi: (() => WebviewApi) | undefined;

export function connectHost(): Host {
  return typeof acquireVsCodeApi === 'function' ? editorHost(acquireVsCodeApi()) : reportHost();
}

function editorHost(api: WebviewApi): Host {
  return {
    isEditor: true,
    listen(receive) {
      window.addEventListener('message', (event: MessageEvent<HostMessage>) => receive(event.data));
      api.postMessage({ type: 'ready' });
    },
    post: (message) => api.postMessage(message),
    async copy(text) {
      api.postMessage({ type: 'copy', text });
      return true;
    },
    load: () => api.getState(),
    save: (state) => api.setState(state),
  };
}

function reportHost(): Host {
  const storageKey = `interleave ${location.pathname}`;
  return {
    isEditor: false,
    listen(receive) {
      const data = document.getElementById('result')?.textContent;
      if (data) receive({ type: 'show', result: JSON.parse(data) as RunResult });
    },
    post: () => undefined,
    async copy(text) {
      try {
        await navigator.clipboard.writeText(text);
        return true;
      } catch {
        return copyBySelection(text);
      }
    },
    // CI servers show reports in sandboxed frames, where storage throws. The page then just starts afresh.
    load() {
      try {
        return JSON.parse(sessionStorage.getItem(storageKey) ?? 'null');
      } catch {
        return undefined;
      }
    },
    save(state) {
      try {
        sessionStorage.setItem(storageKey, JSON.stringify(state));
      } catch {
        return;
      }
    },
  };
}

/** A report served over plain HTTP has no clipboard API. */
function copyBySelection(text: string): boolean {
  const focused = document.activeElement;
  const field = Object.assign(document.createElement('textarea'), { value: text, className: 'unseen' });
  document.body.append(field);
  field.select();
  const copied = document.execCommand('copy');
  field.remove();
  if (focused instanceof HTMLElement) focused.focus();
  return copied;
}
