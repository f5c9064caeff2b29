// What `npm run search` has found, as it prints them. bench:gas times them, and a test runs each to its end.
import { forever } from './program.js';

export const FOUND = {
  'built-ins: String split (62c369)': {
    gas: 10_000_000,
    endsInLoop: { jit: 'LIMIT' },
    body: forever("text.split('');", "const text = '\\u03b1'.repeat(1000000);"),
  },
  // On the interpreter.
  'host calls: isAddress (711f32)': forever(
    '{ a + b; for (let n = 0; n < 16; n++) { a - b; } a ^ b; a >> 3n; a / c; a % c; a * b; a < b; } { { { { try { console.log(i); } catch {} } { ({ get a() { return 10; }, set a(value) {} }).a; } } { { ctx.isAddress(address); } { function1(function1, function1); } } } { { date1.setUTCHours(holder1, i, pattern1, pattern1, /(?:)/g); } { console.log(i, { i }); } } }',
    "const a = -(2n ** 255n) + 5n, b = -(3n ** 160n), c = 7n ** 40n;   const address = ctx.self.address.slice(((o) => { for (let n = 0; n < 255; n++) o[Symbol()] = n; return o; })({}), -1) + 'b'; const function1 = Number; const date1 = new Date(128 * 1e9); const holder1 = (() => new String(' '.repeat(128))); const pattern1 = /[^,]*?$/mu; ",
  ),
  'grammar: host calls (3e9c62)': forever(
    "try { ctx.emit('e', { a: function1 }); } catch {}",
    'const any1 = undefined; const function1 = String; const function2 = (() => Symbol.iterator); { const i = 0; new Float64Array(Object.seal(Array.from({ length: 1 }, (_, n) => n + 0.5))).lastIndexOf(function2); }',
  ),
  'host calls: client.verifyMembership (fae6ab)': forever(
    "try { client.verifyMembership({ height, path: ['a', 'b'], value: proof.subarray(0, 1), proof }); } catch {}",
    "const client = ctx.clients.get('07-tendermint-0'), height = client.latestHeight(); const proof = new Uint8Array(26).map((_, n) => (n % 2 ? 0 : 10));",
  ),
  'grammar: JSON methods (8d6d35)': forever('try { JSON.parse(/(a|b)*c/, (() => undefined)); } catch {}'),
  'grammar: deleting (182cf3)': forever(
    'try { Object.seal(Array.from({ length: 2 }, (_, n) => (n * 7919) % 10007)).x = 1; delete Object.seal(Array.from({ length: 2 }, (_, n) => (n * 7919) % 10007)).x; } catch {}',
  ),
  'host calls: sha256, short (488a7e)': forever(
    'try { ctx.crypto.sha256(string1); } catch {}',
    "const empty = new Uint8Array(); { const i = 0; new (class extends (function (o) { return o; }) { #a; b; })(empty); } const o = { 1000: 1, 2000: 30000, 3000: 1025 }; const string1 = '\\ud800'.repeat(16);",
  ),
};
