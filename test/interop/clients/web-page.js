// The web template's page, published against a chain that has fees and no faucet.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Secp256k1Wallet } from '@cosmjs/amino';
import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { context } from 'esbuild';
import { valueOf } from '../../support/modules.js';
import { scratchFolder } from '../../support/scratch.js';
import { launchChromium } from '../explorer/browser.js';
import { ROOT } from '../package/user.js';
import { CHANNEL, clientOf, GREETER_CHANNEL, newAddress } from './chains.js';
import { installKeplr } from './page-wallet.js';

export function describeWebPage(chain) {
  describe(`the web template, on ${chain.chainId}`, () => {
    const { other, prefix, denom, gasPrice } = chain;
    let server, url, browser;

    before(async () => {
      const outdir = scratchFolder();
      const channels = { transfer: CHANNEL, greeter: GREETER_CHANNEL };
      const config = {
        rpc: chain.rpc,
        rest: chain.rest,
        gasPrice: gasPrice + denom,
        counterparty: other.rpc,
        channels,
      };
      writeFileSync(join(outdir, 'config.json'), JSON.stringify(config));
      server = await context({
        entryPoints: ['index.html', 'main.ts', 'style.css'].map((name) =>
          join(ROOT, 'templates/web/web', name),
        ),
        loader: { '.html': 'copy' },
        bundle: true,
        format: 'esm',
        tsconfigRaw: {},
        outdir,
      });
      url = `http://127.0.0.1:${(await server.serve({ host: '127.0.0.1', port: 0, servedir: outdir })).port}`;
      browser = await launchChromium();
    });
    after(() => Promise.all([browser?.close(), server?.dispose()]));

    for (const [mode, Wallet] of Object.entries({
      signDirect: DirectSecp256k1Wallet,
      signAmino: Secp256k1Wallet,
    })) {
      it(`calls the module and follows a transfer, with ${mode}`, async () => {
        const wallet = await Wallet.fromKey(randomBytes(32), prefix);
        const [{ address }] = await wallet.getAccounts();
        await valueOf((await clientOf(chain)).send(address, `1000000${denom}`));
        const page = await browser.newPage();
        page.setDefaultTimeout(120_000);
        const signed = [];
        await page.exposeFunction('askWallet', (name, ...given) => {
          if (name.startsWith('sign')) signed.push(name);
          return wallet[name]?.(...given);
        });
        await page.addInitScript(installKeplr, mode === 'signAmino');
        const press = (name) => page.getByRole('button', { name, exact: true }).click();
        const succeeded = (count) =>
          page
            .locator('#journeys > li:has([data-outcome=success])')
            .nth(count - 1)
            .waitFor();

        await page.goto(url);
        await press('Connect wallet');
        await page.getByText(`1,000,000 ${denom}`).waitFor();
        await page.getByLabel('Greeting').fill(`hello by ${mode}`);
        await press('Greet');
        await succeeded(1);
        await page.locator('#greetings').getByText(`hello by ${mode}`).waitFor();
        const receiver = newAddress(other);
        await page.getByLabel('Receiver').fill(receiver);
        await press('Transfer');
        await succeeded(2);

        expect(await (await clientOf(other)).balance(receiver, other.voucher)).to.equal(1000n);
        expect(signed).to.eql([mode, mode]);
        await page.close();
      });
    }
  });
}
