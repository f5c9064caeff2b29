import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { GasPrices } from '../../runtime/chain/transactions/gas-prices.ts';
import { toHex, toUtf8 } from '../../runtime/codec/bytes.ts';
import { sha256 } from '../../runtime/codec/hash.ts';
import { MsgUpdateParams } from '../../runtime/codec/schemas/chain.ts';
import * as schemas from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest, SimulateResponse, TxRaw } from '../../runtime/codec/schemas/tx.ts';
import { Sender } from '../../runtime/kits/client/sender.ts';
import { alice, authority, bob, codeOf, useChains } from './support.js';

const CODE = 'export default { init() {}, migrate() {}, execute: { run() {} }, query: { read() {} } };';
const codeHash = toHex(sha256(toUtf8(CODE)));
const sender = authority.address;
const SERVICE = '/portcullis.module.v1.Query';

describe('jit, in work that anyone may ask for,', () => {
  const chains = useChains();
  let chain, engines;

  const deploy = (name, fields) => schemas.MsgDeploy.pack({ sender, name, code: CODE, ...fields });
  const execute = (module) => schemas.MsgExecute.pack({ sender, module, method: 'run' });
  const approve = schemas.MsgApproveCode.pack({ authority: sender, codeHash });
  const signed = (messages) => chain.sign(messages, { by: [authority] });
  const forged = (messages) => chain.sign(messages, { by: [{ ...authority, privateKey: bob.privateKey }] });
  const withSignature = (signature) => (messages) =>
    TxRaw.encode({ ...TxRaw.decode(signed(messages)), signatures: [signature] });
  const unsigned = withSignature(new Uint8Array());
  const deliver = (tx) => expect(codeOf(chain.deliver(tx))).to.equal('ok');
  const estimate = (txBytes) =>
    chain.ask(SIMULATE_PATH, SimulateRequest, SimulateResponse, { txBytes }).gasInfo.gasUsed;
  const read = (height) =>
    chain.ask(
      `${SERVICE}/Call`,
      schemas.QueryCallRequest,
      schemas.QueryCallResponse,
      { module: 'own', method: 'read' },
      height,
    );
  /** Those that checked or ran any code. */
  const enginesOf = (work) => (engines.clear(), work(), [...engines]);

  beforeEach(() => {
    engines = new Set();
    const wrapRunner = (runner) => ({
      check: (source, gas, engine) => (engines.add(engine), runner.check(source, gas, engine)),
      run: (program, ...rest) => (engines.add(program.engine), runner.run(program, ...rest)),
      loadPrice: (code) => runner.loadPrice(code),
      close: () => runner.close(),
    });
    chain = chains.start({ wrapRunner });
  });

  it("is not reached by a simulation that only claims to be the authority's", () => {
    deliver(chain.sign(deploy('strange', { sender: alice.address, admin: sender })));
    for (const messages of [
      [deploy('new', { engine: 'jit' }), execute('new')],
      [schemas.MsgUpgrade.pack({ sender, module: 'strange', code: CODE })],
      [approve, execute('strange')],
      [approve, deploy('new')],
    ]) {
      for (const sign of [unsigned, forged, withSignature(new Uint8Array(64).fill(1))])
        expect(enginesOf(() => estimate(sign(messages)))).to.eql(['interpreter']);
      expect(enginesOf(() => estimate(signed(messages)))).to.eql(['jit']);
    }
  });

  it('is simulated without a signature for code that the chain already runs there, or has approved', () => {
    deliver(signed(deploy('own')));
    expect(enginesOf(() => estimate(unsigned(execute('own'))))).to.eql(['jit']);
    deliver(signed(approve));
    expect(enginesOf(() => estimate(unsigned(deploy('new'))))).to.eql(['jit']);
  });

  it('is paid for in the estimate of an upload that it does not see', () => {
    const code = `${CODE} // ${'x'.repeat(50_000)}`;
    const approval = schemas.MsgApproveCode.pack({
      authority: sender,
      codeHash: toHex(sha256(toUtf8(code))),
    });
    for (const message of [deploy('large', { code }), approval]) {
      const gasLimit = estimate(unsigned(message));
      deliver(chain.sign(message, { by: [authority], gasLimit }));
    }
  });

  it('is simulated by the client for those with the right, with a signature that no block takes', async () => {
    deliver(chain.govern(schemas.MsgSetPolicy, { policy: { jit: { addresses: [bob.address] } } }));
    const connection = {
      async query({ path, request: requestType, response: responseType }, request) {
        if (path === SIMULATE_PATH) expect(codeOf(chain.check(request.txBytes))).to.equal('OUT_OF_GAS');
        return chain.ask(path, requestType, responseType, request);
      },
      broadcast: async (transaction) => deliver(transaction),
      receipt: async () => {},
    };
    for (const [name, { address, privateKey }, engine, signatures] of [
      ['first', authority, 'jit', 2],
      ['second', bob, 'jit', 2],
      ['third', alice, 'interpreter', 1],
    ]) {
      const wallet = await DirectSecp256k1Wallet.fromKey(privateKey);
      let count = 0;
      const signer = { signDirect: (...given) => (count++, wallet.signDirect(...given)) };
      const [account] = await wallet.getAccounts();
      const client = new Sender(connection, chain.params(), signer, account, new GasPrices(''));
      engines.clear();
      await client.submit([deploy(name, { sender: address })], {});
      expect([[...engines], count]).to.eql([[engine], signatures]);
    }
  });

  it('is closed at earlier heights too, once the code is withdrawn', () => {
    deliver(signed(deploy('own')));
    const { height } = chain;
    chain.block();
    expect(enginesOf(() => read(height))).to.eql(['jit']);
    deliver(chain.govern(schemas.MsgWithdrawCode, { codeHash }));
    expect(enginesOf(() => read(height))).to.eql(['interpreter']);
    const { QueryModuleRequest: request, QueryModuleResponse: response } = schemas;
    const { module } = chain.ask(`${SERVICE}/Module`, request, response, { name: 'own' }, height);
    expect(module.engine).to.equal('jit');
  });

  it('has the present prices at earlier heights too', () => {
    deliver(signed(deploy('own')));
    const { height } = chain;
    const before = read().gasUsed;
    deliver(chain.govern(MsgUpdateParams, { priceMultipliers: [{ group: 'loading', factor: '3' }] }));
    expect(read().gasUsed > 2n * before).to.equal(true);
    expect(read(height).gasUsed).to.equal(read().gasUsed);
  });
});
