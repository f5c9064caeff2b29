// Samples that need running nodes. They are followed in this order, and each goes on from where the last one left the nodes.
import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { Secp256k1HdWallet } from '@cosmjs/amino';
import { expect } from 'chai';
import { encodeValue } from 'portcullis/client';
import { openHome } from '../../../runtime/cli/dev/homes.ts';
import { Keystore } from '../../../runtime/cli/wallet/keystore.ts';
import { keyFromMnemonic } from '../../../runtime/cli/wallet/secrets.ts';
import { splitBlob } from '../../../runtime/clients/celestia/shares.ts';
import { makeHeader } from '../../clients/support/headers.js';
import { rpcReply } from '../../clients/support/rpc-replies.js';
import { namespace, Square } from '../../clients/support/square.js';
import { COMETBFT, Node } from '../../interop/validators/network.js';
import { freePorts, rpc, startCommand, until } from '../../support/nodes.js';
import { linesOf, wordsOf } from '../command-lines.js';
import { fill, runProgram, typeCommands, typeTranscript } from '../running.js';

const PASSWORD = 'a long password';
const FREE_PORTS = ['rpc', 'grpc', 'rest', 'explorer'].flatMap((name) => [`--${name}-port`, '0']);
const [LEFT_URL, RIGHT_URL] = ['http://127.0.0.1:26657', 'http://127.0.0.1:26757'];
/** For a relayer, which would otherwise run until it is stopped. */
const BRIEFLY = '--once --poll 100';
const FEE = { amount: [], gas: '1000000' };

/** Someone with the two chains of relaying.md, who keeps to free ports. */
export class Operator {
  #running = [];
  /** Where commands find their node and keys. */
  environment = { PORTCULLIS_PASSWORD: PASSWORD, PORTCULLIS_KEYS: 'keys' };

  /** Types a command that keeps running. */
  async start(line, ...flags) {
    this.#running.push(await startCommand(...wordsOf(line).slice(1), ...flags));
    return this.#running.at(-1);
  }

  /** Its home is made first, to turn off the readers: starting those would cost as much as the node does. */
  startDev = async (line) => {
    const [, home, chainId] = /--home (\S+) --chain-id (\S+)/.exec(line);
    await openHome(home, { chainId }, {});
    new Node(home, 0).configure({ readers: 0 });
    return this.start(line, ...FREE_PORTS, '--block-time', '250');
  };

