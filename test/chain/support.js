// Drives an Application as a consensus engine would, without headers or signatures of its own.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Application } from '../../runtime/chain/application.ts';
import { readFailure } from '../../runtime/chain/results.ts';
import { signTransaction } from '../../runtime/chain/transactions/sign.ts';
import * as abci from '../../runtime/codec/schemas/abci.ts';
import { BaseAccount, QueryAccountRequest, QueryAccountResponse } from '../../runtime/codec/schemas/auth.ts';
import { MsgSend, QueryBalanceRequest, QueryBalanceResponse } from '../../runtime/codec/schemas/bank.ts';
import { QueryParamsRequest, QueryParamsResponse } from '../../runtime/codec/schemas/chain.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';

export const [alice, bob, carol, authority, stranger] = [
  'alice',
  'bob',
  'carol',
  'authority',
  'stranger',
].map((name) => testAccount(name));
export const FUNDS = 1_000_000n;
export const START = 1_700_000_000n;
export const validatorKey = (number) => Buffer.alloc(32, number);
export const stake = (amount) => [{ denom: 'stake', amount: String(amount) }];

export const send = (from, to, amount) =>
  MsgSend.pack({ fromAddress: from.address, toAddress: to.address, amount: stake(amount) });

/** A response's failure by name, or `ok`. */
export const codeOf = (response) => (response.code === 0 ? 'ok' : readFailure(response).error.code);

export function defaultGenesis() {
  return {
    authority: authority.address,
    accounts: [alice, bob, carol, authority].map(({ address }) => ({ address, balances: stake(FUNDS) })),
    validators: [{ publicKey: validatorKey(1).toString('base64'), power: 10 }],
    modules: { transfer: false },
  };
}

class Driver {
  constructor(options, chainId = 'test-1') {
    this.faults = [];
    this.chainId = chainId;
    this.application = Application.open({ onFault: (fault) => this.faults.push(fault), ...options });
    this.height = this.application.info().lastBlockHeight;
  }

  /** `genesis` is an object, or its text. */
  init(genesis = defaultGenesis(), request = {}) {
    const appStateBytes = Buffer.from(typeof genesis === 'string' ? genesis : JSON.stringify(genesis));
    this.height = (request.initialHeight ?? 1n) - 1n;
    return this.application.initChain(
      abci.RequestInitChain.create({
        chainId: this.chainId,
        time: { seconds: START },
        appStateBytes,
        ...request,
      }),
    );
  }

  #next(type, txs, extra) {
    const height = this.height + 1n;
    return type.create({ height, time: { seconds: START + height }, txs, ...extra });
  }

  prepare(txs, extra) {
    return this.application.prepareProposal(
      this.#next(abci.RequestPrepareProposal, txs, { maxTxBytes: 20_000_000n, ...extra }),
    ).txs;
  }

  accepts(txs, extra) {
    const { status } = this.application.processProposal(this.#next(abci.RequestProcessProposal, txs, extra));
    return status === abci.ProposalStatus.values.ACCEPT;
  }

  finalize(txs, extra) {
    return this.application.finalizeBlock(this.#next(abci.RequestFinalizeBlock, txs, extra));
  }

  block(txs = [], extra = {}) {
    const response = this.finalize(txs, extra);
    this.retainHeight = this.application.commit().retainHeight;
    this.height++;
    return response;
  }

  deliver(tx) {
    return this.block([tx]).txResults[0];
  }

  check(tx, type = 0) {
    return this.application.checkTx({ tx, type });
  }

  query(path, data, extra) {
    return this.application.query(abci.RequestQuery.create({ path, data, ...extra }));
  }

  ask(path, requestType, responseType, request, height) {
    const response = this.query(path, requestType.encode(request), { height });
    if (response.code !== 0) throw readFailure(response).error;
    return responseType.decode(response.value);
  }

  params(height) {
    return this.ask('/portcullis.chain.v1.Query/Params', QueryParamsRequest, QueryParamsResponse, {}, height)
      .params;
  }

  /** One of the authority's messages, or `by`'s, signed. */
  govern(type, fields, { by = authority, ...options } = {}) {
    return this.sign(type.pack({ authority: by.address, ...fields }), {
      by: [by],
      gasLimit: 100_000n,
      ...options,
    });
  }

  account({ address }) {
    return BaseAccount.unpack(
      this.ask('/cosmos.auth.v1beta1.Query/Account', QueryAccountRequest, QueryAccountResponse, { address })
        .account,
    );
  }

  balance({ address }, denom = 'stake', height) {
    return BigInt(
      this.ask(
        '/cosmos.bank.v1beta1.Query/Balance',
        QueryBalanceRequest,
        QueryBalanceResponse,
        { address, denom },
        height,
      ).balance.amount,
    );
  }

  /** `ahead` is added to each signer's committed sequence. */
  sign(messages, { by = [alice], ahead = 0n, ...rest } = {}) {
    const signers = by.map((signer) => {
      const { accountNumber, sequence } = this.account(signer);
      return { accountNumber, sequence: sequence + ahead, ...signer };
    });
    return signTransaction({
      chainId: this.chainId,
      messages: [messages].flat(),
      signers,
      gasLimit: 5_000_000n,
      ...rest,
    });
  }
}

/** Call inside `describe`. What it opens is closed, and its directories removed, after each test. */
export function useChains() {
  const drivers = [];
  const directories = [];
  afterEach(async () => {
    for (const driver of drivers.splice(0)) await driver.application.close();
    for (const directory of directories.splice(0)) rmSync(directory, { recursive: true });
  });
  const open = (options, chainId) => drivers[drivers.push(new Driver(options, chainId)) - 1];
  return {
    open,
    start({ genesis, chainId, ...options } = {}) {
      const driver = open(options, chainId);
      driver.init({ ...defaultGenesis(), ...genesis });
      driver.block();
      return driver;
    },
    close: (driver) => drivers.splice(drivers.indexOf(driver), 1)[0].application.close(),
    directory: () => directories[directories.push(mkdtempSync(join(tmpdir(), 'portcullis-'))) - 1],
  };
}
