import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import grpc from '@grpc/grpc-js';
import { expect } from 'chai';
import protobuf from 'protobufjs';
import descriptor from 'protobufjs/ext/descriptor.js';
import { ALL_SCHEMAS } from '../../runtime/codec/all-schemas.ts';
import { fieldsOf } from '../../runtime/codec/protobuf-json.ts';
import { findMessageType } from '../../runtime/codec/protobuf.ts';
import { servedFiles, writeProtoFiles } from '../../runtime/node/services/descriptions.ts';
import { chainFactory } from '../support/modules.js';
import { scratchFolder } from '../support/scratch.js';
import { askGrpc } from './interfaces.js';
import { grpcFrame, startNode } from './support.js';

/** From gRPC's specification, and not from the schemas under test. */
const { root: WIRE } = protobuf.parse(`syntax = "proto3";
  message Request { oneof ask { string name = 3; string symbol = 4; string extended = 6; string list = 7; } }
  message Files { repeated bytes files = 1; }
  message Named { string name = 1; }
  message Services { repeated Named services = 1; }
  message Refusal { int32 code = 1; }
  message Response { Request original = 2; Files files = 4; Named numbers = 5; Services services = 6; Refusal refusal = 7; }`);
const [Request, Response, Files] = ['Request', 'Response', 'Files'].map((name) => WIRE.lookupType(name));
const pathOf = (version) => `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`;
const fileOf = (bytes) => descriptor.FileDescriptorProto.decode(bytes);

/** A value with every field set, for the codec and for protobufjs. */
function filled(type, depth = 0) {
  const [ours, theirs] = [{}, {}];
  for (const [key, { name, number, type: kind, label, enumeration }] of fieldsOf(type)) {
    if (typeof kind !== 'string' && depth > 5 && label !== 'required') continue;
    const plain = {
      bool: true,
      string: `é${number}`,
      bytes: Buffer.of(number),
      int32: -number,
      uint32: 2 ** 31 + number,
      uint64: 2n ** 63n + BigInt(number),
    };
    const [word, value] = Object.entries(enumeration?.values ?? {}).at(-1) ?? [];
    const scalar = plain[kind] ?? BigInt(-number);
    const pair =
      typeof kind !== 'string'
        ? filled(kind, depth + 1)
        : word
          ? [value, word]
          : [scalar, typeof scalar === 'bigint' ? String(scalar) : scalar];
    [ours[name], theirs[key]] = pair.map((item) => (label === 'repeated' ? [item, item] : item));
  }
  return [ours, theirs];
}

function expectSameBytes(root, type) {
  const [[ours, theirs], parsed] = [filled(type), root.lookupType(`.${type.name}`)];
  const expected = Buffer.from(parsed.encode(parsed.fromObject(theirs)).finish()).toString('hex');
  expect(Buffer.from(type.encode(ours)).toString('hex'), type.name).to.equal(expected);
}