  stopNodes = () => Promise.all(this.#running.splice(0).map((node) => node.stop()));

  type = (text, variables) => typeCommands(text, { environment: { ...this.environment, ...variables } });

  withBothNodes = (text) => fill(text, { [LEFT_URL]: this.left.rpc, [RIGHT_URL]: this.right.rpc });

  async addKey(name, { mnemonic }) {
    new Keystore('keys').add(name, await keyFromMnemonic(mnemonic), PASSWORD);
  }
}

async function serving(answer, work) {
  const server = createServer((_request, response) => response.end(answer)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return work(`http://127.0.0.1:${server.address().port}`).finally(() => server.close());
}

export const ON_NODES = {
  async 'docs/operators/relaying.md#hermes'(next, operator) {
    const [left, right] = await Promise.all(linesOf(next('sh')).map(operator.startDev));
    expect([left.chainId, right.chainId]).to.eql(['left-1', 'right-1']);
    Object.assign(operator, { left, right });
    operator.environment.PORTCULLIS_NODE = left.rpc;
  },

  async 'docs/operators/relaying.md#portcullis-relay'(next, operator) {
    await operator.addKey('left', operator.left.accounts[1]);
    await operator.addKey('right', operator.right.accounts[1]);
    const printed = await operator.type(`${operator.withBothNodes(next('sh')).trim()} ${BRIEFLY}`);
    expect(printed).to.include('transfer/channel-0 ↔ transfer/channel-0');
    [, operator.rightClient] = /↔ (\S+): IBC v2/.exec(printed);
  },

  async 'docs/operators/relaying.md#following-a-packet'(next, operator) {
    const { left, right, rightClient: channel } = operator;
    const memo = JSON.stringify({ forward: { port: 'transfer', channel, receiver: 'nobody' } });
    const sending = `portcullis transfer pfm 5stake --channel channel-0 --memo '${memo}' --json`;
    const { hash } = JSON.parse(
      await operator.type(sending, { PORTCULLIS_MNEMONIC: left.accounts[2].mnemonic }),
    );
    await operator.type(`portcullis relay ${left.rpc} ${right.rpc} --from-a left --from-b right ${BRIEFLY}`);
    await typeTranscript(operator.withBothNodes(fill(next('console'), { '5A1C…': hash })), { status: 1 });
  },

  async 'docs/operators/rate-limits.md#rate-limits'(next, operator) {
    await operator.addKey('authority', operator.left.accounts[0]);
    expect(await operator.type(next('sh'))).to.include('stake on channel-0: send 10% and receive 10%');
  },

  async 'docs/operators/light-clients.md#checking-headers-and-shares'(next, operator) {
    const early = fill(next('sh'), { '=900': '=9', '=500': '=5', '=501': '=6' });
    expect(await operator.type(early, { RPC: operator.left.rpc })).to.match(/^Header 9 of left-1 .*\b5\b/s);

    // No Celestia node runs here, so a server gives the answer that one would.
    const blob = { namespace: namespace(0x0102030405), data: Buffer.from('a batch') };
    const square = Square.of(2, splitBlob(blob));
    const { signedHeader } = makeHeader({ height: 900, dataHash: square.dataRoot });
    writeFileSync('commit.json', rpcReply({ signedHeader }));
    writeFileSync('batch.bin', blob.data);
    const proof = rpcReply(square.prove(blob.namespace, 0, [0, 1]));
    expect(await serving(proof, (RPC) => operator.type(next('sh'), { RPC }))).to.include('blob');
  },

  async 'docs/operators/node.md#health'(next, { left }) {
    const shapeOf = (report) => Object.entries(report).map(([key, value]) => [key, value.constructor]);
    const report = await (await fetch(new URL('/health', left.metrics))).json();
    expect(shapeOf(JSON.parse(next('json')))).to.have.deep.members(shapeOf(report));
  },

  async 'docs/authors/client.md#the-client'(next, operator) {
    const { rpc: url, accounts } = operator.left;
    const scope = { mnemonic: accounts[3].mnemonic, console: { log() {} } };
    const program = fill(next('ts'), { [LEFT_URL]: url });
    operator.user = await runProgram(program, scope, { result: '{ client, module, signer }' });
  },

  async 'docs/authors/client.md#events'(next, { user: { module } }) {
    const watched = {
      async events(options) {
        const events = await module.events(options);
        await module.execute('add', { amount: 4 });
        return events;
      },
    };
    // Only a throw leaves that loop.
    const console = {
      log(count, cursor) {
        throw Object.assign(new Error('the first event'), { count, cursor });
      },
    };
    const first = await runProgram(next('ts'), { module: watched, console }).catch((error) => error);
    expect(first).to.include({ count: 8n }).and.have.property('cursor').that.is.a('string');
  },

  async 'docs/authors/client.md#verified-queries'(next, { left, user: { client } }) {
    const { block, block_id: id } = await rpc(left.rpc, 'block');
    const { address } = left.accounts[4];
    const scope = { client, address, height: block.header.height, hash: id.hash };
    expect(await runProgram(next('ts'), scope, { result: 'value' })).to.equal(
      await client.balance(address, 'stake'),
    );
  },

  async 'docs/authors/client.md#plain-cosmjs'(next, { left, user: { client, module, signer } }) {
    const scope = { url: left.rpc, signer, sender: client.address, fee: FEE };
    (await runProgram(next('ts'), scope, { result: 'client' })).disconnect();
    expect(await module.query('count')).to.equal(9n);
  },

  async 'docs/operators/signing.md#amino-json'(next, { left, user: { module } }) {
    const { address: sender, mnemonic } = left.accounts[3];
    const scope = { url: left.rpc, signer: await Secp256k1HdWallet.fromMnemonic(mnemonic) };
    const client = await runProgram(next('ts'), scope, { result: 'client' });
    const value = { sender, module: 'counter', method: 'add', args: encodeValue({ amount: 1 }) };
    await client.signAndBroadcast(sender, [{ typeUrl: '/portcullis.module.v1.MsgExecute', value }], FEE);
    client.disconnect();
    expect(await module.query('count')).to.equal(10n);
  },

  async 'docs/operators/export.md#export-and-import'(next, operator) {
    await operator.stopNodes();
    renameSync('left', 'old');
    const [exporting, making, starting] = linesOf(fill(next('sh'), { '~/go/bin/cometbft': `'${COMETBFT}'` }));
    await operator.type(`${exporting}\n${making}`);
    const node = new Node(resolve('new'), await freePorts(5));
    node.takePorts();
    node.configure({ readers: 0 });
    await operator.start(starting, '--no-explorer');
    const count = () => operator.type('portcullis query counter count', { PORTCULLIS_NODE: node.rpc });
    expect(await until(count, 'the first block', 180)).to.include('10');
  },
};
