import { expect } from 'chai';
import { MsgCreateClient, MsgRecoverClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { ed25519PublicKey, signEd25519 } from '../../runtime/codec/signatures.ts';
import { SECOND } from '../../runtime/codec/time.ts';
import { formatHeight } from '../../runtime/ibc/height.ts';
import { Link } from '../../runtime/kits/testing/link.ts';
import { Endpoint } from '../../runtime/kits/relayer/endpoint.ts';
import { openConnection } from '../../runtime/kits/relayer/connections.ts';
import {
  createClient,
  jsonBytes,
  jsonMessage,
  latestOf,
  moduleStates,
  queryClient,
  registerType,
  send,
  statusOf,
  updateClient,
} from '../../test/clients/support/chains.js';
import { digest } from '../../test/clients/support/headers.js';
import { chainFactory, examplePath, expectRefusal, valueOf } from '../../test/support/modules.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const SEEDS = ['one', 'two', 'three'].map(digest);
const KEYS = SEEDS.map((seed) => hex(ed25519PublicKey(seed)));

/** A chain whose view of the other is what the signers say, and not its headers. */
class AttestedEndpoint extends Endpoint {
  /** Whose key makes each of the three signatures. */
  signers = [SEEDS[0], undefined, SEEDS[2]];

  constructor(chain, remote) {
    super(chain, remote);
    this.remote = remote;
  }

  states(committee) {
    const data = jsonBytes({ domain: this.remote.chainId, keys: KEYS, threshold: 2, ...committee });
    return moduleStates(
      { clientType: 'signers', data, latestHeight: latestOf(this.remote) },
      this.remote.time,
    );
  }

  attest(...statement) {
    return this.signers.map(
      (seed) => seed && hex(signEd25519(seed, jsonBytes([this.remote.chainId, ...statement]))),
    );
  }

  update(time = this.remote.time) {
    const [height, timestamp] = [formatHeight(latestOf(this.remote)), `${time}`];
    return updateClient(
      this.chain,
      this.clientId,
      jsonMessage({ height, timestamp, signatures: this.attest('time', height, timestamp) }),
    );
  }

  prove(key) {
    const { value } = this.remote.prove('ibc', key, this.remote.height);
    const signatures = this.attest(
      'state',
      formatHeight(latestOf(this.remote)),
      ['ibc', key].map(hex),
      value ? hex(value) : null,
    );
    return jsonBytes({ signatures });
  }

  async submitProven(type, build) {
    await this.matchClocks();
    await valueOf(this.update());
    return this.submit(
      type,
      build((key) => this.prove(key), latestOf(this.remote)),
    );
  }
}

describe('the signer client', () => {
  const createChain = chainFactory();
  let home;
  let remote;
  let end;

  beforeEach(async () => {
    [home, remote] = [await createChain(), await createChain()];
    await home.deploy({ name: 'signers', path: examplePath('signer-client/signer-client.ts') });
    await valueOf(registerType(home, 'signers', 'signers'));
    end = new AttestedEndpoint(home, remote);
    end.clientId = await createClient(home, end.states());
  });

  it('carries both handshakes, packets each way and a timeout, and no packet that was not attested', async () => {
    const [here, there] = await Promise.all(
      [home, remote].map((chain) => chain.deploy({ name: 'ping', path: examplePath('ping/ping.ts') })),
    );
    const far = new Endpoint(remote, home);
    await far.createClient();
    await openConnection(end, far, 0n);
    const link = new Link(end, far, 0n);
    const { idA, idB } = await link.openChannel({ portA: 'ping', portB: 'ping' });

    await valueOf(here.execute('ping', { channel: idA, text: 'out' }));
    await valueOf(there.execute('ping', { channel: idB, text: 'in' }));
    const incoming = link.pending().find(({ from }) => from === 'b');
    await expectRefusal(link.deliver({ ...incoming, data: Buffer.from('forged') }), 'MEMBERSHIP_NOT_PROVED');
    await link.relay();
    expect([await here.query('last'), await there.query('last')]).to.deep.equal(['in', 'out']);
    expect(await here.query('outcome', { channel: idA, sequence: 1n })).to.equal('pong');

    await valueOf(here.execute('ping', { channel: idA, text: 'late' }));
    await remote.advanceTime(3600n * SECOND);
    await link.relay();
    expect(await here.query('outcome', { channel: idA, sequence: 2n })).to.equal('timed out');
  });

  it('needs a quorum of different signers', async () => {
    await remote.nextBlock();
    for (const signers of [[SEEDS[0]], [SEEDS[0], SEEDS[0]], [SEEDS[0], digest('stranger')]]) {
      end.signers = signers;
      await expectRefusal(end.update(), 'MODULE_ERROR', /too few/);
    }
    const create = (committee) => send(home, MsgCreateClient, end.states(committee));
    await expectRefusal(create({ threshold: 1 }), 'MODULE_ERROR', /majority/);
    await expectRefusal(create({ keys: [KEYS[0], KEYS[0].toUpperCase()] }), 'MODULE_ERROR', /repeated/);
  });

  it('freezes when the signers contradict themselves, and is recovered with new ones', async () => {
    const beforeFreezing = latestOf(remote);
    await valueOf(end.update(remote.time + 1n));
    expect(statusOf(home, end.clientId)).to.equal('Frozen');

    await remote.nextBlock();
    const successor = digest('successor');
    const recover = async (committee) =>
      send(
        home,
        MsgRecoverClient,
        {
          subjectClientId: end.clientId,
          substituteClientId: await createClient(home, end.states(committee)),
        },
        home.authority,
      );
    await expectRefusal(recover({ domain: 'elsewhere' }), 'MODULE_ERROR', /another chain/);
    await valueOf(recover({ keys: [hex(ed25519PublicKey(successor))], threshold: 1 }));

    await remote.nextBlock();
    await expectRefusal(end.update(), 'MODULE_ERROR', /too few/);
    end.signers = [successor];
    await valueOf(end.update());

    const provesAt = (proofHeight) => {
      const signatures = end.attest('state', formatHeight(proofHeight), [], '01');
      const request = {
        clientId: end.clientId,
        proofHeight,
        value: Uint8Array.of(1),
        proof: jsonBytes({ signatures }),
      };
      return queryClient(home, 'VerifyMembership', request).success;
    };
    expect([provesAt(beforeFreezing), provesAt(latestOf(remote))]).to.deep.equal([false, true]);
  });
});
