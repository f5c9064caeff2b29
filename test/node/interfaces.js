// Asks a node of either kind the same question in each of its three ways.
import { once } from 'node:events';
import { connect } from 'node:http2';
import { expect } from 'chai';
import { fieldsOf, fromJson, toJson } from '../../runtime/codec/protobuf-json.ts';
import { METHODS } from '../../runtime/node/services/methods.ts';
import { rpc } from '../support/nodes.js';
import { grpcFrame } from './support.js';

const HEIGHT = 'x-cosmos-block-height';
const HTTP_STATUS = { 0: 200, 2: 500, 3: 400, 5: 404 };

/** `body` is POSTed, as JSON unless it is text. */
export async function askRest(node, path, { body, headers, method = body ? 'POST' : 'GET' } = {}) {
  const text = typeof body === 'object' ? JSON.stringify(body) : body;
  const response = await fetch(node.rest + path, { method, body: text, headers });
  return {
    status: response.status,
    headers: response.headers,
    json: JSON.parse((await response.text()) || 'null'),
  };
}

export async function askGrpc(node, path, body, headers = {}) {
  const session = connect(node.grpc);
  const stream = session.request({ ':method': 'POST', ':path': path, ...headers });
  const [chunks, said] = [[], {}];
  for (const event of ['response', 'trailers']) stream.on(event, (more) => Object.assign(said, more));
  await once(stream.on('data', (chunk) => chunks.push(chunk)).end(body), 'close');
  session.close();
  const message = decodeURIComponent(said['grpc-message'] ?? '');
  return { code: Number(said['grpc-status']), message, height: said[HEIGHT], body: Buffer.concat(chunks) };
}

/** Of `values`, those that the method's request has. `values[<method's name>]` overrides them. */
export function requestFor({ name, request }, values) {
  const all = { ...values, ...values[name] };
  return Object.fromEntries(
    [...fieldsOf(request).keys()].flatMap((key) => (all[key] === undefined ? [] : [[key, all[key]]])),
  );
}

export function urlFor(template, json) {
  const rest = { ...json };
  const path = template.replace(/\{(\w+)(=\*\*)?\}/g, (_, key, isOpen) => {
    delete rest[key];
    const text = encodeURIComponent(json[key] ?? expect.fail(`no value for ${key} in ${template}`));
    return isOpen ? text.replaceAll('%2F', '/') : text;
  });
  return `${path}?${new URLSearchParams(rest)}`;
}

/** These are about the newest block, whatever height is asked for. */
const MOVING = ['GetLatestBlock', 'Status', 'Simulate'];

/** Every route but the broadcast, at one height. Gives the paths of the methods that refused. */
export async function walkRoutes(node, values, { isMoving = false } = {}) {
  const [headers, refused] = [{ [HEIGHT]: values.height }, []];
  for (const method of METHODS.filter(({ name }) => name !== 'BroadcastTx')) {
    const { path, name, request, response } = method;
    const json = requestFor(method, values);
    const data = Buffer.from(request.encode(fromJson(request, json)));
    const { response: abci } = await rpc(node.rpc, 'abci_query', {
      path,
      data: data.toString('hex'),
      height: values.height,
    });
    const grpc = await askGrpc(node, path, grpcFrame(data), headers);
    const isCompared = !(isMoving && MOVING.includes(name));
    expect(abci.codespace, `${path}: ${abci.log}`).to.not.equal('undefined');
    expect([grpc.code === 0, abci.height], path).to.eql([abci.code === 0, values.height]);
    if (grpc.code !== 0) refused.push(path);
    if (grpc.code !== 0) expect(abci.log.startsWith(grpc.message), path).to.equal(true);
    else if (isCompared)
      expect([grpc.body.toString('base64', 5), grpc.height], path).to.eql([abci.value ?? '', values.height]);

    for (const { verb, template } of method.rest) {
      const rest = await (verb === 'POST'
        ? askRest(node, template, { body: json, headers })
        : askRest(node, urlFor(template, json), { headers }));
      expect(rest.status, template).to.equal(HTTP_STATUS[grpc.code]);
      if (grpc.code !== 0) expect(rest.json).to.eql({ code: grpc.code, message: grpc.message, details: [] });
      else if (isCompared)
        expect([rest.json, rest.headers.get(HEIGHT)], template).to.eql([
          toJson(response, response.decode(grpc.body.subarray(5))),
          values.height,
        ]);
    }
  }
  return refused;
}

/** For a chain of `createHome`'s, where `address` sent the transaction `hash` at `height`. `unsent` would be taken next. */
export async function valuesFor(node, { address, hash, height, unsent }) {
  const get = async (path, body) => (await askRest(node, path, { body })).json;
  const [{ operator_address: validator }] = (await get('/cosmos/staking/v1beta1/validators')).validators;
  const { tx } = await get('/cosmos/tx/v1beta1/decode', { tx_bytes: unsent });
  const accounts = [
    'address',
    'address_string',
    'account_address',
    'delegator_addr',
    'delegator_address',
    'owner',
    'sender',
    'granter',
    'grantee',
  ];
  return {
    ...IBC_VALUES,
    ...Object.fromEntries(accounts.map((key) => [key, address])),
    height: String(height),
    hash,
    query: `tx.height=${height}`,
    tx_bytes: unsent,
    TxEncode: { tx },
    ABCIQuery: { path: '/store/acc/key', data: 'Ag==', prove: true },
    validator_addr: validator,
    validator_address: validator,
    id: '1',
    address_bytes: Buffer.alloc(20, 0xfb).toString('base64'),
    denom: 'stake',
    name: 'counter',
    module: 'counter',
    method: 'count',
    Owner: { channel_id: '' },
    resource: 'account/counter',
    code_hash: (await get('/portcullis/module/v1/modules/counter')).module.code_hash,
    Call: { args: Buffer.from([0xa1, 0x61]).toString('base64') },
  };
}

export const IBC_VALUES = {
  client_id: '07-tendermint-0',
  connection_id: 'connection-0',
  connection: 'connection-0',
  port_id: 'transfer',
  channel_id: 'channel-0',
  channel_or_client_id: 'channel-0',
  chain_id: 'other-1',
  revision_number: '1',
  revision_height: '2',
  sequence: '1',
  sequences: ['1'],
  packet_commitment_sequences: ['1'],
  packet_ack_sequences: ['1'],
  trace: 'transfer/channel-0/stake',
  salt: '00',
};

/** What a chain without IBC objects, delegations, grants, metadata or flows has no answer to. */
export const ABSENT = /^\/ibc\.|(Delegation|DelegatorValidator|ByName|DenomMetadata\w*|Flow|Allowance)$/;
