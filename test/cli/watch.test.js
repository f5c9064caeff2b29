import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Sources } from '../../runtime/cli/dev/sources.ts';
import { readWatchOptions } from '../../runtime/cli/dev/watch-options.ts';
import { decodeValue } from '../../runtime/codec/values.ts';
import { expectRejection } from '../support/errors.js';
import { until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

describe("a watched module's files", () => {
  const folder = scratchFolder();
  const file = (name) => join(folder, name);

  it('are built again after each kind of save, and only then', async () => {
    writeFileSync(file('main.ts'), "import { word } from './word.ts';\nexport default { init: () => word };");
    writeFileSync(file('word.ts'), "export const word = 'first';");
    const sources = new Sources(file('main.ts'));
    /** A change counts once it has been seen twice. */
    const look = async () => (await sources.poll()) ?? sources.poll();
    expect(await look()).to.include('first');
    writeFileSync(file('unrelated.ts'), '');
    expect(await look()).to.equal(undefined);

    writeFileSync(file('word.ts'), "export const word = 'in place';");
    expect(await look()).to.include('in place');

    // Some editors move the old file away before they write the new one.
    renameSync(file('word.ts'), file('word.ts~'));
    expect(await sources.poll()).to.equal(undefined);
    writeFileSync(file('word.ts'), Buffer.from("\ufeffexport const word = 'replaced';\r\n", 'utf16le'));
    expect(await look()).to.include('replaced');

    rmSync(file('word.ts'));
    await expectRejection(look(), 'REJECTED_CODE', /word\.ts/);
    expect(await look()).to.equal(undefined);
    writeFileSync(file('word.ts'), "export const word = 'back';");
    expect(await until(look, 'the file that came back')).to.include('back');
  });

  it('each get a name and an argument, or the mistake is named', () => {
    const [pool, odd] = ['pool.ts', 'a=b.ts'].map((name) => (writeFileSync(file(name), ''), file(name)));
    const read = (flags) =>
      readWatchOptions(flags).map(({ name, path, args }) => [name, path, decodeValue(args)]);
    expect(read({ watch: [odd], name: 'odd', init: ['"a=b"'] })).to.deep.equal([['odd', odd, 'a=b']]);
    expect(read({ watch: [pool, `twin=${pool}`], init: ['twin={"fee": 1}'] })).to.deep.equal([
      ['pool', pool, undefined],
      ['twin', pool, { fee: 1 }],
    ]);
    for (const [flags, message] of [
      [{ watch: [pool, pool] }, /two modules would be called pool/],
      [{ watch: [pool, `twin=${pool}`], init: ['1'] }, /say whose/],
      [{ watch: [pool, `twin=${pool}`], name: 'one' }, /--name is for a module that is watched alone/],
      [{ watch: [pool], init: ['poll=1'] }, /--init names poll, which is not watched/],
      [{ watch: [`twin=${file('absent.ts')}`] }, /no file .*absent\.ts/],
      [{ init: ['1'] }, /go with --watch/],
    ])
      expect(() => readWatchOptions(flags)).to.throw(message);
  });
});
