import { expect } from 'chai';
import { MsgRegisterCounterparty } from '../../runtime/codec/schemas/ibc-client-v2.ts';
import { MsgCreateClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { blockHeader, TENDERMINT } from '../clients/support/headers.js';
import { SDK_PREFIX } from '../ibc/routes-support.js';
import { moduleSource, valueOf } from '../support/modules.js';
import { launchChromium, openTab } from './explorer/browser.js';
import { startOnDevEngine } from './explorer/chains.js';

const ENCODING = '<img src=x onerror=alert(1)>';
const SENDER = `init: (ctx) => void ctx.ports.bind('far')
  .route({ client: '07-tendermint-0', counterpartyPort: 'away', version: 'far-1', encoding: '${ENCODING}' })
  .send({ data: utf8.encode('over a route'), timeoutTimestamp: ctx.block.time + 10n ** 12n })`;

describe("the explorer's pages for IBC v2, in Chromium", function () {
  this.timeout(300_000);
  let browser, node;
  after(() => Promise.all([browser?.close(), node?.stop()]));

  it('lead from a route to its client and its packet', async () => {
    [browser, node] = [await launchChromium(), await startOnDevEngine('north-1')];
    const { client } = node;
    const signer = client.address;
    const states = TENDERMINT.states(blockHeader({ height: 1, time: BigInt(Date.now()) * 1_000_000n }));
    const names = { clientId: '07-tendermint-0', counterpartyClientId: 'cosmoshub-1' };
    await valueOf(
      client.submit([
        MsgCreateClient.pack({ ...states, signer }),
        {
          typeUrl: MsgRegisterCounterparty.typeUrl,
          value: { ...names, counterpartyMerklePrefix: SDK_PREFIX, signer },
        },
      ]),
    );
    await client.deploy({ name: 'sender', source: moduleSource(SENDER) });

    const { page, visit, read, mishaps } = await openTab(browser, node);
    const follow = async (link, heading) => {
      await page.getByRole('link', { name: link, exact: true }).first().click();
      await page.getByRole('heading', { name: heading, exact: true }).waitFor();
      return read();
    };
    expect(await visit('channels')).to.include('cosmoshub-1 on remote-1');
    expect(await follow('far/07-tendermint-0', 'Routes far/07-tendermint-0')).to.include(
      '1 sent, 1 in flight',
    );
    expect(await follow('07-tendermint-0', 'Client 07-tendermint-0'))
      .to.include(signer)
      .and.include('cosmoshub-1');
    expect(await follow('Packet 1', 'Packet 1'))
      .to.include('away/cosmoshub-1')
      .and.include(ENCODING)
      .and.include('over a route');
    expect(mishaps).to.deep.equal([]);
  });
});
