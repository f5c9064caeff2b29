import { createHash } from 'node:crypto';
import { expect } from 'chai';
import fc from 'fast-check';
import { connect } from 'portcullis/testing';
import { escrowAddress } from '../../runtime/chain/bank/escrow-address.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { chainFactory, valueOf } from '../support/modules.js';

const SECOND = 1_000_000_000n;
const START = 10_000n;
const denomOf = (path) =>
  path.includes('/') ? `ibc/${createHash('sha256').update(path).digest('hex').toUpperCase()}` : path;

const pick = fc.nat(999);
const action = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.record({
      do: fc.constant('send'),
      pick,
      token: pick,
      lifetime: fc.constantFrom(40n, 200n, 9000n, 9000n),
      lost: fc.nat(5).map((n) => n === 3),
    }),
  },
  {
    weight: 6,
    arbitrary: fc.record({
      do: fc.constantFrom('deliver', 'deliver', 'deliver', 'acknowledge', 'timeout', 'drop'),
      pick,
    }),
  },
  { weight: 1, arbitrary: fc.record({ do: fc.constant('wait'), pick }) },
);

describe('three chains in a ring, with a careless relayer', () => {
  const createChain = chainFactory();

  for (const seed of [1, 2]) {
    it(`receive each packet at most once, settle it exactly once, and back every voucher (seed ${seed})`, async () => {
      const chains = [];
      for (const name of ['gold', 'silver', 'bronze'])
        chains.push(
          Object.assign(await createChain({ balances: `${START}${name}` }), { paths: new Set([name]) }),
        );
      const holder = chains[0].accounts[0].address;
      const links = [];
      const lanes = [];
      for (const [index, a] of chains.entries()) {
        const b = chains[(index + 1) % 3];
        const link = await connect(a, b);
        const { idA, idB } = await link.openChannel({ portA: 'transfer', portB: 'transfer' });
        links.push(link);
        lanes.push(
          { link, side: 'a', from: a, to: b, source: idA, destination: idB },
          { link, side: 'b', from: b, to: a, source: idB, destination: idA },
        );
      }
      const escrowed = ({ from, source }, path) =>
        from.balance(
          from.application.machine.addresses.encode(escrowAddress('transfer', source)),
          denomOf(path),
        );
      const sent = [];

      async function send({ pick: choice, token, lifetime, lost }) {
        const lane = lanes[choice % lanes.length];
        const { from, to, source, destination, link, side } = lane;
        const held = [...from.paths].filter((path) => from.balance(holder, denomOf(path)) > 1n);
        const path = held.at(-1 - (token % held.length));
        const amount = from.balance(holder, denomOf(path)) / 2n;
        const timeoutTimestamp = (from.time > to.time ? from.time : to.time) + lifetime * SECOND;
        const fields = {
          sourcePort: 'transfer',
          sourceChannel: source,
          sender: holder,
          receiver: lost ? 'nobody' : holder,
          timeoutTimestamp,
        };
        await valueOf(
          from.submit([
            MsgTransfer.pack({ ...fields, token: { denom: denomOf(path), amount: String(amount) } }),
          ]),
        );
        if (!path.startsWith(`transfer/${source}/`)) to.paths.add(`transfer/${destination}/${path}`);
        sent.push({ lane, packet: link.pending().findLast((packet) => packet.from === side) });
      }

      /** While packets are in flight the escrow may hold more than the vouchers. At rest it holds exactly that. */
      function checkBacking(isAtRest) {
        for (const lane of lanes) {
          for (const path of lane.from.paths) {
            const voucher = `transfer/${lane.destination}/${path}`;
            const elsewhere = lanes
              .filter(({ from }) => from === lane.to)
              .map((onward) => escrowed(onward, voucher));
            const vouchers = elsewhere.reduce(
              (sum, amount) => sum + amount,
              lane.to.balance(holder, denomOf(voucher)),
            );
            expect(
              isAtRest ? escrowed(lane, path) === vouchers : escrowed(lane, path) >= vouchers,
              voucher,
            ).to.equal(true);
          }
        }
      }

      for (const [index, step] of fc.sample(action, { seed, numRuns: 160 }).entries()) {
        const recent = sent.at(-1 - (step.pick % Math.min(sent.length, 6)));
        if (step.do === 'send') await send(step);
        else if (step.do === 'wait') await chains[step.pick % 3].advanceTime(60n * SECOND);
        else if (recent)
          await Promise.resolve(recent.lane.link[step.do](recent.packet)).catch((error) =>
            expect(error.code).to.equal('NOT_FOUND'),
          );
        if (index % 20 === 0) checkBacking(false);
      }
      for (const link of links) await link.relay();
      for (const chain of chains) await chain.advanceTime(10_000n * SECOND);
      for (const link of links) await link.relay();

      const count = (chain, type, { sourceChannel, destinationChannel, sequence }) => {
        const wanted = {
          packet_src_channel: sourceChannel,
          packet_dst_channel: destinationChannel,
          packet_sequence: String(sequence),
        };
        return chain.events.filter(
          (event) =>
            event.type === type &&
            event.attributes.every(({ key, value }) => (wanted[key] ?? value) === value),
        ).length;
      };
      const fates = sent.map(({ lane: { from, to }, packet }) =>
        [
          count(to, 'recv_packet', packet),
          count(from, 'acknowledge_packet', packet),
          count(from, 'timeout_packet', packet),
        ].join(),
      );
      expect([...new Set(fates)]).to.have.members(['1,1,0', '0,0,1']);
      checkBacking(true);
      for (const chain of chains) {
        const [native] = chain.paths;
        const locked = lanes
          .filter(({ from }) => from === chain)
          .reduce((sum, lane) => sum + escrowed(lane, native), 0n);
        expect(chain.balance(holder, native) + locked).to.equal(START);
      }
      expect(chains.some(({ paths }) => [...paths].some((path) => path.split('/').length > 3))).to.equal(
        true,
      );
    });
  }
});
