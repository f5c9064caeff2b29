// A home whose genesis funds accounts with known keys, and those accounts signing without a wallet.
import { signTransaction } from '../../runtime/chain/transactions/sign.ts';
import { toBase64, toHex } from '../../runtime/codec/bytes.ts';
import { BaseAccount, QueryAccountRequest, QueryAccountResponse } from '../../runtime/codec/schemas/auth.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { MsgExecute, QueryCallRequest, QueryCallResponse } from '../../runtime/codec/schemas/module.ts';
import { ed25519PublicKey } from '../../runtime/codec/signatures.ts';
import { decodeValue, encodeUserValue } from '../../runtime/codec/values.ts';
import { testAccount, testSecret } from '../../runtime/kits/testing/accounts.ts';
import { createGenesisFile } from '../../runtime/node/home/genesis-file.ts';
import { Home } from '../../runtime/node/home/home.ts';
import { checkSettings } from '../../runtime/node/home/settings.ts';
import { rpc } from './nodes.js';
import { scratchFolder } from './scratch.js';

const CHAIN_ID = 'dev-1';
const COUNTER = `export default {
  execute: {
    add(ctx) {
      const count = (ctx.store.get(ctx.sender) ?? 0) + 1;
      ctx.store.set(ctx.sender, count);
      ctx.emit('counted', { sender: ctx.sender, count: String(count) });
    },
  },
  query: {
    count: (ctx, address) => ctx.store.get(address) ?? 0,
    spin() { for (;;); },
  },
};`;

/** The first sender is the authority. The chain has the module `counter`. `edit` may change the genesis file. */
export function createHome({ directory = scratchFolder(), senders = 2, settings = {}, edit } = {}) {
  const [validatorSeed, nodeSeed] = [testSecret('validator'), testSecret('node')];
  const genesis = createGenesisFile(CHAIN_ID, [ed25519PublicKey(validatorSeed)], {
    authority: testAccount(0).address,
    accounts: Array.from({ length: senders }, (_, index) => ({
      address: testAccount(index).address,
      balances: [{ denom: 'stake', amount: '1000000000000' }],
    })),
    modules: { deploy: [{ name: 'counter', code: COUNTER }] },
  });
  edit?.(genesis);
  return Home.create(directory, {
    settings: checkSettings(
      { rpcPort: 0, grpcPort: 0, restPort: 0, metricsPort: 0, explorer: false, ...settings },
      'settings',
    ),
    genesis,
    validatorSeed,
    nodeSeed,
    testAccounts: [],
    peering: { port: 0, peers: [] },
  });
}

export async function query(url, path, [requestType, responseType], request, height = 0) {
  const data = toHex(requestType.encode(request));
  const { response } = await rpc(url, 'abci_query', { path, data, height: String(height) });
  if (response.code !== 0) throw new Error(response.log);
  return responseType.decode(Buffer.from(response.value ?? '', 'base64'));
}

export async function queryCounter(url, method, argument, height) {
  const request = { module: 'counter', method, args: encodeUserValue(argument) };
  const types = [QueryCallRequest, QueryCallResponse];
  const { result } = await query(url, '/portcullis.module.v1.Query/Call', types, request, height);
  return decodeValue(result);
}

/** An account of `createHome`'s genesis. Each transaction comes in base64, and takes the next sequence. */
export class Sender {
  sequence = 0n;

  constructor(index) {
    Object.assign(this, testAccount(index), { accountNumber: BigInt(index) });
  }

  sign(messages, options) {
    const fee = [{ denom: 'stake', amount: '1' }];
    const unsigned = { chainId: CHAIN_ID, messages, signers: [this], gasLimit: 50_000n, fee, ...options };
    const transaction = toBase64(signTransaction(unsigned));
    this.sequence++;
    return transaction;
  }

  send(toAddress, options) {
    const amount = [{ denom: 'stake', amount: '1' }];
    return this.sign([MsgSend.pack({ fromAddress: this.address, toAddress, amount })], options);
  }

  /** Adds one to this sender's count. */
  add(options) {
    const message = MsgExecute.pack({ sender: this.address, module: 'counter', method: 'add' });
    return this.sign([message], { gasLimit: 80_000n, ...options });
  }

  async committedSequence(url) {
    const types = [QueryAccountRequest, QueryAccountResponse];
    const { account } = await query(url, '/cosmos.auth.v1beta1.Query/Account', types, this);
    return BaseAccount.unpack(account).sequence;
  }
}
