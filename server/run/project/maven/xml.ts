import fs from 'node:fs';
import { XMLParser } from 'fast-xml-parser';
import { decodeSource, isKnownEncoding } from '../../../encoding';

/** An element of a POM. */
export interface Element {
  name: string;
  text: string;
  children: Element[];
}

/** How fast-xml-parser gives a node when it keeps their order. */
type Parsed = Record<string, unknown>;

const parser = new XMLParser({
  preserveOrder: true,
  parseTagValue: false,
  ignoreDeclaration: true,
  htmlEntities: true,
});

/** The document, whose child is the root element. */
export function parseXml(text: string): Element {
  return elementOf('', parser.parse(text) as Parsed[]);
}

/** In the encoding that the file declares, if it is one that is known. */
export function readXml(file: string): Element {
  const bytes = fs.readFileSync(file);
  const declared = /^<\?xml[^>]* encoding=["'](?!utf)([\w-]+)/i.exec(bytes.toString('latin1', 0, 100))?.[1];
  return parseXml(decodeSource(bytes, declared && isKnownEncoding(declared) ? declared : undefined));
}

function elementOf(name: string, nodes: Parsed[]): Element {
  const entries = nodes.flatMap((node) => Object.entries(node));
  return {
    name,
    text: entries.flatMap(([key, value]) => (key === '#text' ? [String(value)] : [])).join(''),
    children: entries.flatMap(([key, value]) => (Array.isArray(value) ? [elementOf(key, value as Parsed[])] : [])),
  };
}

/** The elements at a path such as `build/plugins/plugin`, in which `*` is any name. */
export function all(from: Element | undefined, route: string): Element[] {
  return route
    .split('/')
    .reduce(
      (found, step) => found.flatMap(({ children }) => children.filter(({ name }) => step === '*' || name === step)),
      from ? [from] : [],
    );
}

export function texts(from: Element | undefined, route: string): string[] {
  return all(from, route).flatMap(({ text }) => (text ? [text] : []));
}

export function text(from: Element | undefined, route: string): string | undefined {
  return texts(from, route)[0];
}

/** The children of the element at a path, as names and values. */
export function entries(from: Element | undefined, route: string): Record<string, string> {
  return Object.fromEntries(all(from, `${route}/*`).map(({ name, text }) => [name, text]));
}
