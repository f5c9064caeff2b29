// The node's interfaces against the .proto files of the Cosmos SDK and ibc-go, and on real CometBFT.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import protobuf from 'protobufjs';
import { fieldsOf } from '../../runtime/codec/protobuf-json.ts';
import { findMessageType } from '../../runtime/codec/protobuf.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { servedFiles, writeProtoFiles } from '../../runtime/node/services/descriptions.ts';
import { METHODS } from '../../runtime/node/services/methods.ts';
import { ABSENT, askRest, valuesFor, walkRoutes } from '../node/interfaces.js';
import { freePorts, startCommand, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { createHome, Sender } from '../support/senders.js';
import { COMETBFT, PATIENCE } from './validators/network.js';

const MODULES = ['cosmos/cosmos-sdk', 'cosmos/ibc-go/v11'];
/** What earlier releases of ibc-go have and v11 does not, and what is from other repositories. */
const ELSEWHERE =
  /DenomTrace|v2\.FungibleTokenPacketData|upgrade_sequence|MsgSubmitMisbehaviour|^rollchains\.|CanonicalVote/;
const protosIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.proto'));

describe('the .proto files of the Cosmos SDK and ibc-go', function () {
  this.timeout(300_000);
  const theirs = new protobuf.Root();
  let folders;

  before(() => {
    folders = MODULES.map((name) => {
      const words = [
        '-C',
        join(import.meta.dirname, 'ibc-go-v11'),
        'mod',
        'download',
        '-json',
        `github.com/${name}`,
      ];
      return join(JSON.parse(execFileSync('go', words)).Dir, 'proto');
    });
    for (const folder of folders)
      for (const path of protosIn(folder))
        protobuf.parse(readFileSync(join(folder, path), 'utf8'), theirs, { keepCase: true });
  });

  const find = (name) => name.split('.').reduce((place, word) => place?.nested?.[word], theirs);
  /** Google's types and those of ICS-23 are in neither module. */
  const fullName = (owner, type) =>
    owner.lookup(type, [protobuf.Type, protobuf.Enum])?.fullName.slice(1) ?? type.replace(/^\./, '');

  it('give each method the types and the path that it has here', () => {
    const unknown = [];
    for (const { service, name, request, response, rest } of METHODS.filter(
      ({ path }) => !path.startsWith('/portcullis'),
    )) {
      const method = find(service).methods[name];
      const http = Object.entries(method?.options ?? {}).find(
        ([key]) => key.startsWith('(google.api.http)') && /get|post/.test(key),
      );
      if (http === undefined) unknown.push(name);
      else expect(rest).to.eql([{ verb: http[0].split('.').at(-1).toUpperCase(), template: http[1] }]);
      if (method)
        expect([request.name, response.name]).to.eql(
          [method.requestType, method.responseType].map((type) => fullName(method.parent, type)),
        );
    }
    // The first has no path, and the others are ibc-go v8's.
    expect(unknown).to.eql(['FileDescriptors', 'DenomTraces', 'DenomTrace']);
  });

  it('give each field the name, number and type that it has here', () => {
    const differing = [];
    for (const type of [...servedFiles().bySymbol.keys()].flatMap(
      (name) => findMessageType(`/${name}`) ?? [],
    )) {
      const real = find(type.name);
      if (/^(portcullis|google|grpc|cosmos\.ics23)\./.test(type.name)) continue;
      if (real === undefined) differing.push(type.name);
      for (const [key, { number, type: kind, enumeration, label }] of real ? fieldsOf(type) : []) {
        const field = real.fields[key];
        const isSame =
          field?.id === number &&
          field.repeated === (label === 'repeated') &&
          fullName(real, field.type) === (enumeration?.name ?? kind.name ?? kind);
        if (!isSame) differing.push(`${type.name}.${key}`);
        if (enumeration) expect({ ...find(enumeration.name).values }).to.include(enumeration.values);
      }
    }
    expect(differing.filter((name) => !ELSEWHERE.test(name))).to.eql([]);
  });

  it("can take the place of those that are shipped beside Portcullis's own", () => {
    const own = scratchFolder();
    writeProtoFiles(own);
    for (const path of protosIn(own).filter((each) => !each.startsWith('portcullis'))) {
      const folder =
        folders.find((each) => existsSync(join(each, path))) ?? expect.fail(`there is no ${path}`);
      const names = (place) =>
        [...readFileSync(join(place, path), 'utf8').matchAll(/^(?:message|enum) (\w+)/gm)].map(
          ([, name]) => name,
        );
      expect(names(folder), path).to.include.members(names(own));
    }
  });
});

describe('the interfaces of a node on CometBFT', function () {
  this.timeout(600_000);

  it("answer every query alike, through CometBFT's own abci_query too", async () => {
    const rpcPort = await freePorts(2);
    const home = createHome({ settings: { rpcPort, abci: `tcp://127.0.0.1:${rpcPort + 1}` } });
    const node = await startCommand('start', '--home', home.directory, '--cometbft', COMETBFT);
    try {
      const sender = new Sender(0);
      const [sent, unsent] = [sender.send(testAccount(1).address), sender.send(testAccount(1).address)];
      const latest = () =>
        askRest(node, '/cosmos/base/tendermint/v1beta1/blocks/latest', {
          headers: { origin: 'http://localhost' },
        });
      await until(async () => (await latest()).json.block.header.height > 1, 'blocks', PATIENCE);
      expect((await latest()).headers.has('access-control-allow-origin')).to.equal(false);
      const { txhash: hash } = (await askRest(node, '/cosmos/tx/v1beta1/txs', { body: { tx_bytes: sent } }))
        .json.tx_response;
      const { height } = await until(
        async () => (await askRest(node, `/cosmos/tx/v1beta1/txs/${hash}`)).json.tx_response,
        'the transaction',
        PATIENCE,
      );
      const values = await valuesFor(node, { address: sender.address, hash, height, unsent });
      expect(
        (await walkRoutes(node, values, { isMoving: true })).filter((path) => !ABSENT.test(path)),
      ).to.eql([]);
      const future = await askRest(node, '/cosmos/base/tendermint/v1beta1/blocks/99999');
      expect([future.status, future.json.message.includes('height 99999')]).to.eql([400, true]);
    } finally {
      expect(await node.stop('SIGTERM')).to.equal(0);
    }
  });
});
