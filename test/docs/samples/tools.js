// Programs and commands that use the test kit, and what they print.
import { expect } from 'chai';
import { formatTrace, TestChain } from 'portcullis/testing';
import { valueOf } from '../../support/modules.js';
import { blocksAt } from '../pages.js';
import { expectShown, runProgram, typeCommands, typeTranscript } from '../running.js';

const deployPing = (chain) => chain.deploy({ name: 'ping', path: 'ping.ts' });

export const TOOLS = {
  async 'docs/authors/debugging.md#failures'(next, { a }) {
    const shop = await a.deploy({ name: 'shop', path: 'shop.ts' });
    expectShown((await shop.execute('buy')).error.message, next('text'));
  },

  async 'docs/authors/debugging.md#traces'(next) {
    await typeTranscript(next('console'));
    const logged = [];
    const console = { log: (text) => logged.push(text) };
    const { chain, result } = await runProgram(next('js'), { console }, { result: '{ chain, result }' });
    await chain.close();
    expect(logged).to.eql([formatTrace(result.trace)]);
    expect(logged[0]).to.include('shop.lend()');
  },

  async 'docs/authors/schedule.md#testing-and-watching'(next, { a }) {
    const [{ text: source }] = blocksAt('docs/authors/schedule.md#scheduled-calls');
    await runProgram(next('ts'), { chain: a, auction: await a.deploy({ name: 'auction', source }) });
    expect(a.scheduledResults.map(({ ok }) => ok)).to.eql([true]);
  },

  'docs/authors/security.md#the-raw-guest': (next) => runProgram(next('js')),

  async 'docs/authors/testing.md#testing-a-module'(next, { a }) {
    await runProgram(next('js'));
    expect((await runProgram(next('ts'), { a }, { result: 'ping' })).info().status).to.equal('active');
  },

  async 'docs/authors/testing.md#the-relayer'(next, { a, b, link }) {
    const ping = await deployPing(a);
    const { idA: channel } = await link.openChannel({ portA: 'ping', portB: 'ping' });
    for (const text of ['first', 'second']) await valueOf(ping.execute('ping', { channel, text }));
    await runProgram(next('js'), { link });
    expect(await b.module('ping').query('last')).to.equal('first');
  },

  async 'docs/authors/testing.md#several-chains'(next) {
    const chains = {};
    for (const name of 'abc') chains[name] = await TestChain.create({ chainId: `${name}-1` });
    const { network, failure } = await runProgram(next('js'), chains, { result: '{ network, failure }' });
    await network.close();
    expect(failure.chainId).to.equal('c-1');
  },

  async 'docs/authors/testing.md#snapshots'(next, { a, link }) {
    const ping = await deployPing(a);
    const hooks = {};
    const [before, beforeEach] = ['before', 'beforeEach'].map((name) => (hook) => (hooks[name] = hook));
    await runProgram(next('js'), { link, before, beforeEach });
    await hooks.before();
    await valueOf(ping.execute('ping', { channel: 'channel-1', text: 'hi' }));
    await hooks.beforeEach();
    expect(link.pending()).to.eql([]);
  },

  async 'docs/authors/testing.md#a-stand-in-for-the-other-end'(next, { a }) {
    const ping = await deployPing(a);
    const channel = await runProgram(next('js'), { chain: a, ping }, { result: 'other.channel.idA' });
    expect(await ping.query('outcome', { channel, sequence: 1n })).to.equal('hi yourself');
  },

  async 'docs/authors/testing.md#one-call-from-the-command-line'(next) {
    expect(await typeCommands(next('sh'))).to.match(/^result +3n\n/);
  },
};