describe('gRPC reflection', () => {
  let node, client;
  before(async () => {
    node = await startNode();
    client = new grpc.Client(new URL(node.grpc).host, grpc.credentials.createInsecure());
  });
  after(() => (client.close(), node.stop()));

  /** Each question waits for the answer before it, as a tool's do. */
  function open(version) {
    const stream = client.makeBidiStreamRequest(
      pathOf(version),
      (request) => Buffer.from(Request.encode(request).finish()),
      (bytes) => Response.decode(bytes),
    );
    const answers = stream[Symbol.asyncIterator]();
    return {
      ask: async (request) => (stream.write(request), (await answers.next()).value),
      end: () => (stream.end(), answers.next()),
    };
  }

  for (const version of ['v1', 'v1alpha']) {
    it(`describes every service that it lists, with each import once, in ${version}`, async () => {
      const { ask, end } = open(version);
      const { services, original } = await ask({ list: '' });
      const names = services.services.map(({ name }) => name);
      expect(original.ask).to.equal('list');
      expect(names).to.include.members([
        'cosmos.tx.v1beta1.Service',
        'portcullis.module.v1.Query',
        `grpc.reflection.${version}.ServerReflection`,
      ]);
      const seen = new Set();
      for (const symbol of names) {
        const [own, ...imports] = (await ask({ symbol })).files.files.map(fileOf);
        expect(own.service.map(({ name }) => `${own.package}.${name}`)).to.include(symbol);
        expect(imports.filter(({ name }) => seen.has(name))).to.eql([]);
        for (const { name } of [own, ...imports]) seen.add(name);
        expect([...seen]).to.include.members([own, ...imports].flatMap(({ dependency }) => dependency));
      }
      expect(
        fileOf((await ask({ name: 'google/protobuf/any.proto' })).files.files[0]).messageType[0].name,
      ).to.equal('Any');
      expect(
        fileOf((await ask({ symbol: 'cosmos.bank.v1beta1.Query.Balance' })).files.files[0]).package,
      ).to.equal('cosmos.bank.v1beta1');
      expect((await ask({ extended: 'cosmos.tx.v1beta1.Tx' })).numbers.name).to.equal('cosmos.tx.v1beta1.Tx');
      for (const request of [{ symbol: 'constructor' }, { name: '../package.json' }])
        expect((await ask(request)).refusal.code).to.equal(5);
      expect((await end()).done).to.equal(true);
    });
  }

  it('ends a stream at a request that is too long, cut short or malformed', async () => {
    const list = grpcFrame(Request.encode({ list: '' }).finish());
    for (const [bad, code] of [
      [grpcFrame(Buffer.alloc(4097)), 8],
      [list.subarray(0, -1), 3],
      [grpcFrame(Buffer.of(0xff)), 3],
    ]) {
      const answer = await askGrpc(node, pathOf('v1'), Buffer.concat([list, bad]));
      expect([answer.code, answer.body.length > 0]).to.eql([code, true]);
    }
  });

  it("gives the Cosmos SDK's FileDescriptors, from which protobufjs writes the codec's bytes", async () => {
    const { body } = await askGrpc(
      node,
      '/cosmos.reflection.v1.ReflectionService/FileDescriptors',
      grpcFrame(Buffer.alloc(0)),
    );
    const file = Files.decode(body.subarray(5)).files.map(fileOf);
    const root = protobuf.Root.fromDescriptor({ file }, { keepCase: true }).resolveAll();
    const types = [...servedFiles().bySymbol.keys()].flatMap((name) => findMessageType(`/${name}`) ?? []);
    expect(types.length).to.be.above(400);
    for (const type of types) expectSameBytes(root, type);
  });
});

describe('the descriptors', () => {
  const createChain = chainFactory();

  it('are of every file of schemas, and so of all that an Any may hold', async () => {
    const folder = join(import.meta.dirname, '../../runtime/codec/schemas');
    for (const name of readdirSync(folder)) {
      const types = Object.values(await import(join(folder, name))).filter((value) => value.typeUrl);
      expect(
        types.filter((type) => !ALL_SCHEMAS.includes(type)).map((type) => type.name),
        name,
      ).to.eql([]);
    }
    const { router } = (await createChain()).application.machine;
    const messageRoutes = router.messageTypes.map((typeUrl) => router.messageRoute(typeUrl));
    const names = messageRoutes.flatMap(({ request, response }) => [request.name, response.name]);
    const services = messageRoutes
      .map(({ request }) => request.name)
      .filter((name) => name.startsWith('portcullis.'))
      .map((name) => name.replace('.Msg', '.Msg.'));
    const held = [
      'cosmos.crypto.secp256k1.PubKey',
      'cosmos.crypto.ed25519.PubKey',
      'cosmos.crypto.multisig.LegacyAminoPubKey',
      'cosmos.auth.v1beta1.BaseAccount',
      'ibc.lightclients.tendermint.v1.Misbehaviour',
      'portcullis.lightclients.module.v1.ClientState',
    ];
    expect([...names, ...services, ...held].filter((name) => !servedFiles().bySymbol.has(name))).to.eql([]);
  });

  it("are shipped as .proto files, from which protobufjs writes the codec's bytes", () => {
    const folder = scratchFolder();
    writeProtoFiles(folder);
    const paths = readdirSync(folder, { recursive: true }).filter((path) =>
      /^portcullis.*\.proto$/.test(path),
    );
    const load = (files) =>
      Object.assign(new protobuf.Root(), { resolvePath: (_, path) => join(folder, path) })
        .loadSync(files, { keepCase: true })
        .resolveAll();
    // Alone, so that a missing import shows.
    for (const path of paths) load(path);
    const root = load(paths);
    // protoc would take the short name for the method.
    expect(root.lookupService('portcullis.chain.v1.Query').methods.Validators.responseType).to.equal(
      '.portcullis.chain.v1.Validators',
    );
    expect(root.lookupService('portcullis.module.v1.Msg').methods.Execute.responseType).to.equal(
      'MsgExecuteResponse',
    );
    for (const type of ALL_SCHEMAS.filter(({ name }) => /^portcullis\.(?!engine)/.test(name)))
      expectSameBytes(root, type);
  });
});
