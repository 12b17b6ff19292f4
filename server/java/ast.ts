// The syntax tree that all analysis reads: plain objects, with no parentheses, comments or punctuation.

/** Offsets into the source text in UTF-16 units. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

interface Base<Kind extends string> extends Span {
  kind: Kind;
  parent?: Node;
  /** The innermost method, initialiser or lambda that holds this node. */
  code?: Code;
}

export interface Unit {
  path: string;
  /** Empty for the default package. */
  packageName: string;
  packageSpan?: Span;
  imports: Import[];
  /** The top-level types. */
  types: TypeDecl[];
}

export interface Import extends Span {
  /** Without a trailing `.*`. */
  name: string;
  isStatic: boolean;
  isWildcard: boolean;
}

/** A type as written. `name` may be qualified, and has no type arguments or brackets. */
export interface TypeRef extends Span {
  name: string;
  args: TypeRef[];
  dimensions: number;
}

export interface Annotation extends Span {
  /** The simple name. */
  name: string;
  /** Elements by name (`value` when unnamed). Strings are unquoted, and anything else is its source text. */
  values: Record<string, string[]>;
}

export interface Declared {
  name: string;
  nameSpan: Span;
  /** Keywords, with those that an interface, enum or record implies. */
  modifiers: string[];
  annotations: Annotation[];
}

export interface TypeDecl extends Base<'type'>, Declared {
  form: 'class' | 'interface' | 'enum' | 'record' | 'annotation' | 'anonymous';
  /** With the package and outer types, joined by dots. */
  qualifiedName: string;
  unit: Unit;
  outer?: TypeDecl;
  typeParameters: string[];
  /** For an anonymous class, the type after `new`, though it be an interface. */
  superclass?: TypeRef;
  interfaces: TypeRef[];
  /** With enum constants and record components. */
  fields: Variable[];
  /** Methods and constructors. */
  methods: Method[];
  memberTypes: TypeDecl[];
  /** Static field declarations, enum constants and static blocks, in order, as one made-up method. */
  classInit: Method;
  /** Instance field declarations and initialiser blocks, likewise. */
  instanceInit: Method;
  /** From the opening brace to the closing one. */
  bodySpan: Span;
  /** For members.ts alone. */
  fieldsByName?: Map<string, Variable>;
  methodsByName?: Map<string, Method[]>;
}

export interface Method extends Base<'method'>, Declared {
  form: 'method' | 'constructor' | 'initializer';
  owner: TypeDecl;
  typeParameters: string[];
  parameters: Variable[];
  isVarargs: boolean;
  returnType?: TypeRef;
  throws: TypeRef[];
  /** Absent when abstract, native, or declared in another file. */
  body?: Block;
  /** The body lacks its closing brace, so more of it may be to come. */
  isUnclosed: boolean;
}

export interface Variable extends Base<'variable'>, Declared {
  role: 'field' | 'local' | 'parameter';
  /** Set for the fields that are not written as fields. */
  origin?: 'enum-constant' | 'record-component';
  owner: TypeDecl;
  /** Absent for `var` and for a lambda's untyped parameter. */
  type?: TypeRef;
  initializer?: Expr;
  /** What is known of the initialiser of a final field in another file. */
  summarized?: { isConstant: boolean; madeAs?: TypeRef };
}

export interface Name extends Base<'name'> {
  name: string;
  /** Absent for a type, a package, or a name that cannot be resolved. */
  variable?: Variable;
}

export interface FieldAccess extends Base<'field-access'> {
  object: Expr;
  name: string;
  nameSpan: Span;
  variable?: Variable;
}

/** `this`, `Outer.this` or `super`. */
export interface This extends Base<'this'> {
  qualifier?: string;
  isSuper: boolean;
}

export interface Literal extends Base<'literal'> {
  type: 'null' | 'boolean' | 'int' | 'long' | 'double' | 'char' | 'String';
  /** As written, with any quotes. */
  text: string;
}

export interface ClassLiteral extends Base<'class-literal'> {
  type: TypeRef;
}

/** A method call. `this(...)` and `super(...)` are calls named `this` and `super`. */
export interface Call extends Base<'call'> {
  receiver?: Expr;
  name: string;
  nameSpan: Span;
  args: Expr[];
}

export interface New extends Base<'new'> {
  type: TypeRef;
  args: Expr[];
  body?: TypeDecl;
}

