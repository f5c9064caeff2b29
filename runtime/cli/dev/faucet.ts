// Gives a dev chain's token to whoever asks from this machine, by the requests of CosmJS's faucet. It signs with a
// test account, and is part of `dev` alone: a validator's node has no such code and no such key.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import * as z from 'zod';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import { checkShape, parseJson } from '../../codec/json.ts';
import { MsgSend } from '../../codec/schemas/bank.ts';
import type { TestAccount } from '../../kits/testing/accounts.ts';
import { requireSuccess } from '../../kits/transactions.ts';
import type { Engine } from '../../node/engine/engine.ts';
import type { Home } from '../../node/home/home.ts';
import { Allowance, NODE_LIMITS, Unavailable } from '../../node/limits.ts';
import { reasonOf } from '../../node/log.ts';
import { Bodies, listen, type Listener } from '../../node/network.ts';
import { allowsOrigin, LOCAL_ORIGINS } from '../../node/origins.ts';
import { describeChain } from '../running.ts';
import { LiveChain } from './live-chain.ts';

const AMOUNT = '100000000';
const MAX_BODY_BYTES = 1024;
const MAX_WAITING = 32;
/** Before it comes the authority, and after it the relayer. */
const PLACE = -2;

const Credit = z.strictObject({ address: z.string(), denom: z.string().optional() });

export const canHaveFaucet = (home: Home): boolean => home.readTestAccounts().length > -PLACE;

class Faucet {
  readonly #engine: Engine;
  readonly #home: Home;
  readonly #denom: string;
  readonly #stopping: AbortSignal;
  readonly #waiting = new Allowance(MAX_WAITING, 'the faucet is busy; try again');
  #chain: LiveChain | undefined;
  #last: Promise<unknown> = Promise.resolve();

  constructor(engine: Engine, home: Home, stopping: AbortSignal) {
    this.#engine = engine;
    this.#home = home;
    this.#denom = describeChain(home).denom;
    this.#stopping = stopping;
  }

  /** Answers once the tokens have arrived. */
  async credit(body: Buffer): Promise<object> {
    if (body.length > MAX_BODY_BYTES) fail('LIMIT', `a request may have at most ${MAX_BODY_BYTES} bytes`);
    const { address, denom = this.#denom } = checkShape(
      Credit,
      parseJson(body.toString(), 'the request'),
      'the request',
    );
    if (denom !== this.#denom)
      fail('INVALID_COINS', `the faucet has only ${this.#denom}, not ${quote(denom)}`);
    return this.#waiting.during(1, () => {
      const sent = this.#last.then(() => this.#send(address));
      this.#last = sent.catch(() => undefined);
      return sent;
    });
  }

  async #send(toAddress: string): Promise<object> {
    const chain = (this.#chain ??= await this.#open());
    const signer = chain.accounts[0] as TestAccount;
    const coin = { denom: this.#denom, amount: AMOUNT };
    const message = MsgSend.pack({ fromAddress: signer.address, toAddress, amount: [coin] });
    const { height } = requireSuccess(await chain.submit([message], { signer }));
    return { ...coin, height: String(height) };
  }

  /** Deriving a key is slow, and most runs never need it. */
  async #open(): Promise<LiveChain> {
    const { toSigner } = await import('./signers.ts');
    const signer = await toSigner(this.#home.readTestAccounts().at(PLACE)!);
    return LiveChain.open(this.#engine, this.#home, [signer], this.#stopping);
  }
}

/** Always on loopback. */
export async function serveFaucet(engine: Engine, home: Home, port: number): Promise<Listener> {
  const stopping = new AbortController();
  const faucet = new Faucet(engine, home, stopping.signal);
  const bodies = new Bodies();
  // Letting every site read the chain does not let every site spend.
  const origins = [...LOCAL_ORIGINS, ...home.settings.corsOrigins.filter((origin) => origin !== '*')];

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const answer = (status: number, json: object): void =>
      void response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(json));
    const refuse = (status: number, code: string, message: string): void => {
      answer(status, { code, message });
      request.resume();
    };
    const { origin } = request.headers;
    response.setHeader('vary', 'origin').setHeader('x-content-type-options', 'nosniff');
    if (origin !== undefined) {
      if (!allowsOrigin(origins, origin))
        return refuse(
          403,
          'UNAUTHORIZED',
          'the faucet serves pages of this machine, and those of --cors-origin',
        );
      response.setHeader('access-control-allow-origin', origin);
    }
    if (request.method === 'OPTIONS')
      return void response.writeHead(204, { 'access-control-allow-headers': 'content-type' }).end();
    if (request.method !== 'POST' || request.url !== '/credit')
      return refuse(404, 'NOT_FOUND', 'POST {"address": "…"} to /credit');
    try {
      answer(200, await bodies.read(request, (body) => faucet.credit(body)));
    } catch (error) {
      if (error instanceof ChainError) refuse(error.code === 'LIMIT' ? 413 : 400, error.code, error.message);
      else refuse(503, error instanceof Unavailable ? error.code : 'NODE_FAULT', reasonOf(error));
    }
  }

  const { requestMilliseconds } = NODE_LIMITS;
  const options = { requestTimeout: requestMilliseconds, headersTimeout: requestMilliseconds };
  const server = createServer(options, (request, response) => void respond(request, response));
  const listener = await listen(server, 'the faucet', { host: '127.0.0.1', port });
  return {
    address: listener.address,
    close() {
      stopping.abort();
      return listener.close();
    },
  };
}
