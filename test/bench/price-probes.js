// For each price that is fitted: programs that do little but what it pays for. `typical` ones are ordinary uses, and
// `worst` ones name programs of gas-programs.js. A price comes after those that its programs pay as well.
import { CALL_PRICES } from '../../runtime/chain/host/prices.ts';
import { SIGNATURE_PRICES } from '../../runtime/codec/signatures.ts';
import { JIT_PRICES, SYNTAX_TICKS } from '../../runtime/sandbox/jit/prices.ts';
import { HOST_PRICES } from '../../runtime/sandbox/prices.ts';
import { forever, SOURCES, WORST } from './gas-programs.js';
import { asProgram } from './program.js';

const PROGRAMS = Object.assign({}, ...Object.values(WORST));
const bodiesOf = (names) => names.map((name) => asProgram(PROGRAMS[name]).body);

const table =
  (prices, file, step) =>
  (name, typical, worst = []) => ({
    prices,
    file,
    step,
    name,
    kind: 'call',
    typical: [typical].flat(),
    worst: bodiesOf(worst),
  });
const syntax = table(SYNTAX_TICKS, 'runtime/sandbox/jit/prices.ts', 1);
const jit = table(JIT_PRICES, 'runtime/sandbox/jit/prices.ts', 1);
const sandbox = table(HOST_PRICES, 'runtime/sandbox/prices.ts', 1);
const host = table(CALL_PRICES, 'runtime/chain/host/prices.ts', 1);
const hostByte = table(CALL_PRICES, 'runtime/chain/host/prices.ts', 0.01);
const signature = table(SIGNATURE_PRICES, 'runtime/codec/signatures.ts', 1);

/** Uploads and cold loads are rare, so they are priced for the slowest source alone. */
const onSources = (kind, name, sources) => ({ ...jit(name, []), kind, worst: sources });
const { 'next to nothing': smallest, ...large } = SOURCES;

const ED25519 = `const [key, signature] = ['d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a', 'e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e065224901555fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b'].map(sdk.hex.decode), empty = new Uint8Array();`;

/**
 * These pay for our own code, and follow it down as well as up. The others only rise: what is quick on one processor,
 * such as a subnormal number or SHA-256, may be slow on another.
 */
export const MAY_FALL = ['hostCall', 'scannedByte', 'invocation', 'address', 'load', 'loadByte'];

export const PROBES = [
  syntax('multiply', forever('x = (x * 31 + i) / 32;', 'let x = 1;'), ['subnormal products']),
  syntax('property', forever('x = list[i & 3] + list[0];', 'let x; const list = [1, 2, 3, 4];'), [
    'uncached indices',
    'indices on many kinds',
  ]),
  syntax('namedProperty', forever('x = o.a + o.b;', 'let x; const o = { a: 1, b: 2 };'), [
    'uncached names',
    'uncached patterns',
    'uncached stores',
    'uncached updates',
    'many shapes',
  ]),
  syntax('lookup', forever('list instanceof Map;', 'const list = [];'), [
    'uncached instanceof',
    'uncached in',
  ]),
  syntax('closure', forever('last = () => i;', 'let last;'), ['closures']),
  syntax('constructible', forever('last = function () {};', 'let last;'), ['constructors']),
  syntax('class', forever('last = class { a() {} };', 'let last;'), ['classes']),
  syntax('generator', forever('make().next();', 'function* make() { yield; }'), ['generators']),
  syntax('delete', forever('o.a = 1; delete o.a;', 'const o = {};'), ['delete']),

  sandbox('hostCall', forever('ctx.caller;'), ['environment']),
  host('failure', [], ['a failure', 'a deep failure']),
  hostByte('scannedByte', forever(`ctx.query('helper', 'echo', text);`, `const text = 'é'.repeat(1e4);`), [
    'decoding bigints',
  ]),
  host('decodedValue', [], ['decoding keys']),
  host('invocation', forever(`ctx.call('helper', 'echo', i);`), ['call, failing']),
  host('address', forever('ctx.isAddress(address);', 'const { address } = ctx.self;'), [
    'addressOf',
    'isAddress',
  ]),
  ...['sha256', 'sha512', 'keccak256', 'ripemd160'].flatMap((hash) => [
    hostByte(`${hash}Byte`, PROGRAMS[`${hash}, long`]),
    host(hash, PROGRAMS[`${hash}, short`]),
  ]),
  signature('ed25519', forever('ctx.crypto.verifyEd25519(key, empty, signature);', ED25519)),
  signature('secp256k1', PROGRAMS.verifySecp256k1),
  signature('secp256k1Recovery', PROGRAMS.recoverSecp256k1),
  signature('p256', PROGRAMS.verifyP256),

  onSources('cold load', 'load', [smallest]),
  onSources('cold load', 'loadByte', Object.values(large)),
  onSources('upload', 'check', [smallest]),
  onSources('upload', 'checkByte', Object.values(large)),
];
