// Makes new pieces of program from the language's features and built-ins. In a template, `$kind` stands for a value of
// that kind, `$same` for the first value once more, and `$do` for a statement.

export const SIZES = [0, 1, 2, 7, 16, 33, 128, 255, 1000, 1025, 4096, 1e4, 3e4];
const EDGES = ['-1', '0.5', '1e-310', '1.7e308', 'NaN', '2147483647', '4294967295', '9007199254740991'];
const fillWith = (start, step) => `((o) => { for (let n = 0; n < $size; n++) ${step}; return o; })(${start})`;

const VALUES = {
  size: SIZES.map(String),
  number: ['$size', '$size', ...EDGES],
  bigint: ['7n', '(-(2n ** 255n))', '(7n ** BigInt($size))'],
  key: [`'x'`, `'length'`, `'k1'`, '$size', `('k' + $size)`, 'Symbol()', 'Symbol.iterator', '$string'],
  string: [
    `'a'.repeat($size)`,
    `'ab,'.repeat($size)`,
    `'\\u03b1\\u00df'.repeat($size)`,
    `'\\ud800'.repeat($size)`,
    `'7'.repeat($size)`,
    `' '.repeat($size)`,
    '($string + $string)',
    'JSON.stringify($array)',
    fillWith(`''`, 'o += n'),
  ],
  array: [
    '[$any, $any]',
    'new Array($size)',
    'new Array($size).fill($any)',
    'Array.from({ length: $size }, (_, n) => (n * 7919) % 10007)',
    'Array.from({ length: $size }, (_, n) => n + 0.5)',
    `Array.from({ length: $size }, (_, n) => ({ ['k' + n]: n }))`,
    'Object.setPrototypeOf($array, $array)',
    'Object.defineProperty($array, 0, $descriptor)',
    'Object.seal($array)',
    fillWith('[]', 'o[n * $size] = n'),
  ],
  object: [
    '({})',
    '({ x: $any, [$key]: $any })',
    '({ length: $size })',
    '({ get x() { return 1; }, set x(value) {} })',
    'Object.create(null)',
    'Object.create($holder)',
    'Object.freeze($object)',
    '(function () { return arguments; })(...$array)',
    'new Error($string)',
    fillWith('{}', `o['k' + n] = n`),
    fillWith('{}', 'o[n * $size] = n'),
    fillWith('{}', 'o[Symbol()] = n'),
  ],
  descriptor: ['{ writable: false }', '{ enumerable: false }', '{ get() {}, configurable: true }'],
  function: [
    '((x) => x)',
    '(() => $any)',
    '((a, b) => (a < b ? -1 : 1))',
    '(function (...all) { return all; })',
    '(function* () { yield* $array; })',
    '$function.bind(null, $any)',
    'String',
    'Number',
    'Object',
  ],
  class: ['Object', 'Array', 'Map', 'Error', '(class { a; #b; c() {} })', '(class extends $class {})'],
  bytes: ['Uint8Array', 'Int32Array', 'Float64Array'].flatMap((kind) => [
    `new ${kind}($size)`,
    `new ${kind}($array)`,
  ]),
  map: ['new Map()', 'new Map($array.entries())', fillWith('new Map()', 'o.set(n * $number, n)')],
  set: ['new Set()', 'new Set($array)', 'new Set($string)'],
  pattern: ['/a/g', '/(a|b)*c/', '/(?<x>.)\\1/dgi', '/[^,]*?$/mu', '/(?<=a+)\\b/y', '/(?:)/g'],
  date: ['new Date($size * 1e9)'],
  view: ['new DataView(new ArrayBuffer(64))'],
  iterator: ['$array.values()', '$map.entries()', '$iterator.map($function)', '$string.matchAll(/./g)'],
  holder: ['$object', '$object', '$array', '$array', '$function', '$bytes', 'new String($string)'],
  iterable: ['$array', '$string', '$set', '$map', '$bytes', '$iterator'],
  any: ['$number', '$string', '$bigint', '$holder', '$key', 'null', 'undefined', 'true'],
};
const KINDS = Object.keys(VALUES).filter((kind) => !['size', 'descriptor'].includes(kind));

export const OPERATORS = '+ - * / % ** << >> >>> & | ^ < <= == === in instanceof'.split(' ');

