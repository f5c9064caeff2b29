// What a stranger's request, or a stranger's web page, can get a node to do.
import { expect } from 'chai';
import { parseJson } from '../../runtime/codec/json.ts';
import { QueryValidatorsResponse } from '../../runtime/codec/schemas/staking.ts';
import { TxDecodeRequest } from '../../runtime/codec/schemas/tx-service.ts';
import { Tx } from '../../runtime/codec/schemas/tx.ts';
import { checkSettings } from '../../runtime/node/home/settings.ts';
import { Metrics } from '../../runtime/node/metrics.ts';
import { RateLimits } from '../../runtime/node/rate-limits.ts';
import { serveRest } from '../../runtime/node/rest/server.ts';
import { expectFailure } from '../support/errors.js';
import { askGrpc, askRest } from './interfaces.js';
import { grpcFrame, startNode } from './support.js';

const TX = '/cosmos/tx/v1beta1';

describe("a stranger's request", () => {
  let node;
  before(async () => {
    node = await startNode({ settings: { corsOrigins: ['https://wallet.example'] } });
  });
  after(() => node.stop());

  it('cannot blow a few bytes up into a huge answer', async () => {
    // Each is two bytes on the wire, and some twenty values in JSON.
    const validators = {
      typeUrl: QueryValidatorsResponse.typeUrl,
      value: Buffer.alloc(30_000, '0a00', 'hex'),
    };
    const txBytes = Buffer.from(Tx.encode({ body: { messages: Array(6).fill(validators) } })).toString(
      'base64',
    );
    const { status, json } = await askRest(node, `${TX}/decode`, { body: { txBytes } });
    expect([status, json.message]).to.eql([
      400,
      'an answer may have at most 100000 values; ask for a smaller page',
    ]);
  });

  it('cannot have much decoded that is then thrown away', async () => {
    const unreadable = (value) => ({ typeUrl: Tx.typeUrl, value: Buffer.from(`${value}ff`, 'hex') });
    const statusOf = async (messages) => {
      const txBytes = Buffer.from(Tx.encode({ body: { messages } })).toString('base64');
      return (await askRest(node, `${TX}/decode`, { body: { txBytes } })).status;
    };
    expect(await statusOf([unreadable('1a00'.repeat(1000))])).to.equal(200);
    expect(await statusOf([unreadable('1a00'.repeat(100_001))])).to.equal(400);
    expect(await statusOf(Array(1001).fill(unreadable('')))).to.equal(400);
  });

  it('is read as exactly when it is large', async () => {
    const memo = `"memo":"${':'.repeat(300_000)}"`;
    const encode = (fields) => askRest(node, `${TX}/encode`, { body: `{"tx":{"body":{${memo},${fields}}}}` });
    const { json } = await encode('"messages":[],"timeout_height":9007199254740993');
    expect(Tx.decode(Buffer.from(json.tx_bytes, 'base64')).body.timeoutHeight).to.equal(2n ** 53n + 1n);
    for (const [fields, reason] of [
      ['"memo":""', 'a key comes twice'],
      ['"__proto__":{}', 'the key "__proto__" is not allowed'],
      [',', 'it is malformed'],
    ])
      expect((await encode(fields)).json.message).to.equal(`the body is not valid JSON: ${reason}`);
  });

  it('has a limit on its signatures before they are all read, by gRPC too', async () => {
    const signatures = Buffer.alloc(2 * 200_001, '1a00', 'hex');
    // Both requests hold the transaction in their first field.
    const body = grpcFrame(TxDecodeRequest.encode({ txBytes: signatures }));
    for (const method of ['TxDecode', 'TxEncode']) {
      const { code, message } = await askGrpc(node, `/cosmos.tx.v1beta1.Service/${method}`, body);
      expect([code, /more than 200000 byte strings/.test(message)], method).to.eql([3, true]);
    }
  });

  it('has a limit on its values, of which text has none', async () => {
    const encode = (tx) => askRest(node, `${TX}/encode`, { body: { tx } });
    const { status, json } = await encode({
      body: { memo: '\\', messages: [] },
      signatures: Array(100_000).fill(''),
    });
    expect([status, json.message]).to.eql([400, 'a body may have at most 100000 values']);
    expect((await encode({ body: { memo: `"${'{[,'.repeat(100_000)}` } })).status).to.equal(200);
  });

  it('has a limit on the digits of a number, above those of any bigint', () => {
    const largest = -(2n ** (8n * 8192n - 1n));
    expect(parseJson(String(largest), 'it')).to.equal(largest);
    expectFailure(() => parseJson('9'.repeat(20_001), 'it'), 'INVALID_ENCODING', /at most 20000 digits/);
  });

  it("is charged for the gateway's own time", async () => {
    const settings = checkSettings({ restPort: 0, unlimitedClients: [] }, 'settings');
    let now = 0;
    // Every reading of the clock is a second later, so that each body takes a second to read.
    const limits = new RateLimits(settings, () => (now += 1000));
    const listener = await serveRest({}, limits, new Metrics(async () => ''), settings);
    try {
      const statuses = [];
      while (statuses.length < 20)
        statuses.push(
          (await askRest({ rest: `http://${listener.address}` }, `${TX}/encode`, { body: '{' })).status,
        );
      expect([statuses[0], statuses.includes(429)]).to.eql([400, true]);
    } finally {
      await listener.close();
    }
  });

  it('is refused if another site posts it to REST, as a form can without asking first', async () => {
    const post = async (headers) =>
      (await askRest(node, `${TX}/encode`, { body: { tx: {} }, headers })).status;
    for (const origin of ['https://other.example', 'null'])
      expect(await post({ origin }), origin).to.equal(403);
    for (const origin of ['https://wallet.example', 'chrome-extension://abc', 'moz-extension://abc'])
      expect(await post({ origin }), origin).to.equal(200);
  });

  it('is refused if another site has it fetched from RPC as an image, which names no origin', async () => {
    const get = async (site, more) =>
      (await fetch(`${node.rpc}/health`, { headers: { 'sec-fetch-site': site, ...more } })).status;
    expect(await get('cross-site')).to.equal(403);
    expect([await get('none'), await get('cross-site', { origin: 'https://wallet.example' })]).to.eql([
      200, 200,
    ]);
  });
});
