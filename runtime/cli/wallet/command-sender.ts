// What the signing options make of a command's messages.
import type { PublicKey } from '../../chain/auth/keys.ts';
import { toCoin } from '../../chain/bank/coins.ts';
import { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { TRANSACTION_LIMITS } from '../../chain/transactions/limits.ts';
import { findMessageType } from '../../codec/protobuf.ts';
import { MsgExec } from '../../codec/schemas/authz.ts';
import type { Any } from '../../codec/schemas/base.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { Fee, Tx, TxBody } from '../../codec/schemas/tx.ts';
import type { Connection, Receipt } from '../../kits/client/connection.ts';
import { estimateGas, queryAccount, Submitter, type TransactionOptions } from '../../kits/client/sender.ts';
import { mapValue, packMessage, toCoins, type Message } from '../../kits/transactions.ts';
import { deliver } from './delivery.ts';
import type { SigningFlags } from './options.ts';
import { findAccount, type Account } from './public-keys.ts';
import { modeInfoOf, sign, withSigner, type Transaction } from './signatures.ts';

/** Stands in for a key that no one has named, so that the gas will do whatever it turns out to be. */
const DEAREST_KEY: PublicKey = {
  threshold: 1,
  members: Array.from({ length: TRANSACTION_LIMITS.signers }, () => new Uint8Array(33)),
};

/** Ends a command that was only to write its transaction. */
export class Unsigned extends Error {
  readonly transaction: Transaction;

  constructor(transaction: Transaction) {
    super('the transaction was not sent');
    this.transaction = transaction;
  }
}

/** Without a private key, the transaction is left unsigned. */
export type Signer = Account & { readonly privateKey: Uint8Array | undefined };

function carriedResponses(messages: readonly Any[], [response]: unknown[]): unknown[] {
  return (response as { results: Uint8Array[] }).results.map(
    (bytes, index) => findMessageType(`${messages[index]!.typeUrl}Response`)?.decode(bytes) ?? bytes,
  );
}

export class CommandSender extends Submitter {
  /** In whose name the messages are. */
  readonly address: string;
  readonly #connection: Connection;
  readonly #params: Params;
  readonly #signer: Signer;
  readonly #flags: SigningFlags;

  constructor(connection: Connection, params: Params, signer: Signer, flags: SigningFlags) {
    super();
    this.#connection = connection;
    this.#params = params;
    this.#signer = signer;
    this.#flags = flags;
    this.address = this.#addressOf(flags.as) ?? signer.address;
  }

  async submit(given: readonly Message[], options: TransactionOptions): Promise<Receipt<unknown[]>> {
    const messages = given.map(packMessage);
    if (this.#flags.as === undefined) return this.#send(messages, messages, options);
    const carrier = MsgExec.pack({ grantee: this.#signer.address, msgs: messages });
    const receipt = await this.#send([carrier], messages, options);
    return mapValue(receipt, (responses) => carriedResponses(messages, responses));
  }

  #addressOf(given: string | undefined): string | undefined {
    return given === undefined
      ? undefined
      : findAccount(given, this.#flags.keys, this.#params.addressPrefix).address;
  }

  async #send(messages: Any[], inner: Any[], options: TransactionOptions): Promise<Receipt<unknown[]>> {
    const { gasPrice, gasPrices, gasAdjustment, timeoutHeight, signMode = 'direct' } = this.#flags;
    const { address, key, privateKey } = this.#signer;
    const prices = new GasPrices(gasPrices ?? gasPrice ?? '');
    const body = TxBody.create({ messages, memo: options.memo, timeoutHeight });
    const granter = this.#addressOf(options.granter);
    const draft = (fee: Partial<Fee>): Transaction => ({
      body,
      authInfo: { signerInfos: [], fee: Fee.create({ ...fee, granter }), tip: undefined },
      signatures: [],
    });
    const needsAccount = privateKey !== undefined || options.gasLimit === undefined;
    const account = needsAccount ? await queryAccount(this.#connection, address) : undefined;
    const { accountNumber = 0n, sequence = 0n } = account ?? {};
    const signed = (transaction: Transaction, secret: Uint8Array): Transaction => {
      const signer = { chainId: this.#params.chainId, accountNumber, sequence };
      return withSigner(transaction, sign(transaction, secret, signMode, signer), sequence);
    };
    const trial = (mustSign: boolean): Uint8Array => {
      if (mustSign && privateKey !== undefined) return Tx.encode(signed(draft({}), privateKey));
      // A file may yet be signed in either mode, and without one a simulation prices the dearer.
      const modeInfo = privateKey && modeInfoOf(signMode);
      const likelyKey = key ?? (account?.pubKey ? undefined : DEAREST_KEY);
      return Tx.encode(withSigner(draft({}), { key: likelyKey, modeInfo }, sequence));
    };

    const gasLimit =
      options.gasLimit ?? (await estimateGas(this.#connection, this.address, inner, trial, gasAdjustment));
    const amount =
      options.fee === undefined ? prices.fees(gasLimit).slice(0, 1).map(toCoin) : toCoins(options.fee);
    const transaction = draft({ amount, gasLimit });
    if (privateKey === undefined) throw new Unsigned(transaction);
    return deliver(this.#connection, signed(transaction, privateKey), this.#flags);
  }
}