const FEATURES = {
  operators: OPERATORS.map((operator) => `$any ${operator} $any;`),
  conversion: ['+$any;', '`${$any}`;', '$holder[$any];', 'String.raw`a${$any}`;'],
  properties: ['$holder[$key];', '$holder[$key] = $any;', '$holder[i] = i;', `$holder['k' + i] = i;`],
  deleting: ['$holder[$key] = 1; delete $same.x;', 'delete $holder[i];', '$holder.x = 1; delete $same.x;'],
  lengths: ['$array.length = $size;', '$array.length--; $same.push(0);', '$array[$size] = 0.5; $same.pop();'],
  prototypes: ['Object.setPrototypeOf($holder, $holder);', '({ __proto__: $holder }).x;'],
  attributes: ['Object.defineProperty($holder, $key, $descriptor);'],
  enumeration: ['for (const key in $holder) break;', 'for (const key in $holder) { $do }'],
  iteration: ['for (const item of $iterable) { $do }', '{ const [a, ...b] = $iterable; }'],
  spreading: ['[...$iterable];', '({ ...$holder });', '$function(...$iterable);'],
  destructuring: ['{ const { x, ...rest } = $holder; }', '{ const { x = 1, [$key]: y } = $holder; }'],
  calling: ['$function($any);', 'new $class($any);', '$holder?.x?.();'],
  closures: ['for (let n = 0; n < 9; n++) (() => n + i)();', '((a = () => a) => { $do })();'],
  classes: ['new (class extends $class { #a; [$key] = 1; static b = 2; })();'],
  stamping: ['new (class extends (function (o) { return o; }) { #a; b; })($holder);'],
  generators: ['for (const item of (function* () { try { yield* $iterable; } finally { $do } })()) break;'],
  exceptions: ['try { throw $any; } catch { $do }', 'try { null.x; } catch (error) { error.stack; }'],
  switches: ['switch ($any) { case $any: case $any: case $any: $do }'],
  'host calls': [
    `ctx.call('helper', 'echo', $any);`,
    `ctx.store.set('k', $any); ctx.store.get('k');`,
    `ctx.emit('e', { a: $any });`,
    'console.log($any);',
  ],
};

const methodsOf = (object) =>
  Object.entries(Object.getOwnPropertyDescriptors(object))
    .filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor')
    .map(([name, { value }]) => ({ name, count: value.length }));

/** Taken from Node, so that a built-in which an engine gains is tried without being listed. */
const RECEIVERS = [
  ['$array', Array.prototype],
  ['$string', String.prototype],
  ['$bytes', Object.getPrototypeOf(Uint8Array.prototype)],
  ['$map', Map.prototype],
  ['$set', Set.prototype],
  ['$pattern', RegExp.prototype],
  ['$iterator', Iterator.prototype],
  ['$function', Function.prototype],
  ['$holder', Object.prototype],
  ['($number)', Number.prototype],
  ['$bigint', BigInt.prototype],
  ['$date', Date.prototype],
  ['$view', DataView.prototype],
  ...'Object Reflect Array String Number BigInt Math JSON Symbol Map Date'
    .split(' ')
    .map((name) => [name, globalThis[name]]),
].map(([receiver, object]) => ({ receiver, methods: methodsOf(object) }));
const ARGUMENTS = ['$any', '$size', '$function', '$holder', '$string', '$pattern'];

/** The methods that could stand where this one does. */
export const siblingsOf = (method) =>
  RECEIVERS.filter(({ methods }) => methods.some(({ name }) => name === method)).flatMap(({ methods }) =>
    methods.map(({ name }) => name),
  );

/** Writes for one candidate, and collects the declarations that its set-up then needs. */
export class Writer {
  declarations = '';
  #random;
  #names;

  /** `names` are the variables that the candidate already has. */
  constructor(random, names = []) {
    this.#random = random;
    this.#names = [...names];
  }

  /** A value for use in a step: mostly one that the set-up makes once. */
  operand(kind = this.#random.pick(KINDS)) {
    const { oneIn, pick } = this.#random;
    if (!KINDS.includes(kind) || oneIn(5)) return this.value(kind);
    if (['number', 'key', 'any'].includes(kind) && oneIn(5)) return 'i';
    if (this.#names.length > 0 && oneIn(3)) return pick(this.#names);
    let name = kind + 1;
    for (let suffix = 2; this.#names.includes(name); suffix++) name = kind + suffix;
    this.#names.push(name);
    this.declarations += ` const ${name} = ${this.value(kind)};`;
    return name;
  }

  value(kind = this.#random.pick(KINDS)) {
    return this.#random.pick(VALUES[kind]).replace(/\$([a-z]+)/g, (_, inner) => this.value(inner));
  }

  /** Gives its text, and the family that it belongs to. */
  statement() {
    const { below, oneIn, pick } = this.#random;
    if (oneIn(2)) {
      const family = pick(Object.keys(FEATURES));
      return { family, text: this.#fill(pick(FEATURES[family])) };
    }
    const { receiver, methods } = pick(RECEIVERS);
    const { name, count } = pick(methods);
    const list = Array.from({ length: count + below(2) }, () => pick(ARGUMENTS));
    const family = `${receiver.replace(/\W/g, '')} methods`;
    return { family, text: this.#fill(`${receiver}.${name}(${list.join(', ')});`) };
  }

  #fill(template) {
    let subject;
    return template.replace(/\$([a-z]+)/g, (_, kind) => {
      if (kind === 'do') return this.statement().text;
      if (kind === 'same') return subject;
      const operand = this.operand(kind);
      subject ??= operand;
      return operand;
    });
  }
}
