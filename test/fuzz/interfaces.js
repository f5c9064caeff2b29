// Every method that a node serves, from its bytes and from its URL or JSON, and gRPC's reflection.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { fromJson } from '../../runtime/codec/protobuf-json.ts';
import { REFLECTIONS } from '../../runtime/codec/schemas/reflection.ts';
import { readFrames } from '../../runtime/node/grpc/frames.ts';
import { reflectorFor } from '../../runtime/node/grpc/reflection.ts';
import { answerRest } from '../../runtime/node/rest/server.ts';
import { callMethod } from '../../runtime/node/services/answer.ts';
import { METHODS } from '../../runtime/node/services/methods.ts';
import { requestFor, urlFor, valuesFor } from '../node/interfaces.js';
import { grpcFrame } from '../node/support.js';
import { Sender } from '../support/senders.js';
import { served } from './served.js';

async function prepare() {
  const { node, sources, checked, hash } = await served();
  const sender = new Sender(1);
  const facts = {
    address: sender.address,
    hash: hash.toString('hex'),
    height: 2,
    unsent: sender.send(sender.address),
  };
  const values = await valuesFor(node, facts);
  const withoutFault = (run) =>
    checked((input) =>
      run(input).catch((error) => {
        assert.notEqual(error.code, 'NODE_FAULT', error.message);
        throw error;
      }),
    );
  return { sources, values, withoutFault };
}

/** One byte chooses the method. */
export async function methods() {
  const { sources, values, withoutFault } = await prepare();
  const pagination = { limit: '1', count_total: true, reverse: true };
  return {
    seeds: METHODS.map((method, index) => [
      index,
      ...method.request.encode(fromJson(method.request, requestFor(method, { ...values, pagination }))),
    ]),
    run: withoutFault((input) =>
      callMethod(sources, METHODS[(input[0] ?? 0) % METHODS.length].path, input.subarray(1)),
    ),
  };
}

/** A URL, and for a POST a line break and the body. */
export async function rest() {
  const { sources, values, withoutFault } = await prepare();
  const paging = '&pagination.key=AQ%3D%3D&pagination.limit=1&pagination.countTotal=True&order_by=2';
  const seeds = METHODS.flatMap((method) =>
    method.rest.flatMap(({ verb, template }) => {
      const json = requestFor(method, values);
      // Bodies have the deeper reader, and are few.
      return verb === 'GET'
        ? urlFor(template, json) + paging
        : Array(10).fill(`${template}\n${JSON.stringify(json)}`);
    }),
  );
  return {
    seeds: seeds.map((text) => Buffer.from(text)),
    run: withoutFault(async (input) => {
      const end = input.indexOf('\n');
      const [verb, url] =
        end < 0 ? ['GET', input.toString('latin1')] : ['POST', input.toString('latin1', 0, end)];
      JSON.parse((await answerRest(sources, { verb, url, body: input.subarray(end + 1) })).text);
    }),
  };
}

/** All the bytes of a stream. */
export function reflection() {
  const [{ service, name, request, response }] = REFLECTIONS;
  const frames = [
    { listServices: '' },
    { host: 'node', fileContainingSymbol: 'cosmos.base.v1beta1.Coin' },
    { fileByFilename: 'google/protobuf/any.proto' },
    { fileContainingExtension: { containingType: 'a.B', extensionNumber: 7 } },
    { allExtensionNumbersOfType: 'google.protobuf.Any' },
  ].map((each) => grpcFrame(request.encode(each)));
  return {
    seeds: [...frames, Buffer.concat(frames)],
    async run(input) {
      const reflect = reflectorFor(`/${service}/${name}`);
      const stream = Readable.from([input.subarray(0, 7), input.subarray(7)]);
      for await (const message of readFrames(stream, 4096))
        assert.deepEqual(response.decode(reflect(message)).originalRequest, request.decode(message));
    },
  };
}
