import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { CAPABILITY_LIMITS } from '../../runtime/capability/rules.ts';
import { CALL_PRICES } from '../../runtime/chain/host/prices.ts';
import { MODULE_LIMITS } from '../../runtime/chain/modules/limits.ts';
import { TRANSACTION_PRICES } from '../../runtime/chain/transactions/limits.ts';
import { SIGNATURE_PRICES } from '../../runtime/codec/signatures.ts';
import { VALUE_LIMITS } from '../../runtime/codec/values.ts';
import { IBC_LIMITS, IBC_PRICES } from '../../runtime/ibc/limits.ts';
import { SANDBOX_LIMITS } from '../../runtime/sandbox/limits.ts';
import { INTERPRETER_PRICES } from '../../runtime/sandbox/interpreter/prices.ts';
import { JIT_LIMITS } from '../../runtime/sandbox/jit/limits.ts';
import { JIT_PRICES } from '../../runtime/sandbox/jit/prices.ts';
import { HOST_PRICES } from '../../runtime/sandbox/prices.ts';
import { STORE_PRICES } from '../../runtime/store/metered.ts';

function inCode(groups) {
  const entries = Object.entries(groups).flatMap(([group, figures]) =>
    Object.entries(figures).map(([name, figure]) => [`${group}.${name}`, figure]),
  );
  return Object.fromEntries(entries);
}

/** From the rows that end in figures and their names. */
function inDocs(file) {
  const page = readFileSync(new URL(`../../docs/authors/${file}`, import.meta.url), 'utf8');
  const entries = [...page.matchAll(/\| ([\d,. +]+) \| `([\w.`, ]+)` \|/g)].flatMap(([, figures, names]) =>
    names.split('`, `').map((name, index) => [name, Number(figures.split('+')[index].replaceAll(',', ''))]),
  );
  return Object.fromEntries(entries);
}

describe('the tables in the docs', () => {
  it('have every limit, with the figure that the code has', () => {
    const limits = inCode({
      sandbox: SANDBOX_LIMITS,
      jit: JIT_LIMITS,
      value: VALUE_LIMITS,
      module: MODULE_LIMITS,
      capability: CAPABILITY_LIMITS,
      ibc: IBC_LIMITS,
    });
    delete limits['sandbox.priceVersion'];
    expect(inDocs('limits.md')).to.deep.equal(limits);
  });

  it('have every price of the host, with the figure that the code has', () => {
    const prices = inCode({
      transaction: TRANSACTION_PRICES,
      sandbox: HOST_PRICES,
      interpreter: INTERPRETER_PRICES,
      jit: JIT_PRICES,
      call: CALL_PRICES,
      signature: SIGNATURE_PRICES,
      store: STORE_PRICES,
      ibc: IBC_PRICES,
    });
    expect(inDocs('gas.md')).to.deep.equal(prices);
  });
});
