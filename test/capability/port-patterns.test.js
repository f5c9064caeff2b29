import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';

const BINDER = `execute: {
  bind: (ctx, port) => void ctx.ports.bind(port),
  release: (ctx, port) => ctx.ports.get(port).release(),
  use: (ctx, port) => ctx.ports.get(port).openChannel({ connection: 'connection-0', counterpartyPort: 'far', version: 'v1' }).close(),
}`;

describe('a grant of ports by a pattern', () => {
  let chain, far, squatter, start;
  before(async () => {
    [chain, far] = [await TestChain.create({ engine: 'jit' }), await TestChain.create({ chainId: 'far-1' })];
    await connect(chain, far);
    squatter = await deployInline(chain, 'squatter', BINDER);
    start = chain.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => Promise.all([chain.close(), far.close()]));

  const grant = (name, grants = { ports: ['club-*'] }, signer = chain.authority) =>
    deployInline(chain, name, BINDER, { signer, grants });
  const refusalOf = (pending) =>
    pending.then(
      () => 'ok',
      ({ code }) => code,
    );

  it('shuts others out of those ports, and of no others', async () => {
    const club = await grant('club');
    for (const port of ['club-a', 'club-a.b', 'club-']) {
      await expectRefusal(squatter.execute('bind', port), 'NOT_PERMITTED', /reserved for club/);
      await valueOf(club.execute('bind', port));
    }
    for (const port of ['club', 'club.a', 'clubs-a', 'a-club-a'])
      await valueOf(squatter.execute('bind', port));
    await expectRefusal(squatter.execute('bind', 'other-*'), 'INVALID_IDENTIFIER');
  });

  it('is given once, by the authority, as is an address space', async () => {
    const grants = [{ ports: ['club-*'] }, { addressSpaces: ['club'] }];
    for (const each of grants)
      expect(await refusalOf(grant('mine', each, chain.accounts[0]))).to.equal('UNAUTHORIZED');
    await grant('club', Object.assign({}, ...grants));
    for (const [each, code] of [
      ...grants.map((taken) => [taken, 'ALREADY_EXISTS']),
      [{ ports: ['club-a'] }, 'NOT_PERMITTED'],
      [{ ports: ['club*'] }, 'INVALID_ARGUMENT'],
      [{ ports: ['a-b-*'] }, 'INVALID_ARGUMENT'],
      [{ addressSpaces: ['portcullis'] }, 'NOT_PERMITTED'],
      [{ addressSpaces: ['portcullis\0club'] }, 'INVALID_ARGUMENT'],
    ]) {
      expect(await refusalOf(grant('rival', each)), JSON.stringify(each)).to.equal(code);
    }
  });

  it('takes no port that is bound already, and never one that a stranger has had a channel on', async () => {
    for (const port of ['club-used', 'club-idle']) await valueOf(squatter.execute('bind', port));
    const club = await grant('club');
    await expectRefusal(club.execute('bind', 'club-used'), 'NOT_PERMITTED', /bound to squatter/);
    await valueOf(squatter.execute('use', 'club-used'));
    for (const port of ['club-used', 'club-idle']) await valueOf(squatter.execute('release', port));
    await expectRefusal(club.execute('bind', 'club-used'), 'NOT_PERMITTED', /channel of another module/);
    await valueOf(club.execute('bind', 'club-idle'));
  });

  it('passes to a successor, with the ports that were used', async () => {
    const club = await grant('club');
    await valueOf(club.execute('bind', 'club-a'));
    await valueOf(club.execute('use', 'club-a'));
    await valueOf(club.remove({ signer: chain.authority }));
    await expectRefusal(squatter.execute('bind', 'club-a'), 'NOT_PERMITTED');
    await valueOf((await grant('heir')).execute('bind', 'club-a'));
  });
});
