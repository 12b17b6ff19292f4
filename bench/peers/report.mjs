import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** Markdown that goes to stdout and to a file at once, so that a run which is cut short leaves what it had. */
export class Report {
  #file;

  /** @param {string} file */
  constructor(file) {
    this.#file = file;
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, '');
  }

  /** @param {string[]} blocks */
  add(...blocks) {
    const text = blocks.map((block) => `${block}\n\n`).join('');
    process.stdout.write(text);
    appendFileSync(this.#file, text);
  }
}
