// ibc-go's model-based traces. They call the application directly, with packets that no channel ever carried.
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { connect, testAccount } from 'portcullis/testing';
import { ModuleCallbacks } from '../../runtime/chain/modules/callbacks.ts';
import { escrowAddress } from '../../runtime/chain/bank/escrow-address.ts';
import { ChainError } from '../../runtime/codec/errors.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { checkPacket } from '../../runtime/ibc/packet/packet.ts';
import { findPort } from '../../runtime/ibc/ports.ts';
import { Context, Scope } from '../../runtime/store/context.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { chainFactory } from '../support/modules.js';
import { describeWithVectors, readJsonVector, vectorPath } from '../support/vectors.js';

const FAR_FUTURE = 2n ** 63n;
const addressOf = (id) => testAccount(`model ${id}`).address;

function pathOf(parts) {
  while (parts.length > 1 && parts[0] === '' && parts[1] === '') parts = parts.slice(2);
  return parts.join('/');
}

function denomOf(parts) {
  const path = pathOf(parts);
  return path.includes('/') ? `ibc/${createHash('sha256').update(path).digest('hex').toUpperCase()}` : path;
}

/** Whether the step succeeds. */
function apply({ router, extensions }, context, { handler, packet: { data, ...ends } }) {
  const [sender, receiver] = [addressOf(data.sender), addressOf(data.receiver)];
  const { sourcePort, sourceChannel, destPort: destinationPort, destChannel: destinationChannel } = ends;
  if (handler === 'SendTransfer') {
    const token = { denom: denomOf(data.denom), amount: data.amount };
    const message = MsgTransfer.pack({
      sourcePort,
      sourceChannel,
      token,
      sender,
      receiver,
      timeoutTimestamp: FAR_FUTURE,
    });
    return router.handle(context, router.decode(message)) !== undefined;
  }
  const packet = {
    ...{ sequence: 1n, sourcePort, sourceChannel, destinationPort, destinationChannel },
    data: Buffer.from(JSON.stringify({ denom: pathOf(data.denom), amount: data.amount, sender, receiver })),
    timeoutHeight: { revisionNumber: 0n, revisionHeight: 0n },
    timeoutTimestamp: FAR_FUTURE,
  };
  checkPacket(context, packet);
  const callbacks = new ModuleCallbacks(extensions.services);
  const channelId = handler === 'OnRecvPacket' ? destinationChannel : sourceChannel;
  const callback = { context, owner: findPort(context, 'transfer'), channelId, relayer: sender };
  if (handler === 'OnRecvPacket') return callbacks.onRecvPacket(callback, packet).outcome === 'success';
  const ack = handler.endsWith('Result') ? '{"result":"AQ=="}' : '{"error":"refused"}';
  if (handler === 'OnTimeoutPacket') callbacks.onTimeoutPacket(callback, packet);
  else callbacks.onAcknowledgementPacket(callback, packet, Buffer.from(ack));
  return true;
}

describeWithVectors("the transfer module on ibc-go's model traces", () => {
  const createChain = chainFactory();
  let chain;
  beforeEach(async () => {
    chain = await createChain();
    const link = await connect(chain, await createChain());
    for (let count = 0; count < 2; count++) await link.openChannel({ portA: 'transfer', portB: 'transfer' });
  });

  it('gives the stated outcome and balances at every step', () => {
    const { machine } = chain.application;
    const { addresses, bank } = machine;
    const holderOf = ([port, channel, id]) =>
      port === '' ? addresses.decode(addressOf(id)) : escrowAddress(port, channel);
    const files = readdirSync(vectorPath('ics20-mbt')).filter((name) => name.endsWith('.json'));
    expect(files).to.have.length(9);

    for (const file of files) {
      const block = { chainId: chain.chainId, height: chain.height, time: chain.time };
      const context = new Context(
        new Scope(block),
        chain.application.scratchState(),
        new GasMeter(50_000_000),
      );
      for (const [index, step] of readJsonVector('ics20-mbt', file).entries()) {
        let succeeded = false;
        try {
          succeeded = context.atomically((branch) => apply(machine, branch, step), Boolean);
        } catch (error) {
          if (!(error instanceof ChainError)) throw error;
        }
        expect(succeeded, `${file} step ${index}`).to.equal(!step.error);

        const balances = (step.error ? step.bankBefore : step.bankAfter).filter(
          ({ denom }) => denom.join('') !== '',
        );
        for (const { address, denom, amount } of balances) {
          expect(bank.balance(context, holderOf(address), denomOf(denom)), `${file} step ${index}`).to.equal(
            BigInt(amount),
          );
          const total = balances
            .filter((each) => denomOf(each.denom) === denomOf(denom))
            .reduce((sum, each) => sum + each.amount, 0);
          expect(bank.supply(context, denomOf(denom))).to.equal(BigInt(total));
        }
      }
    }
  });
});
