import { makeSignDoc, serializeSignDoc } from '@cosmjs/amino';
import { AminoTypes, createDefaultAminoConverters } from '@cosmjs/stargate';
import { expect } from 'chai';
import fc from 'fast-check';
import { createAminoConverters, createRegistry } from 'portcullis/client';
import { createMachine } from '../../runtime/chain/machine.ts';
import { aminoSignText } from '../../runtime/chain/transactions/sign.ts';
import { argumentFromText, MAX_BIGINT_BYTES, MAX_DEPTH } from '../../runtime/codec/amino/argument-parser.ts';
import { argumentToText } from '../../runtime/codec/amino/argument-text.ts';
import { AMINO_MESSAGES, AMINO_TYPES, aminoName } from '../../runtime/codec/amino/forms.ts';
import { AminoWriter } from '../../runtime/codec/amino/json.ts';
import { fromHex, toHex } from '../../runtime/codec/bytes.ts';
import { MsgExec, MsgGrant } from '../../runtime/codec/schemas/authz.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { PeriodicAllowance } from '../../runtime/codec/schemas/feegrant.ts';
import { MsgUpdateClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { ClientState, Header } from '../../runtime/codec/schemas/tendermint-client.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { encodeUserValue, VALUE_LIMITS } from '../../runtime/codec/values.ts';
import { expectFailure } from '../support/errors.js';
import { argumentValues, valuesOf } from '../support/generated-messages.js';

const textOf = (value) => argumentToText(encodeUserValue(value));
const write = (packed) => new AminoWriter().any(packed);

describe("a module's argument in a sign doc", () => {
  it('tells apart what JSON would not, in printable ASCII', () => {
    const cases = [
      [{ b: 1, a: 2 }, '{b: 1, a: 2}'],
      [[5, 5n, '5', '5n', 0.5, -(2n ** 70n)], "[5, 5n, '5', '5n', 0.5, -1180591620717411303424n]"],
      [[null, undefined, 'null', NaN, -Infinity, 1e21], "[null, undefined, 'null', NaN, -Infinity, 1e+21]"],
      [[Uint8Array.of(10, 255), [10, 255], 'bytes(0aff)'], "[bytes(0aff), [10, 255], 'bytes(0aff)']"],
      [{ 'a: 1, b': "x', y: 'z\\" }, "{'a: 1, b': 'x\\', y: \\'z\\\\'}"],
      ['\ufeffp\u0430y\u202e\n\0\x7f😀', "'\\u{feff}p\\u{430}y\\u{202e}\\u{a}\\u{0}\\u{7f}\\u{1f600}'"],
    ];
    for (const [value, text] of cases) expect(textOf(value)).to.equal(text);
  });

  it('is there for every value that encodeValue writes, and gives back its bytes', () => {
    const sizes = [15, 16, 31, 32, 255, 256, 65_535, 65_536];
    const edges = [7, 8, 15, 16, 31, 32, 63, 64, 127, 128, 2047, 2048].flatMap((bits) =>
      [-1n, 0n, 1n].flatMap((step) => [2n ** BigInt(bits) + step, step - 2n ** BigInt(bits)]),
    );
    const examples = [
      ...sizes.flatMap((size) => ['x'.repeat(size), new Uint8Array(size), Array(size).fill(1)]),
      ...[15, 16].map((size) => ({ ...Array(size).fill(1) })),
      [...edges, ...edges.map(Number), -32, -33, -0],
    ];
    const check = (value) => {
      const text = textOf(value);
      expect(text).to.match(/^[ -~]+$/);
      expect(toHex(argumentFromText(text))).to.equal(toHex(encodeUserValue(value)));
    };
    examples.forEach(check);
    fc.assert(fc.property(argumentValues, check), { seed: 1, numRuns: 300 });
    expect([MAX_DEPTH, MAX_BIGINT_BYTES]).to.deep.equal([VALUE_LIMITS.depth, VALUE_LIMITS.bigintBytes]);
  });

  it('is refused for any other spelling of a value', () => {
    const cases = {
      'not canonical': [
        'cc05',
        'd005',
        'cb4014000000000000',
        'cb8000000000000000',
        'cbfff8000000000000',
      ].concat([
        'cf0000000000000005',
        'c7014205',
        'd90161',
        'c5000100',
        'dc0000',
        'de0000',
        'd40001',
        'c70000',
      ]),
      'comes twice': ['82a16101a16102'],
      'not a string': ['810101'],
      'not valid UTF-8': ['a2c0af', 'a3eda080'],
      'not used': ['d64800010002', 'ca40a00000', 'c1'],
      'bytes follow': ['0101'],
      'ends too soon': ['dd7fffffff', 'a5'],
      'nested deeper': [`${'91'.repeat(65)}01`],
    };
    for (const [reason, list] of Object.entries(cases)) {
      for (const digits of list)
        expectFailure(() => argumentToText(fromHex(digits)), 'INVALID_ENCODING', new RegExp(reason));
    }
  });
});

describe('Amino JSON', () => {
  const converters = new AminoTypes(createAminoConverters());
  const signer = { chainId: 'a-1', accountNumber: 7n, sequence: 0n };
  const cosmjsText = (types, typeUrl, value, memo = '') =>
    Buffer.from(
      serializeSignDoc(
        makeSignDoc([types.toAmino({ typeUrl, value })], { amount: [], gas: '9' }, 'a-1', memo, 7, 0),
      ),
    ).toString();

  it('has a form, a converter and a place in the registry for every message that the chain takes', () => {
    const { router, extensions } = createMachine({ addressPrefix: 'cosmos' }, {});
    extensions.close();
    const registry = createRegistry();
    expect(Object.keys(createAminoConverters())).to.have.members(router.messageTypes);
    expect(router.messageTypes.filter((typeUrl) => !registry.lookupType(typeUrl))).to.deep.equal([]);
    expect(new Set(AMINO_TYPES.map(aminoName)).size).to.equal(AMINO_TYPES.length);
  });

  it("is what CosmJS's own converters write", () => {
    const theirs = new AminoTypes(createDefaultAminoConverters());
    const token = { denom: 'stake', amount: '5' };
    const transfer = {
      sourcePort: 'transfer',
      sourceChannel: 'channel-0',
      token,
      sender: 'a',
      receiver: 'b',
    };
    for (const [type, fields] of [
      [MsgSend, { fromAddress: 'a', toAddress: 'b', amount: [token] }],
      [MsgSend, { fromAddress: 'a', toAddress: 'b' }],
      [MsgTransfer, { ...transfer, timeoutTimestamp: 2n ** 63n, memo: '{"a":"<&>\\\n é"}' }],
      [MsgTransfer, { ...transfer, timeoutHeight: { revisionHeight: 150n } }],
    ]) {
      expect(aminoSignText({ messages: [type.pack(fields)], gasLimit: 9n, memo: '<"\t>' }, signer)).to.equal(
        cosmjsText(theirs, type.typeUrl, type.create(fields), '<"\t>'),
      );
    }
  });

  it('comes back through the converters as the same bytes, for generated messages of every type', () => {
    for (const type of AMINO_MESSAGES) {
      for (const value of fc.sample(valuesOf(type), { seed: 2, numRuns: 4 })) {
        const { typeUrl } = type;
        const text = aminoSignText({ messages: [type.pack(value)], gasLimit: 9n }, signer);
        const theirs = cosmjsText(converters, typeUrl, value);
        expect(text).to.equal(theirs.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029'));
        const back = converters.fromAmino(JSON.parse(text).msgs[0]);
        expect(toHex(type.encode(back.value)), typeUrl).to.equal(toHex(type.encode(value)));
      }
    }
  });

  it('shows a call as it was written', () => {
    const args = encodeUserValue({ to: 'bob', amount: 5n });
    expect(write(MsgExecute.pack({ sender: 'a', module: 'token', method: 'send', args }))).to.deep.equal({
      type: 'portcullis/MsgExecute',
      value: { args: "{to: 'bob', amount: 5n}", method: 'send', module: 'token', sender: 'a' },
    });
    expect(write(MsgExecute.pack({})).value).to.deep.equal({});
    expect(write(MsgExecute.pack({ args: encodeUserValue(undefined) })).value).to.deep.equal({
      args: 'undefined',
    });
  });

  it('keeps a message whose field `length` is zero', () => {
    const { value } = write(ClientState.pack({ proofSpecs: [{ leafSpec: { hash: 1 } }] }));
    expect(value.proof_specs).to.deep.equal([{ leaf_spec: { hash: 1 } }]);
  });

  it('refuses whatever would share its JSON with other bytes, at any depth', () => {
    const send = (digits) => ({ typeUrl: MsgSend.typeUrl, value: fromHex(digits) });
    const expiring = (expiration) => MsgGrant.pack({ grant: { expiration } });
    const cases = [
      [send('0a01620a0161'), 'INVALID_ENCODING', /MsgSend is not encoded canonically/],
      [send('1201620a0161'), 'INVALID_ENCODING', /canonically/],
      [send('0a00'), 'INVALID_ENCODING', /canonically/],
      [send('0a810061'), 'INVALID_ENCODING', /canonically/],
      [send('2001'), 'INVALID_ENCODING', /no field 4/],
      [MsgSend.pack({ amount: [{ denom: 'stake' }] }), 'INVALID_COINS', /no amount/],
      [expiring({ seconds: 1n, nanos: 1e9 }), 'INVALID_ENCODING', /a time must/],
      [expiring({ seconds: 3n, nanos: -1 }), 'INVALID_ENCODING', /a time must/],
      [expiring({ seconds: 2n ** 40n }), 'INVALID_ENCODING', /a time must/],
      [PeriodicAllowance.pack({ period: { seconds: 2n, nanos: -1 } }), 'INVALID_ENCODING', /a duration must/],
      [
        MsgUpdateClient.pack({ clientMessage: Header.pack({}) }),
        'NOT_SUPPORTED',
        /Header" has no Amino form/,
      ],
      [MsgExecute.pack({ args: encodeUserValue('x'.repeat(100_000)) }), 'TX_TOO_LARGE', /at most 100000/],
    ];
    for (const [packed, code, message] of cases) {
      expectFailure(() => write(packed), code, message);
      expectFailure(() => write(MsgExec.pack({ msgs: [packed] })), code, message);
    }
    const nest = (depth) => MsgExec.pack({ msgs: depth === 1 ? [] : [nest(depth - 1)] });
    write(nest(8));
    expectFailure(() => write(nest(9)), 'LIMIT', /at most 8 deep/);
  });

  it('has no two types of one name, and no field whose zero differs from its absence', () => {
    expect(new Set(AMINO_TYPES.map(aminoName)).size).to.equal(AMINO_TYPES.length);
    const types = new Set(AMINO_TYPES);
    for (const owner of types) {
      for (const { name, type, label } of owner.fields) {
        if (typeof type !== 'string') types.add(type);
        else expect(label, `${owner.name}.${name}`).not.to.equal('optional');
      }
    }
  });

  it('limits what escapes add, since a doc is built before anyone has paid', () => {
    const signer = { chainId: 'test-1', accountNumber: 0n, sequence: 0n };
    const docOf = (method) =>
      aminoSignText({ messages: [MsgExecute.pack({ method })], gasLimit: 1n }, signer);
    expect(docOf('&'.repeat(250_000))).to.contain('\\u0026'.repeat(250_000));
    expectFailure(() => docOf('<>'.repeat(125_001)), 'TX_TOO_LARGE', /at most 250000 of/);
    expectFailure(() => docOf('\0'.repeat(2 ** 20)), 'TX_TOO_LARGE', /at most 6291456 characters/);
  });
});
