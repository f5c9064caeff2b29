// The commands for accounts, grants, multisigs and the authority, against one pair of chains.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json, text } from 'node:stream/consumers';
import { DirectSecp256k1HdWallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { refusal, runInProcess } from '../support/in-process.js';
import { devArguments, MAIN, rpc, startCommand, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

const COUNTER = `import { defineModule } from 'portcullis/sdk';
export default defineModule({
  execute: {
    whoami: (ctx) => ctx.sender,
    book: (ctx) => ctx.schedule({ at: 4_000_000_000n * 10n ** 9n, method: 'whoami', gas: 500_000 }),
  },
});`;
const PAGE = readFileSync(new URL('../../docs/operators/commands.md', import.meta.url), 'utf8');
const NAMES = ['first', 'alice', 'bob', 'carol'];

describe('the commands of an operator', () => {
  const folder = scratchFolder();
  const address = {};
  let node, environment;
  let files = 0;

  function save(content, name = `${files++}.json`) {
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
    return join(folder, name);
  }
  const split = (line, rest) => [...line.split(' '), ...rest];
  const run = (line, ...rest) => runInProcess(split(line, rest), environment);
  const by = (name, line, ...rest) =>
    runInProcess(split(line, rest), {
      ...environment,
      PORTCULLIS_MNEMONIC: node.accounts[NAMES.indexOf(name)].mnemonic,
    });
  async function printed(running) {
    const { status, stdout, stderr } = await running;
    expect(status, stdout + stderr).to.equal(0);
    return stdout;
  }
  const read = async (line, ...rest) => JSON.parse(await printed(run(line, ...rest, '--json')));
  const send = async (name, line, ...rest) => JSON.parse(await printed(by(name, line, ...rest, '--json')));
  const stakeOf = async (name) => BigInt((await read(`balance ${name} --denom stake`)).balances[0].amount);
  const sentAs = async ({ hash }) => (await read(`tx show ${hash}`)).tx;

  before(async () => {
    node = await startCommand(...devArguments({ home: scratchFolder() }), '--pair', '--no-explorer');
    environment = {
      PORTCULLIS_NODE: node.rpc.replace('http:', 'tcp:'),
      PORTCULLIS_KEYS: join(folder, 'keys'),
      PORTCULLIS_PASSWORD: 'a long password',
    };
    for (const [index, name] of NAMES.entries()) {
      const [account] = await (
        await DirectSecp256k1HdWallet.fromMnemonic(node.accounts[index].mnemonic)
      ).getAccounts();
      address[name] = account.address;
      await run(`keys add ${name} --pubkey ${Buffer.from(account.pubkey).toString('base64')}`);
    }
    await send('first', 'deploy counter', save(COUNTER, 'counter.ts'));
  });
  after(() => node?.stop());

  it('send tokens with the flags that Cosmos users type', async () => {
    const [alice, bob] = [await stakeOf('alice'), await stakeOf('bob')];
    const flags =
      '--gas auto --gas-adjustment 2.5 --gas-prices 0.5stake --sign-mode amino-json --timeout-height 99999 -y';
    const receipt = await send('alice', `send bob 7stake ${flags}`);
    const { body, auth_info } = await sentAs(receipt);
    const gas = Number(auth_info.fee.gas_limit);
    expect(gas / receipt.gasUsed).to.be.within(2.5, 2.8);
    expect([body.timeout_height, auth_info.signer_infos[0].mode_info.single.mode]).to.eql([
      '99999',
      'SIGN_MODE_LEGACY_AMINO_JSON',
    ]);
    await send('alice', 'send bob 1stake --gas 50000 --fees 11stake');
    expect([alice - (await stakeOf('alice')), (await stakeOf('bob')) - bob]).to.eql([
      BigInt(19 + Math.ceil(gas / 2)),
      8n,
    ]);
    expect(await printed(run(`balance bob --height ${receipt.height - 1}`))).to.include(`${bob}stake\n`);
    expect(await refusal(by('alice', 'send bbo 1stake'))).to.match(/"bbo" is neither an address nor a key/);
    expect(await refusal(run(`tx show ${'0'.repeat(64)}`))).to.match(/^NOT_FOUND/);
  });

  it('give, use, list and revoke a fee grant', async () => {
    expect(await refusal(by('alice', 'grant fees bob'))).to.match(/give --spend-limit/);
    expect(
      await refusal(by('alice', 'grant fees bob --period 1d --period-limit 5stake --spend-limit', '')),
    ).to.match(/takes coins/);
    const terms =
      '--spend-limit 100stake --period 1d --period-limit 30stake --allowed-messages MsgExecute --expiration 30d';
    await send('alice', `grant fees bob ${terms}`);
    const [alice, bob] = [await stakeOf('alice'), await stakeOf('bob')];
    const paid = '--fee-granter alice --fees 20stake';
    await send('bob', `execute counter whoami ${paid}`);
    expect([alice - (await stakeOf('alice')), await stakeOf('bob')]).to.eql([20n, bob]);
    expect(await refusal(by('bob', `execute counter whoami ${paid}`))).to.match(
      /10stake left in this period/,
    );
    expect(await refusal(by('bob', `send carol 1stake ${paid}`))).to.match(/^MESSAGE_NOT_ALLOWED/);
    for (const name of ['alice', 'bob'])
      expect(await printed(run(`grant list ${name}`))).to.include('spend_limit: 80stake');
    await send('alice', 'grant revoke bob fees');
    expect((await read('grant list bob')).allowances).to.eql([]);
  });

  it("act for a granter, within a grant's method, limit and channel", async () => {
    expect(await refusal(by('alice', 'grant execute bob counter:whoam'))).to.match(
      /no execute method.*"whoam"/,
    );
    expect(await printed(by('alice', 'grant execute bob counter:whoam --yes'))).to.match(
      /may now call counter:whoam for/,
    );
    await send(
      'alice',
      'grant execute bob counter:whoami=5stake --replace --expiration 2090-01-01T00:00:00Z',
    );
    expect((await send('bob', 'execute counter whoami --as alice --funds 3stake')).value).to.equal(
      address.alice,
    );
    expect(await refusal(by('bob', 'execute counter whoami --as alice --funds 3stake'))).to.match(
      /which is 2stake/,
    );
    expect(await refusal(by('bob', 'execute counter book --as alice'))).to.match(/not for the method "book"/);
    expect(await refusal(by('alice', 'grant execute bob counter:book'))).to.match(/add --replace/);
    await send('alice', 'grant execute bob counter:book --replace --expiration 2090-01-01T00:00:00Z');
    await send('bob', 'execute counter book --as alice');
    expect(await printed(run('scheduled counter'))).to.match(/2096-10-02T07:06:40Z +whoami +500000 gas/);

    await send('alice', 'grant send bob 9stake --allow-list carol');
    await send('bob', 'send carol 4stake --as alice');
    expect(await refusal(by('bob', 'send bob 1stake --as alice'))).to.match(/does not allow sending/);
    await send('alice', 'grant transfer bob channel-0 9stake --allow-memo hello');
    const packet = await send(
      'bob',
      `transfer ${address.bob} 2stake --channel channel-0 --memo hello --as alice`,
    );
    expect(packet.value).to.eql({ sequence: '1' });
    expect(await refusal(by('alice', 'grant message bob MsgGrant'))).to.match(/may be able to take all/);
    expect(await refusal(by('alice', 'grant message bob MsgUpdateParams'))).to.match(/may be any of/);
    await send('alice', 'grant message bob MsgPause');
    expect(await printed(run('grant list alice')))
      .to.include(`from ${address.alice} to ${address.bob}, until 2090-01-01T00:00:00Z`)
      .and.match(/spend_limit: 5stake/)
      .and.match(/spend_limit: 7stake/);
    for (const kind of ['execute', 'send', 'transfer', 'MsgPause'])
      await send('alice', `grant revoke bob ${kind}`);
    expect((await read('grant list bob')).grants).to.eql([]);
  });

  it('hand over, freeze and remove modules', async () => {
    const { codeHash } = await read('info counter').then((answer) => answer.module ?? answer);
    for (const name of ['kept', 'gone']) await send('alice', `deploy ${name} ${codeHash} --funds 5stake`);
    await send('alice', 'admin set gone bob');
    for (const line of ['admin clear kept', 'remove gone'])
      expect(await refusal(by('alice', line))).to.match(/add --yes/);
    await send('alice', 'admin clear kept --yes');
    const carol = await stakeOf('carol');
    await send('bob', 'remove gone --recipient carol --yes');
    expect(await stakeOf('carol')).to.equal(carol + 5n);
    expect(await printed(run('modules')))
      .to.match(/^kept +active +interpreter +no admin$/m)
      .and.not.match(/^gone +active/m);
  });

  it('open and use an interchain account', async () => {
    await send('alice', 'ica register connection-0');
    const remote = await until(
      async () => (await read('ica address alice connection-0')).address,
      'the account',
    );
    expect(await printed(run('ibc channels'))).to.match(
      /^icacontroller-\S+ +open +unordered +connection-0 +to icahost/m,
    );
    const far = ['--node', node.counterparty.rpc];
    const funder = { ...environment, PORTCULLIS_MNEMONIC: node.counterparty.accounts[1].mnemonic };
    await printed(runInProcess(['send', remote, '9stake', ...far], funder));
    const amount = [{ denom: 'stake', amount: '4' }];
    const message = {
      '@type': '/cosmos.bank.v1beta1.MsgSend',
      from_address: remote,
      to_address: address.bob,
      amount,
    };
    const { hash } = await send('alice', 'ica send connection-0', save(message));
    expect(await printed(run(`tx show ${hash}`))).to.include(`from_address: ${remote}`);
    await until(async () => (await printed(run(`balance ${remote}`, ...far))) === '5stake\n', 'the packet');
  });

  it('have two senders sign one transaction in turn, offline', async () => {
    const parts = [];
    for (const name of ['alice', 'bob'])
      parts.push(save(await read(`send carol 2stake --from ${name} --generate-only`)));
    let file = save(await read('tx submit --gas 90000 --generate-only --from', address.alice, ...parts));
    for (const [name, mode] of [
      ['alice', 'amino-json'],
      ['bob', 'direct'],
    ]) {
      const { chainId, accountNumber, sequence } = await read(`account ${name}`);
      const place = `--offline --chain-id ${chainId} --account-number ${accountNumber} --sequence ${sequence}`;
      file = save(await send(name, `tx sign ${place} --sign-mode ${mode}`, file));
    }
    const carol = await stakeOf('carol');
    expect((await read('tx broadcast', file)).hash).to.equal((await read('tx inspect', file)).hash);
    expect(await stakeOf('carol')).to.equal(carol + 4n);
  });

  it("show a module's result of a signed file, also when it is sent again", async () => {
    const unsigned = save(await read('execute counter whoami --from alice --generate-only'));
    const file = save(await send('alice', 'tx sign', unsigned));
    const first = await printed(run('tx broadcast', file));
    expect(first).to.include(`responses: [{"result":"${address.alice}"}]`);
    expect(await printed(run('tx broadcast', file))).to.equal(
      `it is in a block already, and does not run again\n${first}`,
    );
  });

  it('print the hash when Ctrl-C ends the wait', async () => {
    let sent, onWaiting;
    const waiting = new Promise((resolve) => (onWaiting = resolve));
    // Passes on all but the question of whether the transaction is in a block.
    const proxy = createServer(async (request, response) => {
      const { id, method, params } = await json(request);
      if (method === 'broadcast_tx_sync') sent = Buffer.from(params.tx, 'base64');
      if (method === 'tx_search') return onWaiting();
      response.end(JSON.stringify({ jsonrpc: '2.0', id, result: await rpc(node.rpc, method, params) }));
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    const words = [
      'send',
      address.bob,
      '1stake',
      '--json',
      '--node',
      `tcp://127.0.0.1:${proxy.address().port}`,
    ];
    const child = spawn(process.execPath, [...MAIN, ...words], {
      env: { ...process.env, PORTCULLIS_MNEMONIC: node.accounts[1].mnemonic },
    });
    const ending = Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
    await Promise.race([waiting, ending]);
    child.kill('SIGINT');
    const [stdout, stderr, [status]] = await ending;
    proxy.close().closeAllConnections();
    const hash = createHash('sha256').update(sent).digest('hex').toUpperCase();
    expect([status, JSON.parse(stdout).hash]).to.eql([130, hash]);
    expect(stderr).to.include(`portcullis tx show ${hash}`);
    await until(async () => (await read(`tx show ${hash}`)).ok, 'the transaction');
  });

  describe('with a multisig as the authority', () => {
    const lines = Array.from(/```sh\n([^]*?)```/.exec(PAGE)[1].matchAll(/^portcullis (.*?)(?: > (\S+))?$/gm));

    async function council(line, ...rest) {
      const unsigned = save(await read(`${line} --from council --generate-only`, ...rest));
      const signatures = [];
      for (const name of ['carol', 'bob'])
        signatures.push(save(await send(name, 'tx sign --multisig council', unsigned)));
      return read('tx broadcast', save(await read('tx multisign', unsigned, 'council', ...signatures)));
    }

    before(async () => {
      await run(lines[0][1]);
      address.council = (await read('keys show council')).address;
      await send('first', 'send council 1000000stake');
      await send('first', `authority propose ${address.council}`);
      // The chain does not know its key yet, and the address alone does not give it.
      const unsigned = await read(`authority accept --generate-only --from ${address.council}`);
      const { gasUsed } = await council('authority accept');
      expect(Number(unsigned.auth_info.fee.gas_limit)).to.be.above(gasUsed * 1.3);
    });

    it("run the manual's example", async () => {
      for (const [, line, output] of lines.slice(1)) {
        const [, member] = /^tx sign .* --from (\w+)$/.exec(line) ?? [];
        const words = line.split(' ').map((word) => (word.endsWith('.json') ? join(folder, word) : word));
        const result = await printed(member ? by(member, ...words.slice(0, -2)) : run(...words));
        if (output) save(result, output);
      }
      expect(await printed(run('modules'))).to.match(/^counter +paused/m);
      await council('resume counter');
      expect(await refusal(run('pause counter --from council'))).to.match(/is a multisig.*--generate-only/);
    });

    it('rule on code', async () => {
      const grants = JSON.stringify({ ports: ['oracle'] });
      const [{ codeHash, engine }] = (
        await council('deploy oracle', join(folder, 'counter.ts'), '--grants', grants)
      ).value;
      expect(engine).to.equal('jit');
      await council(`upgrade oracle ${codeHash}`);
      await council(`policy withdraw ${codeHash}`);
      expect((await read('policy show')).rulings).to.eql([{ codeHash, approved: false }]);
      await council(`policy approve ${codeHash}`);
      await council(`policy set --deployers list --addresses ${address.bob}`);
      expect(await read('policy show')).to.deep.include({
        addresses: [address.bob],
        rulings: [{ codeHash, approved: true }],
      });
    });

    it('limit transfers, and set what has no command of its own', async () => {
      const quota = '--send 10 --receive 10 --hours';
      await council(`rate-limit add stake channel-0 ${quota} 1`);
      await council(`rate-limit update stake channel-0 ${quota} 2`);
      await council('rate-limit reset stake channel-0');
      await council('rate-limit blacklist uatom');
      await council(`rate-limit whitelist ${address.alice} ${address.bob}`);
      expect(await printed(run('rate-limit show'))).to.match(/in 2 h.*\nblacklisted: uatom\nwhitelisted/);
      await council('rate-limit remove stake channel-0');

      const host = '/ibc.applications.interchain_accounts.host.v1';
      await council(
        'tx submit',
        save(/```json\n([^]*?)```/.exec(PAGE)[1].replace('cosmos1…', address.council)),
        save([
          { '@type': `${host}.MsgUpdateParams`, signer: address.council, params: { host_enabled: false } },
        ]),
      );
      expect(
        (await read('ask ibc.core.client.v1.Query/ClientParams')).response.params.allowed_clients,
      ).to.eql(['07-tendermint']);
      expect((await read(`ask ${host}.Query/Params`)).response.params.host_enabled).to.equal(false);
    });

    it('recover a client', async () => {
      const { client_state: state } = (
        await read('ask ibc.core.client.v1.Query/ClientState {"client_id":"07-tendermint-0"}')
      ).response;
      await send(
        'bob',
        'tx submit',
        save({
          '@type': '/ibc.core.client.v1.MsgCreateClient',
          signer: address.bob,
          client_state: {
            ...state,
            trusting_period: '4s',
            latest_height: { ...state.latest_height, revision_height: '1' },
          },
          consensus_state: {
            '@type': '/ibc.lightclients.tendermint.v1.ConsensusState',
            timestamp: (await rpc(node.rpc, 'status')).sync_info.latest_block_time,
            root: { hash: 'AA==' },
            next_validators_hash: '0'.repeat(64),
          },
        }),
      );
      const last = async () => (await read('ibc clients')).clients.at(-1);
      await until(async () => (await last()).status === 'Expired', 'the client to expire');
      await council(`ibc recover ${(await last()).clientId} 07-tendermint-0`);
      expect(await last()).to.include({ status: 'Active', chainId: state.chain_id });
    });

    it('change parameters, plans and validators, and hand over', async () => {
      await council('params set --multipliers jit=2');
      await council('plan schedule next 9000000');
      expect((await read('plan show')).plan).to.include({ name: 'next' });
      await council('plan cancel');

      const [own] = (await read('validators list')).validators;
      const other = Buffer.alloc(32, 7).toString('base64');
      await council(`validators set ${own.publicKey} 1000`);
      await council('validators set', `@${save({ type: 'tendermint/PubKeyEd25519', value: other })}`, '1');
      const powers = async () => (await read('validators list')).validators.map(({ power }) => power);
      expect(await powers()).to.have.members(['1000', '1']);
      await council(`validators remove ${other}`);
      expect(await powers()).to.eql(['1000']);

      await council(`authority propose ${address.alice}`);
      await council('authority withdraw');
      await council(`authority propose ${address.bob}`);
      await send('bob', 'authority accept');
      expect((await read('params show')).params).to.deep.include({
        authority: address.bob,
        priceMultipliers: [{ group: 'jit', factor: '2' }],
      });
    });
  });
});
