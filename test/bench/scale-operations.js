// Whether an operation's cost stays flat as capabilities, or packets in flight, grow tenfold. A sample is a synced
// block with one transaction, which does the operation a hundred times, each on a part of the state drawn at random.
import { MsgTimeout } from '../../runtime/codec/schemas/ibc-channel.ts';
import { ClientState } from '../../runtime/codec/schemas/tendermint-client.ts';
import { SECOND } from '../../runtime/codec/time.ts';
import { packetKey } from '../../runtime/ibc/keys.ts';
import { connect, TestChain } from '../../runtime/kits/testing/index.ts';
import { headerOf, latestOf, queryClient, updateClient } from '../clients/support/chains.js';
import { seededRandom } from '../support/fuzz.js';
import { BATCH, execute, growthRow, list, ROUNDS, submit } from './growth.js';

const FILL_BATCH = 1000;
const HOUR = 3600n * SECOND;

const HOLDER = `export default {
  execute: {
    create(ctx, names) {
      for (const name of names) ctx.caps.create(name);
    },
    use(ctx, names) {
      for (const name of names) ctx.caps.get(name).use();
    },
    replace(ctx, names) {
      for (const name of names) {
        ctx.caps.release(name);
        ctx.caps.create(name);
      }
    },
    lend(ctx, names) {
      for (const name of names) {
        const { handle, revoker } = ctx.caps.get(name).attenuate({ uses: 2 });
        handle.use();
        revoker.revoke();
      }
    },
  },
};`;

const SENDER = `export default {
  init: (ctx) => void ctx.ports.bind('sender'),
  execute: {
    send(ctx, { count, timeoutTimestamp }) {
      const channel = ctx.ports.get('sender').channel('channel-0');
      for (let sent = 0; sent < count; sent++) channel.send({ data: Uint8Array.of(1), timeoutTimestamp });
    },
  },
  ibc: { version: 'sender-1' },
};`;

async function withCapabilities(chain, size) {
  await chain.deploy({ name: 'holder', code: HOLDER });
  for (let first = 0; first < size; first += FILL_BATCH) {
    execute(
      chain,
      'holder',
      'create',
      list(FILL_BATCH, (index) => `ticket-${first + index}`),
    );
  }
  const random = seededRandom(1);
  const on = (method) => () =>
    execute(
      chain,
      'holder',
      method,
      list(BATCH, () => `ticket-${random(size)}`),
    );
  return {
    'get and use': on('use'),
    'release and create': on('replace'),
    'attenuate and revoke': on('lend'),
  };
}

/** The first packets have all timed out. Each round sends as many as it settles. */
async function withPackets(chain, size) {
  const far = await TestChain.create({ chainId: 'far-1' });
  for (const each of [chain, far]) await each.deploy({ name: 'sender', code: SENDER });
  const link = await connect(chain, far);
  await link.openChannel({ portA: 'sender', portB: 'sender' });
  const timeoutTimestamp = far.time + HOUR;
  for (let sent = 0; sent < size; sent += FILL_BATCH) {
    execute(chain, 'sender', 'send', { count: FILL_BATCH, timeoutTimestamp });
  }
  const { clientState } = queryClient(chain, 'ClientState', { clientId: link.clientIdA });
  const trusted = ClientState.unpack(clientState).latestHeight.revisionHeight;
  for (const each of [chain, far]) await each.advanceTime(2n * HOUR);
  await updateClient(chain, link.clientIdA, headerOf(far, trusted));

  const name = { portId: 'sender', channelId: 'channel-0' };
  const random = seededRandom(1);
  const inFlight = list(size, (index) => BigInt(index + 1));
  const timeouts = list(ROUNDS * BATCH, () => {
    const [sequence] = inFlight.splice(random(inFlight.length), 1);
    const ends = {
      sourcePort: name.portId,
      sourceChannel: name.channelId,
      destinationPort: name.portId,
      destinationChannel: name.channelId,
    };
    return MsgTimeout.pack({
      packet: { ...ends, sequence, data: Uint8Array.of(1), timeoutTimestamp },
      proofUnreceived: far.prove('ibc', packetKey('receipts', name, sequence), far.height - 1n).proof,
      proofHeight: latestOf(far),
      signer: chain.accounts[0].address,
    });
  });
  await far.close();
  return {
    send: () => execute(chain, 'sender', 'send', { count: BATCH, timeoutTimestamp: chain.time + HOUR }),
    'time out': () => submit(chain, timeouts.splice(0, BATCH)),
  };
}

export default [
  growthRow('scale-capabilities', 'capabilities', withCapabilities),
  growthRow('scale-packets', 'packets in flight', withPackets),
];
