/** Notifications turn `[label](command:…)` into a link, and the user's own text must never become one. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

// eslint-disable-next-line no-control-regex
const CONTROLS_BUT_COLORS = /\x1b(?!\[[\d;]*m)|[\x00-\x08\x0b\x0c\x0e-\x1a\x1c-\x1f\x7f-\x9f]/g;

/** The test output is a terminal: it needs CRLF, and must obey no escape sequence from a test but colours. */
export function forTerminal(text: string): string {
  return text.replace(/\r\n?|\n/g, '\r\n').replace(CONTROLS_BUT_COLORS, '\ufffd');
}
