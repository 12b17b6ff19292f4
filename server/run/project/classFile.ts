// Reads the little that building needs from a class file (JVMS chapter 4).

const PRIVATE = 0x2;
const SYNTHETIC = 0x1000;
const ANNOTATION = 0x2000;
/** public, protected, static, final and abstract. A caller is the same whether a member is synchronized or volatile. */
const VISIBLE_FLAGS = 0x41d;
const VARARGS = 0x80;
/** By tag, the size of each constant but Utf8. */
const CONSTANT_SIZES: Record<number, number> = {
  3: 4,
  4: 4,
  5: 8,
  6: 8,
  7: 2,
  8: 2,
  9: 4,
  10: 4,
  11: 4,
  12: 4,
  15: 3,
  16: 2,
  17: 4,
  18: 4,
  19: 2,
  20: 2,
};

export interface ClassFile {
  /** The oldest Java that can run it. */
  feature: number;
  /** The base name, unless it was compiled with -g:none. */
  sourceFile?: string;
  /** Equal for two versions of a class if no other file needs compiling again when one replaces the other. */
  shape: string;
}

/** Undefined for a damaged file. */
export function readClass(bytes: Buffer): ClassFile | undefined {
  try {
    const reader = new ClassReader(bytes);
    const { flags, shape } = readShape(reader);
    return {
      feature: bytes.readUInt16BE(6) - 44,
      sourceFile: reader.sourceFile,
      // An annotation's defaults and retention shape the classes that use it, and such a type seldom changes.
      shape: flags & ANNOTATION ? bytes.toString('base64') : shape,
    };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function readShape(reader: ClassReader): { flags: number; shape: string } {
  const flags = reader.short();
  const [name, parent, interfaces] = [reader.constant(), reader.constant(), reader.list(() => reader.constant())];
  const member = (mask: number) => () => {
    const access = reader.short();
    const shape = [access & mask, reader.constant(), reader.constant(), reader.attributes()];
    // A record's private fields give the order of its components.
    const hidden = access & SYNTHETIC || (access & PRIVATE && parent !== 'java/lang/Record');
    return hidden || shape[1] === '<clinit>' ? [] : [shape];
  };
  const fields = reader.list(member(VISIBLE_FLAGS)).flat();
  const methods = reader.list(member(VISIBLE_FLAGS | VARARGS)).flat();
  return { flags, shape: JSON.stringify([flags, name, parent, interfaces, fields, methods, reader.attributes()]) };
}

class ClassReader {
  sourceFile?: string;
  private offset = 8;
  /** Text, or the index of the text that a class or string constant stands for. */
  private readonly pool: (string | number)[] = [''];

  constructor(private readonly bytes: Buffer) {
    const count = this.short();
    while (this.pool.length < count) {
      const tag = this.take(1).readUInt8();
      const size = tag === 1 ? this.short() : CONSTANT_SIZES[tag];
      if (size === undefined) throw new RangeError(`Unknown constant ${tag} in a class file`);
      const data = this.take(size);
      this.pool.push(tag === 7 || tag === 8 ? data.readUInt16BE() : data.toString('latin1'));
      if (size === 8 && tag !== 1) this.pool.push('');
    }
  }

  short(): number {
    return this.take(2).readUInt16BE();
  }

  constant(): string {
    const entry = this.pool[this.short()];
    return String(typeof entry === 'number' ? this.pool[entry] : entry);
  }

  list<T>(item: () => T): T[] {
    return Array.from({ length: this.short() }, item);
  }

  attributes(): string[] {
    return this.list(() => {
      const name = this.constant();
      const length = this.take(4).readUInt32BE();
      const end = this.offset + length;
      let shape: string[] = [];
      if (name === 'ConstantValue' || name === 'Signature') shape = [name, this.constant()];
      if (name === 'Exceptions' || name === 'PermittedSubclasses') shape = [name, ...this.list(() => this.constant())];
      if (name === 'SourceFile') this.sourceFile = Buffer.from(this.constant(), 'latin1').toString();
      this.offset = end;
      return shape;
    }).flat();
  }

  private take(length: number): Buffer {
    return this.bytes.subarray(this.offset, (this.offset += length));
  }
}
