import type { Place } from '../../server/run/result';
import { placeName } from '../explain/names';
import type { Phrase } from '../explain/phrase';
import type { Host } from '../host';
import type { Trace } from '../trace/trace';
import { button, type Child, classes, h } from './dom';

/** What every part of one test's page needs: the way out to the host, and the same colour for the same thread. */
export class Context {
  constructor(
    readonly host: Host,
    readonly trace: Trace,
    /** Tells a screen reader what has just happened. */
    readonly announce: (text: string) => void,
  ) {}

  colorClass(thread: string): string {
    return `color-${this.trace.colorOf(thread)}`;
  }

  threadName(thread: string): HTMLElement {
    return h('span', { class: classes('thread-name', this.colorClass(thread)) }, thread);
  }

  render(wording: Phrase): Child {
    return wording.map(({ kind, text }) => {
      if (kind === 'thread') return this.threadName(text);
      return kind === 'code' ? h('code', {}, text) : text;
    });
  }

  open({ path, line }: Place, focus: boolean): void {
    if (path && line) this.host.post({ type: 'open', path, line, focus });
  }

  /** A link where the editor can follow it, and plain text elsewhere. */
  link(place: Place, text = placeName(place)): HTMLElement {
    if (!this.host.isEditor || !place.path || !place.line) return h('span', { class: 'place' }, text);
    return button({ class: 'place link', title: place.path }, () => this.open(place, true), text);
  }
}
