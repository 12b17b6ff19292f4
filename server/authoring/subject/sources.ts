import path from 'node:path';
import type { Call, Expr, Method, MethodRef, New, Node, TypeDecl, Variable } from '../../java/ast';
import { analyze, analyzeWithinLimits, type JavaFile } from '../../java/file';
import { cached, memoize } from '../../java/memo';
import { summarize } from '../../java/summary';
import { tokenize } from '../../java/syntax/tokens';
import { enclosingType, has } from '../../java/tree';
import { Workspace } from '../../java/workspace';
import { maskLiterals } from '../fit/codeText';
import { sourceRootOf, type Files } from '../project';

const MOST_FILES = 40;

/** The file under test and the project's files that it leads to, all with their method bodies. */
export class Sources {
  readonly main: JavaFile;
  readonly files: JavaFile[];
  /** Without local and anonymous classes. */
  readonly types: TypeDecl[];
  private readonly byName: Map<string, TypeDecl>;

  constructor(file: string, text: string, disk: Files, alsoRead: string[] = []) {
    const workspace = new Workspace();
    const parsed = [...gather(file, text, disk, alsoRead)].flatMap(([name, source]) => {
      try {
        const tokens = tokenize(source);
        workspace.set(summarize(name, tokens));
        return [{ name, tokens }];
      } catch (error) {
        // A neighbour that is too large to parse only leaves its types unknown.
        if (name === file) throw error;
        return [];
      }
    });
    this.files = parsed.flatMap(
      ({ name, tokens }) => (name === file ? analyze : analyzeWithinLimits)(name, tokens, workspace) ?? [],
    );
    this.main = this.files[0] as JavaFile;
    this.types = this.files.flatMap((java) => java.unit.types.flatMap(withMembers));
    this.byName = new Map(this.types.toReversed().map((type) => [type.qualifiedName, type]));
  }

  fileOf(node: Node): JavaFile {
    const unit = enclosingType(node)?.unit;
    return this.files.find((java) => java.path === unit?.path) ?? this.main;
  }

  /** The project's type that a name means inside `from`. */
  typeNamed(name: string, from: TypeDecl): TypeDecl | undefined {
    const [head = '', ...rest] = name.split('.');
    const { imports, packageName } = from.unit;
    const scopes: string[] = [];
    for (let at: TypeDecl | undefined = from; at; at = at.outer) scopes.push(at.qualifiedName);
    const single = imports.find((entry) => !entry.isWildcard && entry.name.endsWith(`.${head}`));
    const wildcards = imports.filter((entry) => entry.isWildcard).map((entry) => entry.name);
    const candidates = [
      ...scopes.map((scope) => `${scope}.${name}`),
      ...(single ? [[single.name, ...rest].join('.')] : [packageName, ...wildcards].map((scope) => `${scope}.${name}`)),
      ...(single ? [] : [name]),
    ];
    return candidates.map((candidate) => this.byName.get(candidate)).find(Boolean);
  }

  /** The type and its supertypes in the project, nearest first. */
  readonly lineage = cached((type: TypeDecl): TypeDecl[] => {
    const found = new Set([type]);
    for (const member of found) {
      for (const parent of [member.superclass ?? [], member.interfaces].flat()) {
        const declared = this.typeNamed(parent.name, member);
        if (declared) found.add(declared);
      }
    }
    return [...found];
  });

  /** Its own methods and those that it inherits and does not override. */
  readonly methodsOf = cached((type: TypeDecl): Method[] => {
    const all = this.lineage(type).flatMap((member) => member.methods.filter((method) => method.form === 'method'));
    return all.filter((method) => !all.slice(0, all.indexOf(method)).some((own) => overrides(own, method)));
  });

  /** The code that a call runs. For an abstract method, that is its first implementation here. */
  readonly callee = memoize((node: Call | New | MethodRef): Method | undefined => {
    const target = this.fileOf(node).calls.target(node);
    if (!target || target.body) return target;
    const owner = this.full(target.owner);
    const implementations = this.types.filter((type) => this.lineage(type).includes(owner));
    return [owner, ...implementations]
      .flatMap((type) => type.methods)
      .find((method) => method.body && (sameSignature(method, target) || overrides(method, target)));
  });

  /** One object for each field, whichever file names it. */
  readonly field = cached((variable: Variable): Variable => {
    return this.full(variable.owner).fields.find((field) => field.name === variable.name) ?? variable;
  });

  assignedTo(variable: Variable): Expr[] {
    return this.fileOf(variable).values.assignedTo(variable);
  }

  /** Whether a test in the package of the file under test can name this. */
  isVisible(member: Method | Variable | TypeDecl): boolean {
    const owner = member.kind === 'type' ? member.outer : member.owner;
    const { packageName } = member.kind === 'type' ? member.unit : member.owner.unit;
    if (member.kind === 'type' && !this.byName.has(member.qualifiedName)) return false;
    const isOpen = has(member, 'public') || (!has(member, 'private') && packageName === this.main.unit.packageName);
    return isOpen && (!owner || this.isVisible(owner));
  }

  private full(type: TypeDecl): TypeDecl {
    return this.byName.get(type.qualifiedName) ?? type;
  }
}

function withMembers(type: TypeDecl): TypeDecl[] {
  return [type, ...type.memberTypes.flatMap(withMembers)];
}

function sameSignature(a: Method, b: Method): boolean {
  const signature = (method: Method) => `${method.name}(${method.parameters.map(({ type }) => type?.name).join()})`;
  return signature(a) === signature(b);
}

function overrides(own: Method, inherited: Method): boolean {
  const matches = (parameter: Variable, index: number) =>
    parameter.type?.name === own.parameters[index]?.type?.name ||
    inherited.owner.typeParameters.includes(parameter.type?.name ?? '');
  return (
    own.owner.qualifiedName !== inherited.owner.qualifiedName &&
    own.name === inherited.name &&
    own.parameters.length === inherited.parameters.length &&
    inherited.parameters.every(matches)
  );
}

/** Follows type names to files by Java's layout, nearest first. */
function gather(file: string, text: string, disk: Files, alsoRead: string[]): Map<string, string> {
  const texts = new Map([[file, text]]);
  const tried = new Set([file]);
  const read = (candidate: string) => {
    if (tried.has(candidate) || texts.size >= MOST_FILES) return;
    tried.add(candidate);
    // Listing the folder keeps a name from matching a file of another case.
    const isListed = disk.list(path.dirname(candidate)).includes(path.basename(candidate));
    const source = isListed ? disk.read(candidate) : undefined;
    if (source !== undefined) texts.set(candidate, source);
  };
  alsoRead.forEach(read);
  for (const [name, source] of texts) {
    const code = maskLiterals(source);
    const root = sourceRootOf(name, /\bpackage\s+([^;\s]+)/.exec(code)?.[1] ?? '');
    const imported = [...code.matchAll(/\bimport\s+(?:static\s+)?((?:\p{Ll}[^.;\s]*\.)+)/gu)].map(
      (match) => match[1] ?? '',
    );
    const folders = new Set([
      path.dirname(name),
      ...(root ? imported.map((entry) => path.join(root, ...entry.split('.'))) : []),
    ]);
    const mentioned = new Set(code.match(/\p{Lu}[\p{L}\p{N}_$]*/gu));
    for (const folder of folders) {
      const neighbours = disk
        .list(folder)
        .filter((entry) => entry.endsWith('.java') && mentioned.has(entry.slice(0, -5)));
      for (const neighbour of neighbours) read(path.join(folder, neighbour));
    }
  }
  return texts;
}
