// Queries whose answers are proved, so that the node need not be trusted. The keys are those of chain/'s stores.
import { moduleKey } from '../../capability/identifiers.ts';
import { checkDenom } from '../../chain/bank/coins.ts';
import { checkModuleName } from '../../chain/modules/names.ts';
import { Addresses } from '../../codec/address.ts';
import { fromUtf8, toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { BaseAccount } from '../../codec/schemas/auth.ts';
import { Any } from '../../codec/schemas/base.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { Module } from '../../codec/schemas/module.ts';
import type { Header } from '../../codec/schemas/tendermint.ts';
import { formatTime, SECOND, toNanoseconds } from '../../codec/time.ts';
import { decodeValue } from '../../codec/values.ts';
import { SDK_PROOF_SPECS, verifyMembership, verifyNonMembership } from '../../ibc/commitment/index.ts';
import { RemoteNode } from '../../node/remote/remote-node.ts';
import { fromKey, toKey, type Key } from '../../store/types.ts';
import { describeModule, type ModuleInfo } from '../modules.ts';
import { readProven } from '../relayer/chain.ts';
import { ConnectionError, reaching, type Connection } from './connection.ts';
import { now, TrustedHeaders, unmetered, type TrustedHeader } from './trusted-headers.ts';
import { sleep } from './waiting.ts';

/** The header must come from somewhere that you trust more than the node. */
export interface TrustOptions extends TrustedHeader {
  /** How long a header can be built on. The default is 14 days, or two thirds of the unbonding period if that is less. */
  readonly trustingPeriodSeconds?: number | undefined;
  /** An answer that is older by this machine's clock is refused. The default is five minutes. */
  readonly maxAgeSeconds?: number | undefined;
}

export interface VerifiedOptions {
  /** Waits until the state after this block can be proved, as to see a transaction's effect. */
  readonly minHeight?: bigint | undefined;
}

export interface Verified<Value> {
  readonly value: Value;
  /** It held after this block. */
  readonly height: bigint;
}

const [USUAL_TRUSTING_SECONDS, USUAL_AGE_SECONDS] = [14 * 24 * 3600, 300];
const POLL_MILLISECONDS = 250;

function toPeriod(seconds: number, name: string): bigint {
  if (Number.isSafeInteger(seconds) && seconds > 0) return BigInt(seconds) * SECOND;
  return fail('INVALID_ARGUMENT', `${name} is a whole number of seconds, from 1 on`);
}

const toAmount = (stored: Uint8Array | undefined): bigint => (stored ? BigInt(fromUtf8(stored)) : 0n);

/** Absence is proved too. A proof or a header that does not hold is thrown as a ChainError. */
export class VerifiedQueries {
  readonly #node: RemoteNode;
  readonly #headers: TrustedHeaders;
  readonly #addresses: Addresses;
  readonly #maxAge: bigint;
  readonly #timeout: number;

  private constructor(
    node: RemoteNode,
    headers: TrustedHeaders,
    prefix: string,
    maxAge: bigint,
    timeout: number,
  ) {
    this.#node = node;
    this.#headers = headers;
    this.#addresses = new Addresses(prefix);
    this.#maxAge = maxAge;
    this.#timeout = timeout;
  }

  /** @internal */
  static async open(connection: Connection, params: Params, options: TrustOptions): Promise<VerifiedQueries> {
    const { height, hash, maxAgeSeconds = USUAL_AGE_SECONDS } = options;
    if (!/^[1-9]\d{0,18}$/.test(String(height)) || !/^[\da-f]{64}$/i.test(hash))
      fail('INVALID_ARGUMENT', "a trusted header is a block's height, and its hash in 64 hexadecimal digits");
    // The unbonding period is the node's word, so it can only shorten the default.
    const usual = Math.min(USUAL_TRUSTING_SECONDS, Math.ceil((Number(params.unbondingSeconds) * 2) / 3));
    const period = toPeriod(options.trustingPeriodSeconds ?? usual, 'trustingPeriodSeconds');
    const maxAge = toPeriod(maxAgeSeconds, 'maxAgeSeconds');
    const node = await reaching(RemoteNode.connect(connection.transport));
    const headers = await reaching(TrustedHeaders.open(node, params.chainId, options, period));
    return new VerifiedQueries(node, headers, params.addressPrefix, maxAge, connection.timeout);
  }

  /** The newest header that has been verified. Keep it, to begin from there next time. */
  get trusted(): TrustedHeader {
    return this.#headers.newest;
  }

  async balance(address: string, denom: string, options?: VerifiedOptions): Promise<Verified<bigint>> {
    checkDenom(denom);
    const owner = toKey(this.#addresses.decode(address));
    return this.#prove('bank', `\x02${String.fromCharCode(owner.length)}${owner}${denom}`, toAmount, options);
  }

  async supply(denom: string, options?: VerifiedOptions): Promise<Verified<bigint>> {
    checkDenom(denom);
    return this.#prove('bank', `\x00${denom}`, toAmount, options);
  }

  async account(address: string, options?: VerifiedOptions): Promise<Verified<BaseAccount | undefined>> {
    const key = `\x01${toKey(this.#addresses.decode(address))}`;
    return this.#prove('acc', key, (stored) => stored && BaseAccount.unpack(Any.decode(stored)), options);
  }

  /** Its address, admin, status and code hash. */
  async info(module: string, options?: VerifiedOptions): Promise<Verified<ModuleInfo | undefined>> {
    const read = (stored: Uint8Array | undefined): ModuleInfo | undefined => {
      const record = stored && Module.decode(stored);
      return record?.name === module ? describeModule(record) : undefined;
    };
    return this.#prove('module', `module/${checkModuleName(module).toLowerCase()}`, read, options);
  }

  /** What `ctx.store.get(key)` would give the module. An entry of a `storedMap` has the key `<name>/<key>`. */
  async stored<Value = unknown>(
    module: string,
    key: string,
    options?: VerifiedOptions,
  ): Promise<Verified<Value | undefined>> {
    if (typeof key !== 'string' || !key.isWellFormed())
      fail('INVALID_ARGUMENT', 'a key is a well-formed string');
    const whole = `${moduleKey(checkModuleName(module))}/${toKey(toUtf8(key))}`;
    return this.#prove('moduledata', whole, (stored) => stored && (decodeValue(stored) as Value), options);
  }

  async #prove<Value>(
    store: string,
    key: Key,
    read: (stored: Uint8Array | undefined) => Value,
    { minHeight = 1n }: VerifiedOptions = {},
  ): Promise<Verified<Value>> {
    const header = await reaching(this.#headerAbove(minHeight > 1n ? minHeight : 1n));
    const time = toNanoseconds(header.time);
    if (time + this.#maxAge < now())
      fail('INVALID_HEIGHT', `the node's latest header is of ${formatTime(time)}, which is too long ago`);
    // A header has the root of the state that the block before it left.
    const height = header.height - 1n;
    const answer = await reaching(this.#node.query(`/store/${store}/key`, fromKey(key), height, true));
    const { value, proof } = readProven(answer);
    const claim = [
      unmetered(),
      SDK_PROOF_SPECS,
      header.appHash,
      proof,
      [toUtf8(store), fromKey(key)],
    ] as const;
    if (value === undefined) verifyNonMembership(...claim);
    else verifyMembership(...claim, value);
    return { value: read(value), height };
  }

  async #headerAbove(height: bigint): Promise<Header> {
    for (const deadline = performance.now() + this.#timeout; ; await sleep(POLL_MILLISECONDS)) {
      const header = await this.#headers.update();
      if (header.height > height) return header;
      if (performance.now() >= deadline)
        throw new ConnectionError(
          'TIMEOUT',
          `the node had no header above ${height} after ${this.#timeout} ms`,
        );
    }
  }
}