export interface NewArray extends Base<'new-array'> {
  /** Absent for a bare `{...}`. */
  type?: TypeRef;
  sizes: Expr[];
  items: Expr[];
}

export interface Index extends Base<'index'> {
  array: Expr;
  index: Expr;
}

export interface Assign extends Base<'assign'> {
  /** `=`, `+=` and so on. */
  operator: string;
  target: Expr;
  value: Expr;
}

export interface Increment extends Base<'increment'> {
  operator: '++' | '--';
  isPrefix: boolean;
  target: Expr;
}

export interface Unary extends Base<'unary'> {
  operator: string;
  operand: Expr;
}

export interface Binary extends Base<'binary'> {
  operator: string;
  left: Expr;
  right: Expr;
}

export interface Ternary extends Base<'ternary'> {
  condition: Expr;
  whenTrue: Expr;
  whenFalse: Expr;
}

export interface Cast extends Base<'cast'> {
  type: TypeRef;
  operand: Expr;
}

export interface InstanceOf extends Base<'instanceof'> {
  operand: Expr;
  bindings: Variable[];
}

export interface Lambda extends Base<'lambda'> {
  owner: TypeDecl;
  parameters: Variable[];
  body: Block | Expr;
}

/** `receiver::name`, where `name` may be `new`. */
export interface MethodRef extends Base<'method-ref'> {
  receiver: Expr;
  name: string;
}

/** A switch statement or expression. */
export interface Switch extends Base<'switch'> {
  subject: Expr;
  cases: SwitchCase[];
}

export interface SwitchCase extends Base<'case'> {
  isDefault: boolean;
  /** Written with `->`, so it does not fall through. */
  isArrow: boolean;
  bindings: Variable[];
  guard?: Expr;
  statements: Stmt[];
}

/** Half-typed code, with whatever could be read inside it. */
export interface Broken extends Base<'broken'> {
  parts: (Expr | Stmt)[];
}

export interface Block extends Base<'block'> {
  statements: Stmt[];
}

/** One declaration of locals or fields, from its first modifier to its semicolon. */
export interface Declaration extends Base<'declaration'> {
  variables: Variable[];
}

export interface ExpressionStatement extends Base<'expression'> {
  expression: Expr;
}

export interface If extends Base<'if'> {
  condition: Expr;
  whenTrue: Stmt;
  whenFalse?: Stmt;
}

export interface Loop extends Base<'loop'> {
  form: 'while' | 'do' | 'for' | 'for-each';
  init: (Declaration | Expr)[];
  condition?: Expr;
  update: Expr[];
  /** The two halves of a for-each header. */
  variable?: Variable;
  iterable?: Expr;
  body: Stmt;
}

export interface Exit<Kind extends string> extends Base<Kind> {
  value?: Expr;
}

export interface Jump<Kind extends string> extends Base<Kind> {
  label?: string;
}

export interface Try extends Base<'try'> {
  resources: (Variable | Expr)[];
  body: Block;
  catches: Catch[];
  finally?: Block;
}

export interface Catch extends Base<'catch'> {
  types: TypeRef[];
  parameter: Variable;
  body: Block;
}

export interface Synchronized extends Base<'synchronized'> {
  monitor: Expr;
  body: Block;
}

export interface Labeled extends Base<'labeled'> {
  label: string;
  body: Stmt;
}

export interface Assert extends Base<'assert'> {
  condition: Expr;
  detail?: Expr;
}

export type Expr =
  | Name
  | FieldAccess
  | This
  | Literal
  | ClassLiteral
  | Call
  | New
  | NewArray
  | Index
  | Assign
  | Increment
  | Unary
  | Binary
  | Ternary
  | Cast
  | InstanceOf
  | Lambda
  | MethodRef
  | Switch
  | Broken;

/** A lone `;` is an empty block. */
export type Stmt =
  | Block
  | Declaration
  | ExpressionStatement
  | If
  | Loop
  | Exit<'return'>
  | Exit<'throw'>
  | Exit<'yield'>
  | Jump<'break'>
  | Jump<'continue'>
  | Try
  | Synchronized
  | Switch
  | Labeled
  | Assert
  | TypeDecl
  | Broken;

export type Node = Expr | Stmt | Method | Variable | SwitchCase | Catch;
export type NodeOf<Kind extends Node['kind']> = Extract<Node, { kind: Kind }>;

/** Something that runs as a whole. */
export type Code = Method | Lambda;

/** A use of a variable. */
export type Reference = Name | FieldAccess;
