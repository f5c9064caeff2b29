import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { PortcullisClient } from '../../runtime/kits/client/index.ts';
import { MsgProposeAuthority } from '../../runtime/codec/schemas/chain.ts';
import { MsgSoftwareUpgrade } from '../../runtime/codec/schemas/upgrade.ts';
import { serveExplorer } from '../../runtime/explorer/server.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { valueOf } from '../support/modules.js';
import { createHome } from '../support/senders.js';
import { launchChromium, openTab, PHONE } from './explorer/browser.js';
import { addWallet } from './explorer/wallet.js';

const MARKUP = '</code><img src=x onerror=alert(1)><b>';

describe("the explorer's forms, in Chromium at a phone's width", function () {
  this.timeout(300_000);
  const [authority, user] = [testAccount(0), testAccount(1)];
  let browser, node, client, tab, page, wallet;

  before(async () => {
    const settings = { logLevel: 'none', explorer: true, explorerPort: 0, rest: true, restPort: 0 };
    const home = createHome({ settings: { ...settings, minimumGasPrices: '0.5stake' } });
    [browser, node] = await Promise.all([
      launchChromium(),
      startDevNode(home, 100, undefined, serveExplorer),
    ]);
    const signer = await DirectSecp256k1Wallet.fromKey(authority.privateKey);
    client = await PortcullisClient.connect(node.addresses.rpc, { signer, gasPrice: '0.5stake' });
    for (const name of ['market', 'liar'])
      await valueOf(client.deploy({ name, path: `${import.meta.dirname}/../explorer/fixtures/${name}.ts` }));
    tab = await openTab(browser, node.addresses, PHONE);
    ({ page } = tab);
  });
  afterEach(async () => {
    await tab.read();
    expect(tab.mishaps.splice(0)).to.deep.equal([]);
  });
  after(() => Promise.all([browser?.close(), node?.stop()]));

  async function open(name, method) {
    await tab.visit('module', { name, tab: 'Methods' });
    await page.locator('summary strong').getByText(method).click();
    // The form is drawn after the click has returned.
    await page.locator('details[open] .call').first().waitFor();
  }
  const field = (name) => page.getByLabel(name, { exact: true });
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const outcome = () => page.locator('.outcome').textContent();
  async function review() {
    await press('Review');
    await page.locator('.review, .outcome').waitFor();
    expect(await page.locator('.outcome').allTextContents()).to.deep.equal([]);
    const facts = await page
      .locator('.review .facts > div')
      .evaluateAll((all) => all.map(({ children }) => [...children].map((each) => each.textContent)));
    await tab.read();
    return Object.fromEntries(facts);
  }

  it('asks a query with no wallet, and loads the signing code only then', async () => {
    const isLoaded = () => tab.requests.some((url) => url.endsWith('/wallet.js'));
    await open('market', 'double');
    await field('args').fill('1.5');
    expect(isLoaded()).to.equal(false);
    await press('Query');
    expect(await outcome()).to.include('args must be a whole number');
    await field('args').fill('9007199254740993');
    await press('Query');
    await page.getByText('18014398509481986n').waitFor();
    expect(isLoaded()).to.equal(true);

    await open('market', 'trade');
    await press('Review');
    expect(await outcome()).to.include('this browser has no wallet');
    wallet = await addWallet(page, user.privateKey);
  });

  for (const mode of ['signDirect', 'signAmino']) {
    it(`sends a field of every kind, and funds, by ${mode}`, async () => {
      wallet.isLedger = mode === 'signAmino';
      await open('market', 'place');
      for (const name of ['tags', 'limits', 'funds']) await press(`Add to ${name}`);
      await field('Give note optional').check();
      for (const [name, label] of Object.entries({
        side: '"sell"',
        urgent: 'false',
        'Kind of until': 'by: "height"',
      }))
        await page.getByRole('combobox', { name, exact: true }).selectOption({ label });
      const box = (name) => page.getByRole('textbox', { name, exact: true });
      const typed = {
        denom: 'uatom',
        count: '3',
        to: ` ${authority.address} `,
        note: `${mode}\n<&é`,
        proof: '0x0aFF',
        'tags[0]': '',
        key: 'uosmo',
        value: '-7',
        height: '4000000000',
        extra: '{"a": [1.5, {"$bigint": "2"}]}',
      };
      for (const [name, text] of Object.entries(typed)) await box(name).fill(text);
      await box('amount')
        .first()
        .fill(String(10n ** 30n));
      await box('amount').last().pressSequentially('1200');

      const before = await client.balance(user.address);
      const shown = await review();
      expect(shown).to.include({
        Chain: 'dev-1',
        Sender: user.address,
        Method: 'place',
        Funds: '1,200 stake',
      });
      expect(shown.Argument).to.include(`note: "${mode}\\n<&é",\n  proof: bytes 0x0aff,`);
      expect(await box('count').isDisabled()).to.equal(true);
      await press('Sign and send');
      expect(await outcome()).to.match(/^Succeeded.*"placed"$/);

      expect(await client.module('market').query('last')).to.deep.equal({
        args: {
          side: 'sell',
          price: { denom: 'uatom', amount: 10n ** 30n },
          count: 3,
          to: authority.address,
          urgent: false,
          note: typed.note,
          proof: Uint8Array.of(10, 255),
          tags: [''],
          limits: { uosmo: -7n },
          until: { by: 'height', height: 4_000_000_000 },
          extra: { a: [1.5, 2n] },
        },
        funds: [{ denom: 'stake', amount: 1200n }],
      });
      const [gas, fee] = [shown.Gas, shown.Fee].map((text) => BigInt(text.replace(/\D/g, '')));
      expect([before - (await client.balance(user.address)), fee]).to.deep.equal([
        1200n + fee,
        (gas + 1n) / 2n,
      ]);
      expect(wallet.signed.splice(0).map((each) => each.mode)).to.deep.equal([mode]);
      expect(wallet.suggested.at(-1)).to.include({
        chainId: 'dev-1',
        rpc: node.addresses.rpc,
        rest: node.addresses.rest,
      });

      await page.locator('.outcome a').click();
      await page.getByRole('heading', { name: 'Transaction', exact: true }).waitFor();
      expect(await tab.read())
        .to.include('Execute market.place')
        .and.include(`of ${shown.Gas}`);
    });
  }

  it('starts a flow, and leads to it', async () => {
    await open('market', 'settle');
    await review();
    await press('Sign and send');
    await page.getByRole('link', { name: 'Follow the flow' }).click();
    await page.getByRole('heading', { name: 'Flow settle #1' }).waitFor();
  });

  it('signs nothing unasked, and gives the cause of a refusal at each stage', async () => {
    Object.assign(wallet, { signed: [], refuses: false, isLedger: false });
    await open('market', 'trade');
    await review();
    await press('Cancel');
    await review();
    expect(wallet.signed).to.deep.equal([]);
    wallet.refuses = true;
    await press('Sign and send');
    expect(await outcome()).to.match(/^Not sent.*Request rejected/);

    wallet.refuses = false;
    await review();
    await valueOf(client.module('market').execute('close'));
    await press('Sign and send');
    const cause = 'the market is <b>closed</b>⟨U+202E⟩';
    expect(await outcome())
      .to.match(/^MODULE_ERROR Transaction/)
      .and.include(cause);
    await press('Review');
    await page.locator('.outcome:not(:has(a))').getByText(cause).waitFor();
    expect(wallet.signed).to.have.length(1);
  });

  it("shows a hostile module's names as text, and sends them as they are", async () => {
    await open('liar', 'pay');
    const choice = page.getByRole('combobox');
    expect(await choice.locator('option').allTextContents()).to.deep.equal([
      'Choose…',
      '"bob"',
      '"bob\\u{200b}"',
      '"bob "',
    ]);
    await choice.selectOption('1');
    expect(await review()).to.include({
      Method: `"pay${MARKUP}\\u{202e}"`,
      Argument: `{\n  "to${MARKUP}\\u{202e}": "bob\\u{200b}",\n  funds: "none\\n}"\n}`,
      Funds: 'none',
    });
    await press('Sign and send');
    expect(await outcome()).to.include(`"${MARKUP}\\u{202e}"`);
    expect(await client.module('liar').query('paid')).to.deep.equal({
      [`to${MARKUP}\u202e`]: 'bob\u200b',
      funds: 'none\n}',
    });
  });

  it('stays small, however large a schema, its bounds or a result', async () => {
    await open('liar', 'wide');
    await page.locator('summary strong').getByText('long').click();
    await press('Add to args');
    expect(await page.locator('.call :is(textarea, input[type=text])').count()).to.equal(1);
    await open('liar', 'flood');
    await press('Query');
    expect(await outcome())
      .to.have.length.within(65_536, 66_000)
      .and.include('the rest is not shown');
  });

  it("shows what the authority has planned, the validators and an account's incoming transfers", async () => {
    const plan = { name: 'next', height: 1_000_000n, info: MARKUP };
    await valueOf(
      client.submit([
        MsgSoftwareUpgrade.pack({ authority: authority.address, plan }),
        MsgProposeAuthority.pack({ authority: authority.address, successor: user.address }),
      ]),
    );
    await valueOf(client.send(user.address, '4321stake'));
    expect(await tab.visit('parameters'))
      .to.include(`At block1,000,000`)
      .and.include(MARKUP)
      .and.include(`Proposed authority${user.address}`);
    expect(await tab.visit('validators')).to.include('100.0%');
    expect(await tab.visit('transactions', { sender: user.address })).to.include('4,321 stakesend');
  });
});
