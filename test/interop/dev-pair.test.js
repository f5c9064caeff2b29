import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { DirectSecp256k1HdWallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { findTypeErrors } from '../../runtime/cli/authoring/type-errors.ts';
import { WatchedTypes } from '../../runtime/cli/dev/watched-types.ts';
import { PortcullisClient } from '../../runtime/kits/client/index.ts';
import { readDebugInfo } from '../../runtime/chain/trace/info.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { voucherOf } from '../modules/transfer-support.js';
import { expectRejection } from '../support/errors.js';
import { portcullis, rpc, runCommand, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

const LAUNCHER = join(import.meta.dirname, '..', '..', 'bin', 'portcullis.js');
const GREETER = `import { ack, defineModule, utf8 } from 'portcullis/sdk';
import { greeting, accept } from './words.ts';

export default defineModule({
  init(ctx, owner) {
    ctx.store.set('owner', owner);
    ctx.ports.bind('greeter');
  },
  execute: {
    greet(ctx, name) {
      console.log('greeting', name);
      if (name === 'nobody') throw new Error('greet whom?');
      const data = utf8.encode(greeting + ' ' + name);
      ctx.ports.get('greeter').channel('channel-1').send({ data, timeoutTimestamp: ctx.block.time + 10n ** 12n });
    },
  },
  query: {
    greeting: () => (console.log('asked'), greeting),
    read: (ctx, key) => ctx.store.get(key),
  },
  ibc: {
    version: 'greeter-1',
    order: 'ordered',
    onRecvPacket: (ctx, packet) => (ctx.store.set('heard', utf8.decode(packet.data)), ack.success()),
    onAcknowledgementPacket: (ctx, packet) => (accept(), ctx.store.set('acked', packet.sequence)),
  },
});
`;
const words = (greeting, accept = '') =>
  `export const greeting = '${greeting}';\nexport function accept() { ${accept} }\n`;

/** Starts `dev` on free ports, and gathers the lines of both its outputs. */
function launch(home, ...parameters) {
  const ports = ['rpc', 'grpc'].flatMap((name) => [`--${name}-port`, '0']);
  const child = spawn(process.execPath, [
    LAUNCHER,
    'dev',
    '--home',
    home,
    '--no-explorer',
    ...ports,
    ...parameters,
  ]);
  const closed = once(child, 'close');
  const [out, log] = [[], []];
  createInterface(child.stdout).on('line', (line) => out.push(line));
  createInterface(child.stderr).on('line', (line) => log.push(line));
  const waitFor = (lines, pattern) =>
    until(() => lines.find((line) => pattern.test(line)), `${pattern}`, 200).catch((error) => {
      throw new Error([error.message, ...out, ...log].join('\n'));
    });
  return {
    out,
    log,
    said: (pattern) => waitFor(out, pattern),
    logged: (pattern) => waitFor(log, pattern),
    stop: async () => (child.kill('SIGINT'), (await closed)[0]),
  };
}

const clientOf = ({ rpc: url, accounts }) =>
  PortcullisClient.connect(url, {
    signer: (prefix) => DirectSecp256k1HdWallet.fromMnemonic(accounts[1].mnemonic, { prefix }),
  });

describe('portcullis dev --pair --watch', function () {
  this.timeout(300_000);
  const folder = scratchFolder();
  const [home, path] = [join(folder, 'home'), join(folder, 'greeter.ts')];
  let dev, ready, here, there, near, far;

  /** As editors do: a new file takes the place of the old. */
  function save(name, text) {
    dev?.out.splice(0);
    writeFileSync(join(folder, 'draft'), text);
    renameSync(join(folder, 'draft'), join(folder, name));
  }

  async function start() {
    dev = launch(home, '--pair', '--watch', path, '--init', '"me"', '--block-time', '300', '--json');
    ready = JSON.parse(await dev.said(/^\{"ok":true/));
    [near, far] = await Promise.all([ready, ready.counterparty].map(clientOf));
    [here, there] = [near.module('greeter'), far.module('greeter')];
  }
  const greetings = () => Promise.all([here, there].map((module) => module.query('greeting')));

  before(async () => {
    save('greeter.ts', GREETER);
    save('words.ts', words('hello'));
    await start();
  });
  after(() => dev.stop());

  it('deploys on both chains, opens both channels, and relays packets and tokens', async () => {
    expect([ready.chainId, ready.counterparty.chainId, ready.module]).to.eql([
      'portcullis-dev-1',
      'portcullis-dev-b-1',
      'greeter',
    ]);
    expect(ready.channels).to.eql([
      { portA: 'transfer', portB: 'transfer', idA: 'channel-0', idB: 'channel-0', version: 'ics20-1' },
      { portA: 'greeter', portB: 'greeter', idA: 'channel-1', idB: 'channel-1', version: 'greeter-1' },
    ]);
    const { codeHash } = JSON.parse(await dev.said(/"deployed"/));
    expect([(await there.info()).codeHash, await there.query('read', 'owner')]).to.eql([codeHash, 'me']);

    const { hash } = await here.execute('greet', 'Ada');
    await far.transfer({ channel: 'channel-0', receiver: near.address, amount: '5stake' });
    await until(() => here.query('read', 'acked'), 'the ack');
    expect(await there.query('read', 'heard')).to.equal('hello Ada');
    // The hash of transfer/channel-0/stake.
    const voucher = 'ibc/C053D637CCA2A2BA030E2C5EE1B28A16F71CCB0E45E8BE52766DC1B241B77878';
    expect(await until(() => near.balance(near.address, voucher), 'the voucher')).to.equal(5n);

    const found = await rpc(ready.rpc, 'tx', { hash: Buffer.from(hash, 'hex').toString('base64') });
    expect(readDebugInfo(found.tx_result.info).trace.children[0].children[0].name).to.equal('greeter.greet');
  });

  it('sends a voucher home, and on from there, by the client and by the command', async () => {
    const voucher = voucherOf('transfer/channel-0/stake');
    const receiver = testAccount('friend').address;
    const { value } = await near.unwind({ receiver, amount: `2${voucher}` });
    expect(value).to.eql({ channel: 'channel-0', sequence: 1n });
    const words = [
      'transfer',
      receiver,
      `3${voucher}`,
      '--unwind',
      '--onward',
      'channel-0',
      '--node',
      ready.rpc,
    ];
    const { stdout } = await runCommand(words, { env: { PORTCULLIS_MNEMONIC: ready.accounts[1].mnemonic } });
    expect(stdout).to.include('as packet 2 of channel-0');
    expect(await until(() => near.balance(receiver, voucher), 'the voucher')).to.equal(3n);
    expect(await far.balance(receiver)).to.equal(2n);
  });

  it('shows what calls, failed calls and queries log', async () => {
    const error = await expectRejection(here.execute('greet', 'nobody'), 'MODULE_ERROR');
    expect(error.detail).to.equal('greeter: greeting nobody');
    await expectRejection(here.execute('wave'), 'UNKNOWN_METHOD');
    await dev.logged(/failed: UNKNOWN_METHOD.*wave/);
    await there.query('greeting');
    await dev.logged(/"portcullis-dev-b-1".*greeter: asked/);
    await dev.logged(/greet whom\?\\n +at .*greeter\.ts:12/);
    const greetingsLogged = dev.log.flatMap((line) => /greeter: greeting (\w+)/.exec(line)?.[1] ?? []);
    expect(greetingsLogged).to.eql(['Ada', 'nobody']);
  });

  it('keeps the old code through broken saves, and upgrades when an import is mended', async () => {
    save('words.ts', 'export const greeting = ;');
    await dev.said(/"failed".*REJECTED_CODE.*words\.ts:1/);
    save('words.ts', `export * from './later.ts';`);
    await dev.said(/"failed".*later\.ts/);
    expect(await greetings()).to.eql(['hello', 'hello']);
    save('later.ts', words('hi', "throw new Error('not ready');"));
    await dev.said(/"upgraded"/);
    expect(await greetings()).to.eql(['hi', 'hi']);

    // Only the second chain has heard anything, so only it refuses.
    const migrate = `migrate(ctx) { if (ctx.store.get('heard')) throw new Error('cannot migrate'); },`;
    save('greeter.ts', GREETER.replace('execute:', `${migrate} execute:`));
    await dev.said(/"failed".*cannot migrate/);
    expect((await here.info()).codeHash).to.equal((await there.info()).codeHash);
    save('greeter.ts', GREETER);
    await dev.said(/"unchanged"/);
  });

  it('stops cleanly, and goes on with the same channels and the ack that was stuck', async () => {
    await here.execute('greet', 'Bob');
    await dev.said(/"failed".*not ready/);
    const { channels, rpc: url } = ready;
    expect(await dev.stop()).to.equal(0);
    await expectRejection(PortcullisClient.connect(url), 'NO_CONNECTION');

    save('later.ts', words('welcome'));
    await start();
    expect(ready.channels).to.eql(channels);
    await until(async () => (await here.query('read', 'acked')) === 2n, 'the second ack');
    expect(await greetings()).to.eql(['welcome', 'welcome']);
    expect(dev.out.filter((line) => line.includes('"failed"'))).to.eql([]);
  });

  it('watches without a pair, from a file that starts out broken', async () => {
    await dev.stop();
    save('solo.ts', 'export default {');
    dev = launch(home, '--watch', join(folder, 'solo.ts'));
    await dev.logged(/^solo is not deployed/);
    save('solo.ts', "export default { init() { console.log('born'); } };");
    await dev.said(/^Deployed solo \(\w+, interpreter\)/);
    await dev.logged(/^\[portcullis-dev-1\] solo: born$/);
    await dev.stop();
    dev = launch(home, '--watch', join(folder, 'solo.ts'), '--engine', 'jit');
    await dev.said(/^Upgraded solo \(\w+, jit\)/);
  });

  it('watches several modules, and tells of type errors without holding them back', async () => {
    await dev.stop();
    save('shape.ts', 'export type Shape = string;');
    save('first.ts', 'export default { query: { word: () => "one" } };');
    const second = `import { defineModule } from 'portcullis/sdk';
      import type { Shape } from './shape.ts';
      export default defineModule({ init: (ctx, name: Shape) => console.log(ctx.query(name, 'word')) });`;
    save('second.ts', second);
    const files = [`base=${join(folder, 'first.ts')}`, join(folder, 'second.ts')];
    dev = launch(home, '--watch', ...files, '--init', 'second="base"');
    await dev.logged(/second: one$/);
    save('shape.ts', 'export type Shape = number;');
    await dev.logged(/^type error: .*second\.ts:3: /);
    save('second.ts', second.replace("'word'", "'other'"));
    await dev.said(/^Upgraded second/);
    save('shape.ts', 'export type Shape = string;');
    await dev.said(/^No type errors are left/);
    save('first.ts', 'export default {};');
    await dev.said(/^Upgraded base/);
    expect(await dev.stop()).to.equal(0);
  });

  it('checks types again when a file that has only types is saved, or comes to be', async () => {
    const file = (name) => join(folder, name);
    writeFileSync(
      file('typed.ts'),
      "import type { Size } from './size.ts';\nexport default 1 satisfies Size;",
    );
    const told = [];
    const types = new WatchedTypes([file('typed.ts')], {
      typeErrors: (problems) => told.push(problems.map(({ line }) => line)),
    });
    const look = async () => [await types.update(), await types.update()];
    try {
      await look();
      for (const type of ['string', 'number', 'number | string']) {
        writeFileSync(file('size.ts'), `export type Size = ${type};`);
        await look();
      }
      expect(told).to.deep.equal([[1], [2], []]);
    } finally {
      await types.close();
    }
  });

  it('words a wrong call by a typed name in one line', () => {
    const [{ message }] = findTypeErrors([join(import.meta.dirname, '..', 'sdk', 'fixtures', 'calls.ts')]);
    expect(message).to.match(/^Argument of type '"swop"' is not assignable to [^\n]*"swap"[^\n]*$/);
  });

  it('names a missing file, and one that cannot name a module', async () => {
    save('my module.ts', '');
    const attempts = ['absent.ts', 'my module.ts'].map((name) =>
      portcullis('dev', '--home', join(folder, 'unused'), '--watch', join(folder, name)),
    );
    const [absent, misnamed] = await Promise.all(attempts);
    expect([absent.status, misnamed.status]).to.eql([2, 2]);
    expect(absent.stderr).to.match(/no file .*absent\.ts/);
    expect(misnamed.stderr).to.match(/--name.*"my module"/);
  });
});
