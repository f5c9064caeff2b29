import { expect } from 'chai';
import { MsgPause } from '../../runtime/codec/schemas/module.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { deployAgents, order, populate } from '../explorer/agents.js';
import { rpc, until } from '../support/nodes.js';
import { launchChromium, openTab, PHONE } from './explorer/browser.js';
import { connect, startOnCometbft, startOnDevEngine, UNORDERED } from './explorer/chains.js';
import { addWallet } from './explorer/wallet.js';

/** Leaves whatever it is put in, and then runs in each way that markup can. */
const MARKUP = `"'></pre><img src=x onerror=alert(1)><script>alert(2)</script><a href=javascript:alert(3)>`;
const hostile = (field) => `${field}${MARKUP}\u202e`;
const shown = (field) => `${field}${MARKUP}⟨U+202E⟩`;
/** As much markup as an identifier can hold. */
const PORT = '<b>#[..]';
const END = { port: PORT, channel: 'channel-0' };

describe('the explorer in Chromium', function () {
  this.timeout(300_000);
  let browser, dev, comet, link;
  const [nodes, tabs, hashes] = [[], [], {}];

  async function withTab(starting) {
    const node = await starting;
    nodes.push(node);
    tabs.push(await openTab(browser, node));
    return { ...node, ...tabs.at(-1) };
  }

  /** The texts of the cells of each row, once the page has as many rows as this. */
  async function rowsOf({ page }, count) {
    await page
      .locator('tbody tr')
      .nth(count - 1)
      .waitFor();
    return page
      .locator('tbody tr')
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())));
  }

  const statuses = async (node, direction) => {
    await node.visit('packets', { direction });
    return (await rowsOf(node, 1)).map(([packet, status]) => `${packet}: ${status}`);
  };

  before(async () => {
    browser = await launchChromium();
    dev = await withTab(startOnDevEngine('north-1'));
    comet = await withTab(startOnCometbft('south-1'));
  });

  afterEach(async () => {
    for (const { mishaps, read } of tabs) {
      await read();
      expect(mishaps.splice(0)).to.deep.equal([]);
    }
  });

  after(async () => {
    await browser?.close();
    await Promise.all(nodes.map((node) => node.stop()));
  });

  it('says what is missing, on a new chain and at a wrong address', async () => {
    for (const node of [dev, comet]) {
      expect(await node.visit('transactions')).to.include('There are none yet.');
      expect(await node.visit('clients')).to.include('follows no other yet');
      expect(await node.visit('packets')).to.include('No packet has been sent yet.');
      expect(await node.visit('transaction', { hash: '0'.repeat(64) })).to.include(
        'This node has no transaction with that hash',
      );
      expect(await node.visit('search', { text: '0'.repeat(64) })).to.include('Nothing matches.');
    }
    expect(await dev.visit('module', { name: hostile('') })).to.include('is not a name');
    expect(await dev.visit('authority', { resource: MARKUP }))
      .to.include(MARKUP)
      .and.include('No capability fits.');
  });

  it('pages through blocks, follows the chain, and is searched from the keyboard', async () => {
    for (const node of [dev, comet]) {
      const { page } = node;
      await until(async () => (await rpc(node.rpc, 'status')).sync_info.latest_block_height > 21, 'blocks');
      await node.visit('blocks');
      const top = async () => Number((await rowsOf(node, 1))[0][0].replaceAll(',', ''));
      const first = await top();
      await until(async () => (await top()) > first, 'a new block to show');
      await page.getByRole('button', { name: 'Next' }).press('Enter');
      await page.getByText('Page 2').waitFor();
      expect(await top()).to.be.at.most((await rpc(node.rpc, 'status')).sync_info.latest_block_height - 20);

      const { block_id: id } = await rpc(node.rpc, 'block', { height: '2' });
      await page.keyboard.press('/');
      await page.keyboard.insertText(id.hash);
      await page.keyboard.press('Enter');
      await page.getByRole('heading', { name: 'Block 2', exact: true }).waitFor();
      expect(await node.read())
        .to.include(id.hash)
        .and.include('This block is empty.');
    }
  });

  describe('between two chains whose modules and packets are full of markup', () => {
    before(async () => {
      const source = `export default { query: { text: () => \`${hostile('source')}\` } };`;
      await Promise.all(
        [dev, comet].map(async ({ client }) => {
          await deployAgents(client, ['sly', 'friend']);
          await order(client, ['sly', 'bind', { port: PORT }]);
        }),
      );
      // Not through the bundler, which would escape the character that turns text around.
      await dev.client.submit([
        {
          typeUrl: '/portcullis.module.v1.MsgDeploy',
          value: { sender: dev.client.address, name: 'raw', code: source },
        },
      ]);
      link = await connect(dev, comet, 7200);
      await link.createChannel('A', PORT, PORT, UNORDERED, hostile('version'));
      for (const [name, { client }] of Object.entries({ dev, comet })) {
        const sends = [{ text: hostile('data') }, { text: hostile('refuse') }, { text: 'defer' }];
        hashes[name] = (
          await order(client, ...sends.map((args) => ['sly', 'send', { ...END, ...args }]))
        ).hash;
      }
    });

    it("follows each packet's journey, from both ends and under both engines", async () => {
      const steps = async (node, direction, sequence) => {
        await node.visit('packet', { direction, ...END, sequence });
        return node.page.locator('.journey h3').allTextContents();
      };
      expect(await steps(dev, 'sent', 1)).to.deep.equal([
        'Sent on this chain',
        'Awaiting an ack or a timeout on this chain',
      ]);

      await link.relayAll();
      for (const [node, other] of [
        [dev, 'south-1'],
        [comet, 'north-1'],
      ]) {
        await until(
          async () => (await statuses(node, 'sent')).includes('Packet 1: acknowledged'),
          'the index',
        );
        expect(await statuses(node, 'sent')).to.deep.equal([
          'Packet 3: in flight',
          'Packet 2: refused',
          'Packet 1: acknowledged',
        ]);
        expect(await statuses(node, 'received')).to.have.members([
          'Packet 3: awaiting ack',
          'Packet 2: refused',
          'Packet 1: acknowledged',
        ]);
        expect(await steps(node, 'sent', 1)).to.deep.equal([
          'Sent on this chain',
          `Received on ${other}`,
          'Ack delivered on this chain',
        ]);
        expect(await node.page.getByRole('region', { name: 'Data' }).textContent()).to.include(shown('data'));
        expect(await node.page.locator('.journey').textContent()).to.include(`result${shown('data')}`);
        expect(await steps(node, 'received', 2)).to.deep.equal([
          `Sent on ${other}`,
          'Received on this chain',
          'Refused on this chain',
          `Delivery of the ack on ${other}`,
        ]);
        expect(await node.page.locator('.journey pre').textContent()).to.include(shown('refuse'));
      }

      // The open page learns of the deferred ack by itself.
      expect((await steps(comet, 'received', 3)).at(-1)).to.equal('Awaiting its ack on this chain');
      const { hash } = await order(comet.client, ['sly', 'answer', { text: 'at last' }]);
      await comet.page.locator('.journey li', { hasText: 'at last' }).getByTitle(hash).waitFor();
    });

    it('shows a packet that timed out', async () => {
      await order(dev.client, ['sly', 'send', { ...END, text: 'late', seconds: 1 }]);
      const late = (await link.getPendingPackets('A')).filter(({ packet }) => Number(packet.sequence) === 4);
      await until(
        async () =>
          (await link.endB.client.currentTime()).getTime() >
          Number(late[0].packet.timeoutTimestamp / 1_000_000n) + 500,
        'the timeout',
      );
      await link.timeoutPackets('A', late);
      await dev.visit('packet', { direction: 'sent', ...END, sequence: 4 });
      expect(await dev.page.locator('.journey h3').allTextContents()).to.deep.equal([
        'Sent on this chain',
        'Not received in time on south-1',
        'Timed out on this chain',
      ]);
    });

    it('lists clients with their time to expiry, and channels', async () => {
      for (const [node, other] of [
        [dev, 'south-1'],
        [comet, 'north-1'],
      ]) {
        await node.visit('clients');
        expect((await rowsOf(node, 1))[0].slice(0, 4).join()).to.match(
          new RegExp(`^07-tendermint-0,${other},active,(2 h|1 h 5\\d min) left$`),
        );
        await node.page.getByRole('link', { name: '07-tendermint-0' }).click();
        await node.page.getByRole('cell', { name: 'UpdateClient' }).first().waitFor();
        await node.visit('channels');
        expect((await rowsOf(node, 1))[0].slice(0, 4)).to.deep.equal([
          `${PORT}/channel-0`,
          'open',
          'sly',
          `${PORT}/channel-0 on ${other}`,
        ]);
        await node.page.getByRole('link', { name: `${PORT}/channel-0` }).click();
        await node.page.getByText(shown('version')).waitFor();
      }
    });

    it("keeps as text a transaction's memo, arguments, result, events, log, failure and trace", async () => {
      const region = (node, name) => node.page.getByRole('region', { name }).textContent();
      for (const node of [dev, comet]) {
        const say = (args) =>
          node.client.module('sly').execute('say', args, { memo: hostile('memo'), gasLimit: 1_000_000n });
        expect(
          await node.visit('transaction', { hash: (await say({ text: hostile('said') })).hash }),
        ).to.include(shown('memo'));
        expect(await region(node, 'Messages'))
          .to.include(`text"${shown('said')}"`)
          .and.include(`${shown('said')}"${shown('said')}"`);
        for (const name of ['Events', 'Log']) expect(await region(node, name)).to.include(shown('said'));
        expect(await region(node, 'Trace')).to.include(
          node === dev ? shown('said') : 'This node recorded no trace.',
        );

        await node.visit('transaction', { hash: (await say({ text: hostile('thrown'), fails: true })).hash });
        expect(await node.page.locator('pre.notice').textContent())
          .to.include(shown('thrown'))
          .and.include('agent.ts:');
        await node.client.module('sly').execute(MARKUP, undefined, { gasLimit: 1_000_000n });
        await node.visit('transactions');
        expect((await rowsOf(node, 3)).slice(0, 3).map((row) => row.slice(1, 3))).to.deep.equal([
          [`Execute sly.${MARKUP}`, 'UNKNOWN_METHOD'],
          ['Execute sly.say', 'MODULE_ERROR'],
          ['Execute sly.say', 'succeeded'],
        ]);
      }
    });

    it('leads from a trace to the packet and the authority that it names', async () => {
      await dev.visit('transaction', { hash: hashes.dev });
      const links = await dev.page.locator('.trace a').evaluateAll((all) => all.map(({ hash }) => hash));
      expect(links).to.include.members([
        `#/packet?${new URLSearchParams({ direction: 'sent', ...END, sequence: 3 })}`,
        `#/authority?${new URLSearchParams({ resource: `port/${PORT}/channel-0` })}`,
      ]);
    });

    it("keeps as text a module's source, and the names of capabilities", async () => {
      expect(await dev.visit('module', { name: 'raw' })).to.include(shown('source'));
      const right = 'javascript:alert';
      await order(
        dev.client,
        ['sly', 'create', { name: hostile('made'), rights: [right] }],
        ['sly', 'lend', { kept: hostile('made'), to: 'friend', name: hostile('kept'), terms: {} }],
      );
      await dev.visit('authority', { view: 'table', module: 'friend' });
      expect((await rowsOf(dev, 2)).map((row) => row.join('|'))).to.include(
        `friend|module/sly/${shown('made')}|sly|${right}keeppass||${shown('kept')}|live`,
      );
      await dev.page.getByRole('link', { name: 'module/sly/' }).click();
      await dev.page.locator('.box', { hasText: 'friend' }).click();
      expect(await dev.page.locator('.box').count()).to.equal(2);
      expect(await dev.page.getByRole('complementary').textContent())
        .to.include(shown('kept'))
        .and.include(right);
    });

    it("fits every page to a phone's width", async () => {
      const phone = await openTab(browser, dev, PHONE);
      const sections = 'authority modules blocks transactions clients channels packets validators parameters';
      for (const [name, parameters] of [
        ...sections.split(' ').map((section) => [section]),
        ...['Source', 'Methods', 'Capabilities', 'Calls'].map((tab) => ['module', { name: 'sly', tab }]),
        ['transaction', { hash: hashes.dev }],
        ['transactions', { sender: dev.client.address }],
        ['client', { id: '07-tendermint-0' }],
        ['channel', END],
        ['packet', { direction: 'received', ...END, sequence: 2 }],
      ]) {
        await phone.visit(name, parameters);
        expect(await phone.page.getByRole('alert').allTextContents(), name).to.deep.equal([]);
      }
      expect(phone.mishaps).to.deep.equal([]);
      await phone.page.close();
    });

    it('shows the validators and incoming transfers, and sends a form, on CometBFT', async () => {
      const { page, client } = comet;
      const [{ address }] = (await rpc(comet.rpc, 'validators')).validators;
      expect(await comet.visit('validators')).to.match(new RegExp(`${address}.{44}signed100.0%`));
      const user = testAccount(7);
      await client.send(user.address, '1000000stake');
      expect(await comet.visit('transactions', { sender: user.address })).to.include('1,000,000 stakesend');

      await addWallet(page, user.privateKey);
      await comet.visit('module', { name: 'sly', tab: 'Methods' });
      await page.getByText('say', { exact: true }).click();
      await page.getByRole('textbox', { name: 'args' }).fill('{"text": "from a form"}');
      for (const name of ['Review', 'Sign and send']) await page.getByRole('button', { name }).click();
      expect(await page.locator('.outcome').textContent()).to.match(/^Succeeded.*from a form/s);
    });

    it('has a browser refuse markup and other origins, even from a script of its own', async () => {
      await dev.visit('blocks');
      const outcomes = await dev.page.evaluate(async (other) => {
        const outcomeOf = (act) =>
          Promise.try(act).then(
            () => 'done',
            ({ name }) => name,
          );
        return [
          await outcomeOf(() => (globalThis.document.body.innerHTML = '<i>')),
          await outcomeOf(() => fetch(other, { mode: 'no-cors' })),
        ];
      }, comet.explorer);
      expect(outcomes).to.deep.equal(['TypeError', 'TypeError']);
      await until(() => dev.mishaps.length >= 2, 'the reports');
      expect(dev.mishaps.splice(0)).to.deep.equal([
        'a violation of require-trusted-types-for',
        'a violation of connect-src',
      ]);
    });
  });

  describe('with a hundred modules', () => {
    before(() => populate(dev.client));

    const box = (text) => dev.page.locator('.box', { hasText: new RegExp(`^${text}(?!\\d)`) });
    const details = () => dev.page.getByRole('complementary');
    const scale = () =>
      dev.page.locator('.sheet').evaluate(({ style }) => Number(/scale\((.*)\)/.exec(style.transform)[1]));

    it('opens on one screen, with every name whole, large enough to read, and clear of the others', async () => {
      await dev.visit('authority');
      const frame = await dev.page.locator('.frame').boundingBox();
      const boxes = await dev.page.locator('.box').evaluateAll((all) =>
        all.map((each) => ({
          ...each.getBoundingClientRect().toJSON(),
          text: each.textContent,
          isCut: each.scrollWidth > each.clientWidth,
        })),
      );
      const { items, next } = await (await fetch(`${dev.explorer}/api/modules`)).json();
      const rest = await (await fetch(`${dev.explorer}/api/modules?cursor=${next}`)).json();
      expect(boxes.reduce((sum, { text }) => sum + (parseInt(text) || 1), 0))
        .to.equal(items.length + rest.items.length)
        .and.be.above(100);
      expect(13 * (await scale())).to.be.at.least(10);
      for (const a of boxes) {
        const isInside =
          a.left >= frame.x &&
          a.right <= frame.x + frame.width &&
          a.top >= frame.y &&
          a.bottom <= frame.y + frame.height;
        const covered = boxes.filter(
          (b) => b !== a && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom,
        );
        expect([isInside, a.isCut, covered], a.text).to.deep.equal([true, false, []]);
      }
      // Three payees, a broker and its four traders.
      expect(await dev.page.locator('.arrow.bad').count()).to.equal(8);
    });

    it('opens a group, pans and zooms', async () => {
      await dev.visit('authority');
      await box('37 modules').click();
      await details().getByRole('button', { name: 'Show each of them' }).click();
      await box('payee-40').waitFor();
      const [before, place] = [await scale(), await box('fund').boundingBox()];
      const frame = await dev.page.locator('.frame').boundingBox();
      await dev.page.mouse.move(frame.x + 5, frame.y + 5);
      await dev.page.mouse.down();
      await dev.page.mouse.move(frame.x + 105, frame.y + 55);
      await dev.page.mouse.up();
      expect((await box('fund').boundingBox()).x).to.be.closeTo(place.x + 100, 1);
      await dev.page.getByRole('button', { name: 'Zoom in' }).click();
      expect(await scale()).to.be.above(before);
    });

    it('is searched, focused and walked with the keyboard alone', async () => {
      await dev.visit('authority');
      const { keyboard } = dev.page;
      await dev.page.getByLabel('Find a module or a resource').focus();
      await keyboard.insertText('trader-2');
      await box('fund').and(dev.page.locator('.dimmed')).waitFor();
      expect(await dev.page.locator('.box.lit').allTextContents()).to.deep.equal(['trader-2']);
      await keyboard.press('Enter');
      await dev.page.locator('.box.hold').first().waitFor();
      expect(await dev.page.locator('.box strong').allTextContents()).to.have.members([
        'feed',
        'broker-2',
        'trader-2',
        'keeper-2',
        'trader-2',
        'trader-2',
      ]);
      // Past the focus's chip, and the choices of status and view.
      for (let step = 0; step < 8; step++) await keyboard.press('Tab');
      for (const key of ['ArrowRight', 'ArrowRight']) await keyboard.press(key);
      await details().getByText('feed → broker-2 → trader-2').waitFor();
      expect(await details().locator('dd').allTextContents()).to.deep.equal([
        'module/feed/prices',
        'broker-2',
        'readkeep',
        '2 uses left',
        'prices',
        'broker-2, feed',
        'feed → broker-2 → trader-2',
      ]);
    });

    it('shows a revocation and a pause as they happen', async () => {
      await dev.visit('authority', { module: 'trader-2' });
      await order(dev.client, ['feed', 'revoke', { from: 'broker-2', name: 'prices' }]);
      await dev.client.submit([MsgPause.pack({ sender: dev.client.address, module: 'keeper-2' })]);
      await dev.page.locator('.box .badge').nth(3).waitFor();
      expect(await dev.page.locator('.box .top:has(.badge)').allTextContents()).to.have.members([
        'broker-2revoked',
        'trader-2revoked',
        'keeper-2paused',
        'trader-2paused',
      ]);
    });
  });

  describe('at the end', () => {
    it('keeps the page, and says so, when its node stops', async () => {
      await dev.visit('blocks');
      await dev.stop();
      await dev.page.getByRole('alert').getByText('What you see may be out of date.').waitFor();
      await dev.page.getByText('Not connected').waitFor();
      expect(await rowsOf(dev, 20)).to.have.length(20);
    });

    it("has asked nothing of any origin but its node's", () => {
      for (const { requests, explorer } of [dev, comet])
        expect([...new Set(requests.map((url) => new URL(url).origin))]).to.deep.equal([explorer]);
    });
  });
});
