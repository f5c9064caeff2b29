// The blocks that no test can run as they stand. Each one's commands, flags and scripts must exist, and `check` holds the
// rest of it to what it can. Keep this list short: a sample that needs an entry is often better cut.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { readFile, ROOT } from '../pages.js';

export const NOT_RUN = [
  {
    place: 'docs/operators/guide.md#install',
    start: 'useradd',
    reason: 'it installs as root',
    check(lines) {
      const [, version] = /cometbft@(\S+)/.exec(lines.join('\n'));
      expect(readFile('test/interop/cometbft/go.mod')).to.include(`cometbft/cometbft ${version}`);
      expect(JSON.parse(readFile('package.json')).files).to.include('systemd');
    },
  },
  {
    place: 'docs/operators/relaying.md#hermes',
    start: 'alias hermes',
    reason: 'Hermes is too slow to build for CI; `npm run test:hermes` takes the same steps',
    check([alias, ...lines]) {
      expect(existsSync(join(ROOT, /--config (\S+)'/.exec(alias)[1]))).to.equal(true);
      const test = readFile('test/interop/hermes/relay.test.js');
      for (const word of lines.join(' ').match(/--[\w-]+|(?<=hermes )[\w-]+/g)) expect(test).to.include(word);
    },
  },
];

export const isNotRun = (block) =>
  NOT_RUN.some(({ place, start }) => block.place === place && block.text.startsWith(start));
