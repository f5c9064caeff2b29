// A classic channel and a pair of v2 clients behind one interface, so that a test can be run over either.
import { createHash } from 'node:crypto';
import { SECOND } from '../../../runtime/codec/time.ts';
import { findEvent } from '../ibc-go/chains.js';
import * as classic from '../ibc-go/relayer.js';
import { LIFETIME } from './network.js';

const V2 = 'ibc.core.channel.v2';
const [COMMITMENT, RECEIPT, ACKNOWLEDGEMENT] = [1, 2, 3];
export const UNIVERSAL_ERROR = createHash('sha256').update('UNIVERSAL_ERROR_ACKNOWLEDGEMENT').digest();

/** One chain's side of a path, from which it sends. */
class Side {
  peer;

  /** `end` is the relayer's, and keeps this chain's client of the other. */
  constructor(end) {
    this.end = end;
    this.chain = end.chain;
  }

  /** Delivers a packet and brings back its acknowledgement. `received` and `settled` are the two transactions. */
  async relay(packet) {
    const received = await this.deliver(packet);
    const ack = await this.peer.ackIn(received);
    return { ack, outcome: this.outcomeOf(ack), received, settled: await this.acknowledge(packet, ack) };
  }
}

class ClassicSide extends Side {
  ordering = classic.UNORDERED;

  get portId() {
    return this.end.portId;
  }

  get channelId() {
    return this.end.channelId;
  }

  deadline = () => this.chain.now() + LIFETIME;
  packetIn = async (result) => classic.sentPacket(result);
  ackIn = async (result) => classic.writtenAck(result);
  outcomeOf = (ack) => ({ result: 'success', error: 'error' })[Object.keys(JSON.parse(ack))];
  deliver = (packet) => classic.deliver(this.end, packet);
  acknowledge = (packet, ack) => classic.acknowledge(this.end, packet, ack);
  timeOut = (packet) => classic.timeOut(this.end, packet, this.ordering);

  async inFlight() {
    const { portId, channelId } = this;
    const path = '/ibc.core.channel.v1.Query/PacketCommitments';
    return (await this.chain.ask(path, { portId, channelId })).commitments.length;
  }
}

class V2Side extends Side {
  portId = 'transfer';

  /** A client stands wherever a channel would. */
  get channelId() {
    return this.end.clientId;
  }

  deadline = () => (this.chain.now() + LIFETIME) / SECOND;
  outcomeOf = (ack) => (UNIVERSAL_ERROR.equals(ack) ? 'error' : 'success');

  packetIn(result) {
    const { encoded_packet_hex: hex } = findEvent(result, 'send_packet');
    return this.chain.codec.decode(`${V2}.Packet`, Buffer.from(hex, 'hex'));
  }

  async ackIn(result) {
    const { encoded_acknowledgement_hex: hex } = findEvent(result, 'write_acknowledgement');
    const whole = await this.chain.codec.decode(`${V2}.Acknowledgement`, Buffer.from(hex, 'hex'));
    return Buffer.from(whole.app_acknowledgements[0], 'base64');
  }

  deliver(packet) {
    return this.peer.#sendProven('MsgRecvPacket', 'proofCommitment', COMMITMENT, { packet });
  }

  async acknowledge(packet, ack) {
    const fields = { packet, acknowledgement: { appAcknowledgements: [ack] } };
    const settled = await this.#sendProven('MsgAcknowledgement', 'proofAcked', ACKNOWLEDGEMENT, fields);
    findEvent(settled, 'acknowledge_packet');
    return settled;
  }

  timeOut(packet) {
    return this.#sendProven('MsgTimeout', 'proofUnreceived', RECEIPT, { packet });
  }

  async inFlight() {
    const { commitments } = await this.chain.ask(`/${V2}.Query/PacketCommitments`, {
      clientId: this.channelId,
    });
    return commitments.length;
  }

  /** With a proof of what the peer keeps of that kind for the packet. */
  async #sendProven(message, field, kind, fields) {
    const sequence = Buffer.alloc(8);
    sequence.writeBigUInt64BE(BigInt(fields.packet.sequence));
    const key = Buffer.concat([Buffer.from(this.peer.channelId), Buffer.of(kind), sequence]);
    const proof = await this.end.proofOf(field, key.toString('latin1'));
    return this.chain.send(`${V2}.${message}`, { ...fields, ...proof, signer: this.chain.address });
  }
}

function pair(Kind, ends) {
  const [a, b] = ends.map((end) => new Kind(end));
  [a.peer, b.peer] = [b, a];
  return [a, b];
}

/** Opens a path until its two sides have different identifiers, so that taking one for the other shows. */
async function unevenly(open, skip, idOf) {
  const [a, b] = await open();
  if (idOf(a) !== idOf(b)) return [a, b];
  await skip(a);
  return open();
}

/** A connection, whose sides stand for the last channel opened on it. */
export async function openConnection(chainA, chainB) {
  const ends = await unevenly(
    () => classic.openConnection(chainA, chainB),
    (end) => classic.beginConnection(end),
    (end) => end.connectionId,
  );
  return pair(ClassicSide, ends);
}

export async function openTransferChannel(chainA, chainB) {
  const sides = await openConnection(chainA, chainB);
  const { end } = sides[0];
  const options = { portId: 'transfer', version: 'ics20-1', ordering: classic.UNORDERED };
  return unevenly(
    () => classic.openChannel(end, options).then(() => sides),
    () => classic.beginChannel(end, options),
    (side) => side.channelId,
  );
}

export async function openV2(chainA, chainB) {
  const ends = await unevenly(
    () => classic.createClients(chainA, chainB),
    (end) => end.createClient(),
    (end) => end.clientId,
  );
  for (const { chain, clientId, peer } of ends) {
    await chain.send('ibc.core.client.v2.MsgRegisterCounterparty', {
      clientId,
      counterpartyClientId: peer.clientId,
      counterpartyMerklePrefix: [Buffer.from('ibc'), Buffer.alloc(0)],
      signer: chain.address,
    });
  }
  return pair(V2Side, ends);
}

export const TRANSFER_PATHS = { 'a channel': openTransferChannel, v2: openV2 };
