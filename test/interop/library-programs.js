// For each library, a module that uses it as a contract would. `lacks` is what it needs that `jit` does not have.

const ADDRESS = '0x52908400098527886E0F7030069857D2E4169EE7';

export const PROGRAMS = {
  'cosmjs-types': {
    source: `import { MsgSend } from 'cosmjs-types/cosmos/bank/v1beta1/tx';
      import { MsgTransfer } from 'cosmjs-types/ibc/applications/transfer/v1/tx';
      import { Any } from 'cosmjs-types/google/protobuf/any';
      export default () => {
        const value = MsgSend.encode({ fromAddress: 'é', toAddress: 'b', amount: [{ denom: 'stake', amount: '5' }] }).finish();
        const transfer = MsgTransfer.encode(MsgTransfer.fromPartial({ memo: 'm', timeoutTimestamp: 2n ** 63n })).finish();
        const json = Any.toJSON({ typeUrl: MsgSend.typeUrl, value });
        return [json, MsgSend.decode(Any.fromJSON(json).value), [...transfer], MsgTransfer.decode(transfer).timeoutTimestamp];
      };`,
  },
  lodash: {
    source: `import _ from 'lodash';
      export default () => [_.groupBy([6.1, 4.2, 6.3], Math.floor), _.cloneDeep({ a: [new Map([[1, 2]])] }).a[0].get(1),
        _([3, 1, 2]).sortBy().map((n) => n * 2).value(), _.merge({ a: { b: 1 } }, { a: { c: 2 } }), _.camelCase('Foo bar-baz'),
        _.isEqual({ a: [1n] }, { a: [1n] }), _.isPlainObject({}), _.isPlainObject(new (class A {})()), _.get({ a: [{ b: 7 }] }, 'a[0].b'), _.uniq([1, 1, 2])];`,
  },
  'lodash-es': {
    source: `import { chunk, cloneDeep, orderBy, sumBy, memoize } from 'lodash-es';
      export default () => [chunk([1, 2, 3], 2), cloneDeep({ a: [1] }), orderBy([{ n: 1 }, { n: 2 }], 'n', 'desc'), sumBy([{ n: 4 }], 'n'), memoize((n) => n + 1)(1)];`,
  },
  'bignumber.js': {
    source: `import BigNumber from 'bignumber.js';
      export default () => [new BigNumber('0.1').plus('0.2'), new BigNumber(2).sqrt(), new BigNumber('1e30').div(7).toFormat(3), new BigNumber('ff', 16).pow(9)].map(String);`,
  },
  buffer: {
    source: `import { Buffer } from 'buffer/index.js';
      export default () => {
        const bytes = Buffer.concat([Buffer.from('héllo'), Buffer.from('00ff', 'hex'), Buffer.alloc(8)]);
        bytes.writeBigUInt64BE(2n ** 60n, 8);
        return [bytes.toString('base64'), bytes.slice(0, 6).toString(), bytes.readUInt16LE(6), bytes.indexOf('llo'), bytes.toJSON()];
      };`,
  },
  viem: {
    source: `import { decodeAbiParameters, encodeAbiParameters, encodeFunctionData, formatUnits, getAddress, keccak256, parseAbi, parseAbiParameters } from 'viem';
      export default () => {
        const types = parseAbiParameters('address to, uint256[] amounts, (string memo, bool flag) note');
        const data = encodeAbiParameters(types, ['${ADDRESS}', [1n, 2n ** 200n], { memo: 'é', flag: true }]);
        const call = encodeFunctionData({ abi: parseAbi(['function transfer(address, uint256)']), args: ['${ADDRESS}', 5n] });
        return [data, decodeAbiParameters(types, data), call, keccak256(data), getAddress('${ADDRESS.toLowerCase()}'), formatUnits(1234567n, 6)];
      };`,
  },
  ethers: {
    lacks: 'Proxy',
    source: `import { AbiCoder, Interface, keccak256 } from 'ethers';
      export default () => {
        const [coder, types] = [AbiCoder.defaultAbiCoder(), ['address', 'uint256[]', 'string']];
        const data = coder.encode(types, ['${ADDRESS}', [1n, 2n ** 200n], 'é']);
        const call = new Interface(['function transfer(address, uint256)']).encodeFunctionData('transfer', ['${ADDRESS}', 5n]);
        return [data, coder.decode(types, data).toArray(true), call, keccak256(data)];
      };`,
  },
  'ethers, encoding alone': {
    source: `import { ethers } from 'ethers';
      export default () => [ethers.AbiCoder.defaultAbiCoder().encode(['address', 'bytes', 'int8'], ['${ADDRESS}', '0x01', -1]), ethers.parseUnits('1.5', 18)];`,
  },
  zod: {
    source: `import { z } from 'zod';
      const Order = z.object({ id: z.string().min(1), side: z.enum(['buy', 'sell']), amount: z.bigint().positive(), tags: z.array(z.string()).optional(), count: z.number().int() });
      export default (isEmpty) => isEmpty || [{ id: 'a', side: 'buy', amount: 1n, count: 2 }, { id: '', side: 1, amount: -1n, tags: [1], count: 0.5 }]
        .map((each) => Order.safeParse(each)).map(({ data, error }) => data ?? [error.name, error.issues.map(({ message }) => message)]);`,
  },
  'zod/mini': {
    source: `import { z } from 'zod/mini';
      const Order = z.object({ id: z.string().check(z.minLength(1)), side: z.enum(['buy', 'sell']), amount: z.bigint().check(z.positive()), tags: z.optional(z.array(z.string())), count: z.int() });
      export default (isEmpty) => isEmpty || [{ id: 'a', side: 'buy', amount: 1n, count: 2 }, { id: '', side: 1, amount: -1n, tags: [1], count: 0.5 }]
        .map((each) => Order.safeParse(each)).map(({ data, error }) => data ?? error.issues.map(({ code }) => code));`,
  },
  superstruct: {
    source: `import { array, number, object, string, validate } from 'superstruct';
      export default () => [{ id: 'a', list: [1] }, { id: 1, list: [] }].map((each) => validate(each, object({ id: string(), list: array(number()) }))).map(([error, value]) => value ?? [error.name, error.message]);`,
  },
  'big.js': {
    source: `import Big from 'big.js';
      export default () => [new Big('0.1').plus('0.2'), new Big(2).sqrt(), new Big(1).div(3).toFixed(9)].map(String);`,
  },
  'bn.js': {
    source: `import BN from 'bn.js';
      export default () => [new BN('123456789012345678901234567890').mul(new BN('f'.repeat(64), 16)).toString(), new BN(3).toRed(BN.red('k256')).redInvm().fromRed().toString(16)];`,
  },
  '@cosmjs/math': {
    source: `import { Decimal, Uint64 } from '@cosmjs/math';
      export default () => [Decimal.fromUserInput('1.5', 6).plus(Decimal.fromAtomics('7', 6)).toString(), [...Uint64.fromString('18446744073709551615').toBytesBigEndian()]];`,
  },
  '@cosmjs/encoding': {
    source: `import { fromBase64, fromBech32, toBase64, toBech32, toHex, toUtf8 } from '@cosmjs/encoding';
      export default () => [toHex(fromBech32(toBech32('cosmos', new Uint8Array(20).fill(7)), 90).data), toHex(fromBase64(toBase64(toUtf8('é'))))];`,
  },
  '@noble/curves': {
    source: `import { ed25519 } from '@noble/curves/ed25519.js';
      export default () => [...ed25519.Point.BASE.multiplyUnsafe(12345n).toBytes()];`,
  },
  bech32: {
    source: `import { bech32 } from 'bech32';
      export default () => bech32.decode(bech32.encode('osmo', bech32.toWords([1, 2, 3, 250])));`,
  },
  borsh: {
    source: `import { deserialize, serialize } from 'borsh';
      const schema = { struct: { id: 'u64', name: 'string', list: { array: { type: 'u16' } } } };
      export default () => { const bytes = serialize(schema, { id: 2n ** 60n, name: 'é', list: [1, 2] }); return [[...bytes], deserialize(schema, bytes)]; };`,
  },
  protobufjs: {
    source: `import protobuf from 'protobufjs/minimal.js';
      export default () => { const bytes = protobuf.Writer.create().uint32(10).string('é').uint32(16).sint32(-5).finish(), reader = protobuf.Reader.create(bytes);
        return [[...bytes], reader.uint32(), reader.string(), reader.uint32(), reader.sint32()]; };`,
  },
  'js-sha3': {
    source: `import sha3 from 'js-sha3';
      export default () => [sha3.keccak256('é'), sha3.sha3_512([1, 2])];`,
  },
  merkletreejs: {
    lacks: 'sin',
    source: `import { MerkleTree } from 'merkletreejs'; import sha3 from 'js-sha3';
      export default () => { const leaves = ['a', 'b', 'c'].map((leaf) => sha3.keccak256(leaf)), tree = new MerkleTree(leaves, sha3.keccak256, { sortPairs: true });
        return [tree.getHexRoot(), tree.verify(tree.getHexProof(leaves[1]), leaves[1], tree.getHexRoot())]; };`,
  },
  immer: {
    lacks: 'Proxy',
    source: `import { produce } from 'immer';
      export default () => { const base = { list: [1], rest: {} }, next = produce(base, (draft) => void draft.list.push(2)); return [base, next, base.rest === next.rest]; };`,
  },
  ramda: {
    source: `import * as R from 'ramda';
      export default () => [R.pipe(R.filter((n) => n % 2), R.map(R.multiply(3)), R.sum)([1, 2, 3]), R.assocPath(['a', 'b'], 1, {}), R.equals([{}], [{}])];`,
  },
  'date-fns': {
    source: `import { addMonths, differenceInDays, format, parseISO } from 'date-fns';
      export default () => [format(addMonths(parseISO('2024-01-31T12:00:00'), 1), 'EEEE d MMMM yyyy'), differenceInDays(parseISO('2024-03-01'), parseISO('2024-02-01'))];`,
  },
  dayjs: {
    source: `import dayjs from 'dayjs';
      export default () => [dayjs('2024-01-31 12:00').add(1, 'month').format('dddd D MMMM YYYY'), dayjs('2024-03-01').diff('2024-02-01', 'day')];`,
  },
  'fast-json-stable-stringify': {
    source: `import stringify from 'fast-json-stable-stringify';
      export default () => stringify({ b: [{ d: 1, c: null }], a: 'é' });`,
  },
};
