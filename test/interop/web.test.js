// The project that `portcullis new --web` makes, run by its own scripts, in Chromium with a wallet in the page.
// The page is bundled from dist/, as that of an installed package is. WEB_SCREENSHOTS names a folder for pictures.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { gzipSync } from 'node:zlib';
import { Secp256k1Wallet } from '@cosmjs/amino';
import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { PortcullisClient } from '../../runtime/kits/client/index.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { portcullis } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { installKeplr } from './clients/page-wallet.js';
import { launchChromium } from './explorer/browser.js';
import { env, ROOT, run } from './package/user.js';

const MARKUP = '<img src=x onerror=alert(1)> & <b>héllo</b>';

describe('the web template', function () {
  this.timeout(600_000);
  const project = scratchFolder();
  let dev, url, config, browser;

  async function open(options) {
    const page = await browser.newPage({ viewport: { width: 1100, height: 860 }, ...options });
    page.setDefaultTimeout(120_000);
    const mishaps = [];
    page.on('pageerror', (error) => mishaps.push(error.message));
    page.on('dialog', (dialog) => (mishaps.push(dialog.message()), dialog.dismiss()));
    await page.exposeFunction('reportViolation', (directive) => mishaps.push(directive));
    await page.addInitScript(() =>
      globalThis.addEventListener('securitypolicyviolation', (event) =>
        globalThis.reportViolation(event.violatedDirective),
      ),
    );
    return { page, mishaps, press: (name) => page.getByRole('button', { name, exact: true }).click() };
  }

  before(async () => {
    expect(await portcullis('new', project, '--web', '--portcullis', 'unused')).to.include({ status: 0 });
    mkdirSync(join(project, 'node_modules', '.bin'), { recursive: true });
    const link = (target, ...name) => symlinkSync(join(ROOT, target), join(project, 'node_modules', ...name));
    link('.', 'portcullis');
    link('bin/portcullis.js', '.bin', 'portcullis');
    for (const name of ['@types', 'esbuild', '.bin/node', '.bin/tsc']) link(`node_modules/${name}`, name);
    const ports = ['rpc', 'grpc', 'rest', 'explorer'].flatMap((name) => [`--${name}-port`, '0']);
    const options = { cwd: project, env, stdio: ['ignore', 'pipe', 'inherit'], detached: true };
    dev = spawn('npm', ['run', 'dev', '--', ...ports, '--block-time', '500'], options);
    url = await new Promise((resolve, reject) => {
      createInterface(dev.stdout).on(
        'line',
        (line) => line.startsWith('The page is at ') && resolve(line.split(' ').at(-1)),
      );
      dev.once('close', () => reject(new Error('npm run dev ended')));
    });
    [config, browser] = await Promise.all([(await fetch(`${url}/config.json`)).json(), launchChromium()]);
  });
  after(async () => {
    await browser?.close();
    if (dev?.exitCode === null) await Promise.all([once(dev, 'close'), process.kill(-dev.pid)]);
  });

  it('serves no key, and says what to do without a wallet', async () => {
    expect(config).to.have.all.keys('rpc', 'rest', 'faucet', 'counterparty', 'channels');
    const { page, press } = await open();
    await page.goto(url);
    await press('Connect wallet');
    await page.getByRole('alert').getByText('Install Keplr').waitFor();
    await page.close();
  });

  for (const [mode, Wallet, index, view] of [
    ['signDirect', DirectSecp256k1Wallet, 20, {}],
    ['signAmino', Secp256k1Wallet, 21, { viewport: { width: 390, height: 800 }, colorScheme: 'dark' }],
  ]) {
    it(`calls the module and follows transfers, with ${mode}`, async () => {
      const { address, privateKey } = testAccount(index);
      const [wallet, { page, mishaps, press }] = await Promise.all([Wallet.fromKey(privateKey), open(view)]);
      const [asked, websockets] = [[], []];
      page.on('websocket', (socket) => socket.once('framereceived', () => websockets.push(socket.url())));
      await page.exposeFunction(
        'askWallet',
        (name, ...given) => (asked.push([name, ...given]), wallet[name]?.(...given)),
      );
      await page.addInitScript(installKeplr, mode === 'signAmino');
      const ended = (outcome) =>
        page.locator(`#journeys > li:first-child [data-outcome=${outcome}]`).waitFor();
      const send = async (button, rows) => {
        await press(button);
        await page
          .locator('#journeys > li')
          .nth(rows - 1)
          .waitFor();
      };

      await page.goto(url);
      await press('Connect wallet');
      await page.getByText('This account needs tokens').waitFor();
      const printed = await portcullis(
        'chain-info',
        '--format',
        'keplr',
        '--node',
        config.rpc,
        '--rest',
        config.rest,
      );
      expect(asked.slice(0, 2)).to.eql([
        ['suggest', JSON.parse(printed.stdout)],
        ['enable', 'portcullis-dev-1'],
      ]);
      await press('Get tokens');
      await page.getByText('100,000,000 stake').waitFor();

      await page.getByLabel('Greeting').fill(`${MARKUP} ${mode}`);
      await send('Greet', 1);
      await ended('success');
      await page.locator('#greetings').getByText(`${MARKUP} ${mode}`, { exact: true }).waitFor();

      await page.getByLabel('Receiver').fill('<i>nobody</i>');
      await send('Transfer', 2);
      await ended('error');
      expect(await page.locator('.cause').first().textContent()).to.include(
        '"<i>nobody</i>" is not an address',
      );
      await page.getByLabel('Receiver').fill(address);
      await send('Transfer', 3);
      await ended('success');
      await page.getByText('99,999,000 stake').waitFor();

      const hash = await crypto.subtle.digest('SHA-256', Buffer.from('transfer/channel-0/stake'));
      const voucher = `ibc/${Buffer.from(hash).toString('hex').toUpperCase()}`;
      expect(await (await PortcullisClient.connect(config.counterparty)).balance(address, voucher)).to.equal(
        1000n,
      );
      expect(asked.map(([name]) => name).filter((name) => name.startsWith('sign'))).to.eql([
        mode,
        mode,
        mode,
      ]);
      expect(websockets).to.eql([`${config.counterparty.replace('http', 'ws')}/websocket`]);
      expect(await page.locator('main :is(img, b, i)').count()).to.equal(0);
      expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).to.equal(true);
      expect([mishaps, await page.getByRole('alert', { includeHidden: true }).textContent()]).to.eql([
        [],
        '',
      ]);
      const folder = process.env.WEB_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${mode}.png`), fullPage: true });
      await page.close();
    });
  }

  it('has no type errors, and builds to under 250 KB gzipped', async () => {
    await run(project, 'npm', 'run', 'check');
    await run(project, 'npm', 'run', 'build');
    expect(gzipSync(readFileSync(join(project, 'build/web/main.js'))).length).to.be.below(250_000);
  });
});
