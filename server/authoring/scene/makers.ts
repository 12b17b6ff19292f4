// The ways in which a test can come by an object of one of the project's types.
import type { Method, TypeDecl, Variable } from '../../java/ast';
import { annotation, has } from '../../java/tree';
import { perPart, usesOf, type Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';

export type Maker =
  /** No `method` is a constructor that the compiler or Lombok writes, which takes these fields. */
  | { way: 'constructor'; type: TypeDecl; parameters: Variable[]; method?: Method }
  | { way: 'factory'; method: Method }
  /** No `start` is the constructor that the compiler writes for the builder. */
  | { way: 'builder'; start?: Method; setters: Method[]; build: Method }
  /** A method of another object, such as a pool that hands out leases. */
  | { way: 'product'; method: Method }
  /** An anonymous subclass or a lambda. */
  | { way: 'implementation'; type: TypeDecl; abstract: Method[]; method?: Method }
  /** A proxy, for an interface whose methods a test cannot write out. */
  | { way: 'stub' }
  /** These two give every caller the same object. */
  | { way: 'accessor'; method: Method }
  | { way: 'constant'; fields: Variable[] };

const SOLE_METHODS: Record<string, string> = {
  Runnable: 'run',
  Callable: 'call',
  Supplier: 'get',
  Closeable: 'close',
  AutoCloseable: 'close',
  Iterable: 'iterator',
  Comparable: 'compareTo',
};

export const isFresh = (maker: Maker | undefined) =>
  maker !== undefined && maker.way !== 'accessor' && maker.way !== 'constant';

/** New objects are preferred, since tests on them can be repeated and compared. */
export const makerOf = perPart(
  (subject: Subject, type: TypeDecl) => findMaker(subject, type) ?? findProducer(subject, type),
);

function findMaker(subject: Subject, type: TypeDecl): Maker | undefined {
  const { sources, types } = subject;
  if (!sources.isVisible(type)) return undefined;
  const constants = type.fields.filter(
    (field) =>
      has(field, 'static') &&
      sources.isVisible(field) &&
      (field.origin === 'enum-constant' || (types.of(field).decl === type && field.initializer)),
  );
  if (type.form === 'enum') return constants.length > 0 ? { way: 'constant', fields: constants } : undefined;

  const gives = (method: Method, result: TypeDecl | undefined) =>
    sources.isVisible(method) && types.of(method).decl === result;
  const statics = [type, ...sources.types.filter((other) => other !== type && other.unit === type.unit)]
    .flatMap((owner) => owner.methods)
    .filter(
      (method) =>
        has(method, 'static') &&
        gives(method, type) &&
        !method.parameters.some((parameter) => types.of(parameter).decl === type),
    )
    .sort((a, b) => cost(subject, a) - cost(subject, b));
  const isAccessor = (method: Method) =>
    subject.flow
      .returned({ method })
      .some((returned) => subject.flow.holders(returned).some(({ field }) => has(field, 'static')));
  const factory = statics.find((method) => !isAccessor(method));
  const accessor = statics.find(isAccessor);

  const written = type.methods.filter((method) => method.form === 'constructor');
  const constructor = written
    .filter((method) => sources.isVisible(method))
    .sort((a, b) => cost(subject, a) - cost(subject, b))[0];
  const isAbstract = type.form === 'interface' || has(type, 'abstract');
  const isInner = type.outer !== undefined && type.form === 'class' && !has(type, 'static');
  const implied = impliedParameters(type, written);
  if (!isAbstract && !isInner) {
    // A factory may do more than the constructor that the compiler writes, such as register the object.
    if (implied && (!factory || type.form === 'record' || cost(subject, factory) >= 100))
      return { way: 'constructor', type, parameters: implied };
    if (constructor) return { way: 'constructor', type, parameters: constructor.parameters, method: constructor };
  }
  if (factory) return { way: 'factory', method: factory };
  for (const builder of type.memberTypes) {
    if (has(builder, 'abstract')) continue;
    const build = builder.methods.find(
      (method) => !has(method, 'static') && method.parameters.length === 0 && gives(method, type),
    );
    const start = [
      ...type.methods.filter((method) => has(method, 'static')),
      ...builder.methods.filter((method) => method.form === 'constructor'),
    ].find((method) => gives(method, builder));
    // An inherited setter returns the builder as a type variable.
    const isChained = (method: Method) =>
      gives(method, builder) ||
      (sources.isVisible(method) && method.owner.typeParameters.includes(method.returnType?.name ?? ''));
    const setters = sources
      .methodsOf(builder)
      .filter((method) => !has(method, 'static') && method.parameters.length === 1 && isChained(method));
    const isPlain =
      has(builder, 'static') &&
      sources.isVisible(builder) &&
      !builder.methods.some(({ form }) => form === 'constructor');
    if (build && (start || isPlain)) return { way: 'builder', start, setters, build };
  }
  if (accessor) return { way: 'accessor', method: accessor };
  if (isAbstract) {
    const isUsable = (other: TypeDecl) =>
      other.form !== 'interface' &&
      !has(other, 'abstract') &&
      sources.lineage(other).includes(type) &&
      (other.typeParameters.length === type.typeParameters.length || types.isRaw(type));
    const concrete = sources.types
      .filter(isUsable)
      .map((other) => makerOf(subject, other))
      .find((maker) => maker && !wraps(subject, maker, type));
    if (concrete) return concrete;
    const abstract = sources.methodsOf(type).filter((method) => !method.body && !has(method, 'native'));
    const isOpen = !has(type, 'sealed') && (constructor || written.length === 0);
    if (isOpen && canWriteOut(subject, type, abstract))
      return { way: 'implementation', type, abstract, method: constructor };
    if (isOpen && type.form === 'interface') return { way: 'stub' };
  }
  return constants.length > 0 ? { way: 'constant', fields: constants } : undefined;
}

function findProducer(subject: Subject, type: TypeDecl): Maker | undefined {
  const { sources, types } = subject;
  const makes = ({ method, sites }: Operation) =>
    !has(method, 'static') &&
    types.of(method).decl === type &&
    sites.some(({ node }) => node.kind === 'new' && node.type.name === type.name);
  const method = sources.types
    .filter((owner) => owner !== type && owner.methods.some((one) => types.of(one).decl === type))
    .filter((owner) => sources.isVisible(type) && isFresh(findMaker(subject, owner)))
    .flatMap((owner) => subject.api(owner))
    .find(makes)?.method;
  return method && { way: 'product', method };
}

/** A decorator needs another object of the type that it is to stand for. */
function wraps({ types }: Subject, maker: Maker, type: TypeDecl): boolean {
  const parameters =
    maker.way === 'constructor' ? maker.parameters : maker.way === 'factory' ? maker.method.parameters : [];
  return parameters.some((parameter) => types.of(parameter).decl === type);
}

/** Whether all that must be implemented is known, and has a signature without wildcards or type variables of its own. */
function canWriteOut({ sources }: Subject, type: TypeDecl, abstract: Method[]): boolean {
  const isImplemented = (name: string) => sources.methodsOf(type).some((method) => method.name === SOLE_METHODS[name]);
  const isKnown = (member: TypeDecl) =>
    [member.superclass ?? [], member.interfaces]
      .flat()
      .every(
        ({ name }) => /^(Serializable|Cloneable)$/.test(name) || sources.typeNamed(name, member) || isImplemented(name),
      );
  const isPlain = (method: Method) =>
    method.typeParameters.length === 0 && !sources.fileOf(method).text.slice(method.start, method.end).includes('?');
  const isLambda = type.form === 'interface' && abstract.length === 1 && abstract[0]?.typeParameters.length === 0;
  return sources.lineage(type).every(isKnown) && (isLambda || abstract.every(isPlain));
}

/** The setters of a bean whose fields the calls read and leave alone. Their own receivers are not such beans. */
export function settersFor(subject: Subject, bean: TypeDecl, calls: Operation[]): Method[] {
  if (calls.some(({ method }) => subject.sources.lineage(bean).includes(method.owner))) return [];
  const uses = calls.flatMap(({ shared }) => shared);
  const isOnlyRead = (field: Variable) => {
    const own = usesOf(uses, field);
    return own.length > 0 && own.every(({ action }) => action === 'read');
  };
  return subject
    .api(bean)
    .filter(
      ({ method, changes }) =>
        /^set\p{Lu}/u.test(method.name) &&
        method.parameters.length === 1 &&
        !has(method, 'static') &&
        changes.some(({ field }) => isOnlyRead(field)),
    )
    .map(({ method }) => method);
}

function impliedParameters(type: TypeDecl, written: Method[]): Variable[] | undefined {
  const fields = type.fields.filter((field) => !has(field, 'static'));
  if (type.form === 'record') return fields;
  if (written.length > 0) return undefined;
  if (annotation(type, 'NoArgsConstructor')) return [];
  if (annotation(type, 'AllArgsConstructor'))
    return fields.filter((field) => !(has(field, 'final') && field.initializer));
  return annotation(type, 'RequiredArgsConstructor', 'Data')
    ? fields.filter((field) => has(field, 'final') && !field.initializer)
    : [];
}

/** Parameters that are hard to supply cost the most. A number is a gain, since it lets a test set a limit. */
function cost(subject: Subject, method: Method): number {
  const costs = method.parameters.map((parameter): number => {
    const type = subject.types.of(parameter);
    if (type.decl) return type.decl === method.owner ? 100 : 3;
    if (/^(int|long)$/.test(type.name)) return -0.5;
    return /^[a-z]+$/.test(type.name) || type.qualified?.startsWith('java.') ? 1 : 100;
  });
  return costs.reduce((sum, each) => sum + each, 0);
}
