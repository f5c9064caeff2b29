// IBC v2 against what ibc-go chains, Ethereum's contracts and their relayer really wrote.
import { expect } from 'chai';
import { decodeTuple, encodeTuple } from '../../modules/shared/abi.ts';
import { decodeData, encodeData } from '../../modules/transfer/packet-data.ts';
import { fromHex, toHex } from '../../runtime/codec/bytes.ts';
import { sha256 } from '../../runtime/codec/hash.ts';
import * as packets from '../../runtime/codec/schemas/ibc-channel-v2.ts';
import { MsgRecoverClient, MsgUpdateClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { ClientMessage } from '../../runtime/codec/schemas/module-client.ts';
import { TxBody } from '../../runtime/codec/schemas/tx.ts';
import { parseTime, toTimestamp } from '../../runtime/codec/time.ts';
import { acknowledgementCommitment, packetCommitment } from '../../runtime/ibc/v2/commitment.ts';
import { packetKey } from '../../runtime/ibc/v2/keys.ts';
import { fromKey } from '../../runtime/store/types.ts';
import {
  createClient,
  jsonBytes,
  moduleStates,
  registerType,
  send,
  updateClient,
} from '../clients/support/chains.js';
import { at, TENDERMINT } from '../clients/support/headers.js';
import { chainFactory, deployInline, expectRefusal, valueOf } from '../support/modules.js';
import { describeWithVectors, readJsonVector } from '../support/vectors.js';
import { eventOf, register, SECOND } from './routes-support.js';

const SUCCESS_ACK = { appAcknowledgements: [Buffer.from('{"result":"AQ=="}')] };
const RELAYED = [{ result: 2 }];

/** The keys of the recorded senders are not known, so this sends their payloads from the port in transfer's place. */
const SENDER = `init: (ctx) => void ctx.ports.bind('transfer'),
  execute: {
    send: (ctx, { sourceClient: client, timeoutTimestamp, payloads: [{ destinationPort: counterpartyPort, version, encoding, value }] }) =>
      ctx.ports.get('transfer').route({ client, counterpartyPort, version, encoding }).send({ data: value, timeoutTimestamp: timeoutTimestamp * ${SECOND}n }),
  },
  query: { last: (ctx) => ctx.store.get('last') },
  ibc: {
    acceptRoute: () => true,
    onRecvPacket: (ctx) => (ctx.store.set('last', 'received'), ack.success()),
    onAcknowledgementPacket: (ctx, packet, bytes) => ctx.store.set('last', utf8.decode(bytes)),
    onTimeoutPacket: (ctx) => ctx.store.set('last', 'timed out'),
  }`;
const WITHOUT_TRANSFER = { modules: { transfer: false } };
const deploySender = (chain) => deployInline(chain, 'transfer', SENDER, { signer: chain.authority });

async function sendAgain(chain, packet) {
  const sent = await chain.module('transfer').execute('send', packet);
  expect(await valueOf(sent)).to.equal(packet.sequence);
  expect(toHex(packets.Packet.encode(eventOf(sent, 'send_packet').packet))).to.equal(
    toHex(packets.Packet.encode(packet)),
  );
}

/** Reads its transfer with the module's codec, which must write the same bytes. */
function transferIn({ payloads: [{ value, encoding }] }) {
  const transfer = decodeData({ data: Uint8Array.from(value), encoding });
  expect([encoding, toHex(encodeData(transfer, encoding))]).to.deep.equal([
    'application/x-solidity-abi',
    toHex(value),
  ]);
  return transfer;
}

describeWithVectors("IBC v2 with ibc-go's proofs", () => {
  const createChain = chainFactory();

  function read(name) {
    const json = readJsonVector('ibc-v2-proofs', `${name}.json`);
    const { sequence, source_client, dest_client, timeout_timestamp, payloads } = json.packet;
    const clientState = { typeUrl: TENDERMINT.ClientState.typeUrl, value: fromHex(json.client_state_hex) };
    const consensusState = {
      typeUrl: TENDERMINT.ConsensusState.typeUrl,
      value: fromHex(json.consensus_state_hex),
    };
    const packet = {
      sequence: BigInt(sequence),
      sourceClient: source_client,
      destinationClient: dest_client,
      timeoutTimestamp: BigInt(timeout_timestamp),
      payloads: payloads.map(({ source_port, dest_port, value, ...rest }) => ({
        ...rest,
        sourcePort: source_port,
        destinationPort: dest_port,
        value: Buffer.from(value, 'base64'),
      })),
    };
    return {
      time: parseTime(json.metadata.generated_at),
      states: { clientState, consensusState },
      proof: fromHex(json.membership_msg.proof),
      fields: { packet, proofHeight: TENDERMINT.ClientState.unpack(clientState).latestHeight },
    };
  }

  async function start(options, states) {
    const chain = await createChain(options);
    await valueOf(register(chain, await createClient(chain, states), '07-tendermint-0'));
    return chain;
  }

  it('receives its packet, and mints the voucher', async () => {
    const { time, states, proof, fields } = read('verify_packet_commitment');
    const chain = await start({ time, genesis: { addressPrefix: 'cosmos' } }, states);
    const received = await send(chain, packets.MsgRecvPacket, { ...fields, proofCommitment: proof });
    await valueOf(received);
    const { membership_msg: written } = readJsonVector(
      'ibc-v2-proofs',
      'verify_acknowledgement_commitment.json',
    );
    const { value } = chain.prove('ibc', written.path[1], chain.height);
    expect(toHex(value)).to.equal(written.value);
    const { receiver } = JSON.parse(fields.packet.payloads[0].value);
    const voucher = `ibc/${toHex(sha256(Buffer.from('transfer/07-tendermint-0/stake'))).toUpperCase()}`;
    expect(chain.balance(receiver, voucher)).to.equal(1_000_000_000n);
  });

  it('commits to that packet as ibc-go did, and takes its ack', async () => {
    const { time, states, proof, fields } = read('verify_acknowledgement_commitment');
    const chain = await start({ time, genesis: WITHOUT_TRANSFER }, states);
    const sender = await deploySender(chain);
    await sendAgain(chain, fields.packet);
    const { membership_msg: written } = readJsonVector('ibc-v2-proofs', 'verify_packet_commitment.json');
    expect(toHex(chain.prove('ibc', written.path[1], chain.height).value)).to.equal(written.value);
    await valueOf(
      send(chain, packets.MsgAcknowledgement, { ...fields, acknowledgement: SUCCESS_ACK, proofAcked: proof }),
    );
    expect(await sender.query('last')).to.equal('{"result":"AQ=="}');
  });

  it('times out its packet', async () => {
    const { time, states, proof, fields } = read('verify_packet_receipt_absence');
    // The file's one state is past the timeout, so the packet leaves over an earlier client that is then recovered.
    const earlier = time - 1000n * SECOND;
    const clientState = TENDERMINT.ClientState.unpack(states.clientState);
    const consensusState = TENDERMINT.ConsensusState.unpack(states.consensusState);
    const chain = await start(
      { time: earlier, genesis: WITHOUT_TRANSFER },
      {
        clientState: TENDERMINT.ClientState.pack({
          ...clientState,
          latestHeight: at(1, 2),
          trustingPeriod: { seconds: 100n },
        }),
        consensusState: TENDERMINT.ConsensusState.pack({
          ...consensusState,
          timestamp: toTimestamp(earlier),
        }),
      },
    );
    const sender = await deploySender(chain);
    await sendAgain(chain, fields.packet);
    await chain.advanceTime(time - chain.time);
    const recovery = {
      subjectClientId: '07-tendermint-0',
      substituteClientId: await createClient(chain, states),
    };
    await valueOf(send(chain, MsgRecoverClient, recovery, chain.authority));
    await valueOf(send(chain, packets.MsgTimeout, { ...fields, proofUnreceived: proof }));
    expect(await sender.query('last')).to.equal('timed out');
  });
});

describeWithVectors("IBC v2 with a relayer's transactions from Ethereum", () => {
  const createChain = chainFactory();
  const STEPS = new Map([
    [packets.MsgRecvPacket, ['proofCommitment', 'received', ({ packet }) => packetCommitment(packet)]],
    [
      packets.MsgAcknowledgement,
      [
        'proofAcked',
        '{"result":"AQ=="}',
        ({ acknowledgement }) => acknowledgementCommitment(acknowledgement),
      ],
    ],
    [packets.MsgTimeout, ['proofUnreceived', 'timed out', () => [0]]],
  ]);

  async function replay(chain, sender, body) {
    const { messages } = TxBody.decode(fromHex(body));
    const last = messages.at(-1);
    const type = [...STEPS.keys()].find(({ typeUrl }) => typeUrl === last.typeUrl);
    const [field, outcome, commit] = STEPS.get(type);
    const { signer, ...fields } = type.unpack(last, { strict: true });
    expect(toHex(type.encode({ ...fields, signer }))).to.equal(toHex(last.value));
    expect([fields.packet.sequence, transferIn(fields.packet).amount]).to.deep.equal([1n, 1_000_000_000n]);
    const proof = JSON.parse(Buffer.from(fields[field]));
    expect(BigInt(proof.storage_proof.value)).to.equal(BigInt(`0x${toHex(Buffer.from(commit(fields)))}`));

    if (type !== packets.MsgRecvPacket) await sendAgain(chain, fields.packet);
    for (const { clientId, clientMessage } of messages
      .slice(0, -1)
      .map((each) => MsgUpdateClient.unpack(each))) {
      // 08-wasm's message and a module client's have the same one field.
      await valueOf(updateClient(chain, clientId, { ...clientMessage, typeUrl: ClientMessage.typeUrl }));
    }
    const cut = jsonBytes({
      ...proof,
      storage_proof: { ...proof.storage_proof, proof: proof.storage_proof.proof.slice(1) },
    });
    await expectRefusal(send(chain, type, { ...fields, [field]: cut }), 'MODULE_ERROR', /its parent names/);
    expect(await valueOf(send(chain, type, fields))).to.deep.equal(RELAYED);
    expect(await sender.query('last')).to.equal(outcome);
  }

  for (const [name, count] of [
    ['Test_ICS20TransferERC20TokenfromEthereumToCosmosAndBack', 2],
    ['Test_ICS20TransferNativeCosmosCoinsToEthereumAndBack', 2],
    ['Test_TimeoutPacketFromCosmos', 1],
  ]) {
    it(`runs ${name}, with a module as the light client`, async () => {
      const [{ data: initial }, ...steps] = readJsonVector('ibc-v2-relayer-txs', `${name}.json`).steps;
      const time = BigInt(initial.consensus_state.timestamp) * SECOND;
      const chain = await createChain({ time, genesis: WITHOUT_TRANSFER });
      await chain.deploy({ name: 'ethereum', path: `${import.meta.dirname}/fixtures/ethereum-storage.js` });
      await valueOf(registerType(chain, '08-wasm', 'ethereum'));
      const { ibc_contract_address, ibc_commitment_slot, latest_slot } = initial.client_state;
      const data = jsonBytes({ ibc_contract_address, ibc_commitment_slot });
      const clientId = await createClient(
        chain,
        moduleStates({ clientType: '08-wasm', data, latestHeight: at(latest_slot, 0) }, time),
      );
      await valueOf(register(chain, clientId, 'cosmoshub-1', { counterpartyMerklePrefix: [Buffer.of()] }));
      const sender = await deploySender(chain);
      expect(steps).to.have.length(count);
      for (const step of steps) await replay(chain, sender, step.data.relayer_tx_body);
    });
  }
});

describeWithVectors("IBC v2 with the calls of Ethereum's contracts", () => {
  // Only a payload's value ever reaches a Cosmos chain in Solidity's ABI, so the frames around it are read here.
  const word = (bytes, index) => Number(`0x${toHex(bytes.subarray(32 * index, 32 * index + 32))}`);
  const follow = (bytes, index) => bytes.subarray(word(bytes, index));
  const sized = (bytes) => bytes.subarray(32, 32 + word(bytes, 0));
  const items = (list) =>
    Array.from({ length: word(list, 0) }, (_, index) => follow(list.subarray(32), index));
  const wordOf = (number) => fromHex(number.toString(16).padStart(64, '0'));
  const PAYLOAD = ['string', 'string', 'string', 'string', 'bytes'];

  function encodePacket({
    sequence,
    sourceClient,
    destinationClient,
    timeoutTimestamp,
    payloads: [payload],
  }) {
    const [source, destination] = [sourceClient, destinationClient].map((id) =>
      encodeTuple([id]).subarray(64),
    );
    const head = [
      sequence,
      160,
      160 + source.length,
      timeoutTimestamp,
      160 + source.length + destination.length,
    ];
    return Buffer.concat([
      ...head.map(wordOf),
      source,
      destination,
      wordOf(1),
      encodeTuple(Object.values(payload)),
    ]);
  }

  /** `bytes` starts with a packet's tuple, and may go on. */
  function readPacket(bytes) {
    const [tuple, ...others] = items(follow(bytes, 4));
    const last = word(tuple, 4);
    const end = last + 32 + 32 * Math.ceil(word(tuple.subarray(last), 0) / 32);
    const framed = Uint8Array.from(Buffer.concat([wordOf(32), tuple.subarray(0, end)]));
    const [sourcePort, destinationPort, version, encoding, value] = decodeTuple(PAYLOAD, framed);
    const packet = {
      sequence: BigInt(word(bytes, 0)),
      sourceClient: sized(follow(bytes, 1)).toString(),
      destinationClient: sized(follow(bytes, 2)).toString(),
      timeoutTimestamp: BigInt(word(bytes, 3)),
      payloads: [{ sourcePort, destinationPort, version, encoding, value }],
    };
    const again = encodePacket(packet);
    expect([others.length, toHex(again)]).to.deep.equal([0, toHex(bytes.subarray(0, again.length))]);
    return packet;
  }

  const CLAIMS = {
    '5ebd10ca': (packet) => [
      packetKey('commitments', packet.sourceClient, packet.sequence),
      packetCommitment(packet),
    ],
    '1bca011a': (packet) => [
      packetKey('acks', packet.destinationClient, packet.sequence),
      acknowledgementCommitment(SUCCESS_ACK),
    ],
    b98c330a: (packet) => [packetKey('receipts', packet.destinationClient, packet.sequence), Buffer.of()],
  };

  for (const [name, selector, count] of [
    ['acknowledgeMultiPacket_1', '1bca011a', 1],
    ['acknowledgeMultiPacket_25', '1bca011a', 25],
    ['receiveMultiPacket_1', '5ebd10ca', 1],
    ['receiveMultiPacket_25', '5ebd10ca', 25],
    ['receiveNativePacket', '5ebd10ca', 1],
    ['timeoutMultiPacket_1', 'b98c330a', 1],
  ]) {
    it(`gives the keys and values that ${name} proves`, () => {
      const json = readJsonVector('ibc-v2-abi-packets', `${name}-groth16.json`);
      const message = fromHex(json.msg);
      const calls = items(follow(message.subarray(4), 0)).map(sized);
      expect(calls.map((call) => toHex(call.subarray(0, 4)))).to.deep.equal(Array(count).fill(selector));
      const all = calls.map((call) => readPacket(follow(follow(call.subarray(4), 0), 0)));
      expect(toHex(Buffer.concat([wordOf(32), encodePacket(all[0])]))).to.equal(json.packet);
      for (const packet of all) {
        transferIn(packet);
        // Among the proof's public values, the last part of a path is followed at once by its value.
        const pair = CLAIMS[selector](packet).map((part) =>
          encodeTuple([typeof part === 'string' ? fromKey(part) : part]).subarray(64),
        );
        expect(message.includes(Buffer.concat(pair)), `packet ${packet.sequence}`).to.equal(true);
      }
      if (name !== 'receiveNativePacket') return;
      expect(transferIn(all[0])).to.include({ amount: 1_000_000_000n, denom: 'stake', memo: 'nativesend' });
      expect(toHex(packetCommitment(all[0]))).to.equal(
        'e734cd7f643fb3a16be0a5786ce5c65baf6f25727f881ef8d6a1d2a5e782d2f9',
      );
    });
  }
});
