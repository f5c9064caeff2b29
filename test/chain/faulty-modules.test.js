import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { FaultyModules } from '../../runtime/chain/schedule/faulty-modules.ts';

const MINUTE = 60_000_000_000n;

describe('modules whose scheduled calls fault', () => {
  let directory;
  beforeEach(() => (directory = mkdtempSync(join(tmpdir(), 'portcullis-faulty-'))));
  afterEach(() => rmSync(directory, { recursive: true }));

  function afterTwoKills(module) {
    for (let kills = 0; kills < 2; kills++) new FaultyModules(directory).noteRunning(module, 0n);
    return new FaultyModules(directory);
  }

  it('wait twice as long for a fault that follows a kill', () => {
    const faulty = afterTwoKills('bad');
    const waits = (minutes) => faulty.at(minutes * MINUTE).includes('bad');
    expect([waits(9n), waits(10n)]).to.eql([true, false]);
    faulty.add('bad', 10n * MINUTE);
    expect([waits(29n), waits(30n)]).to.eql([true, false]);
  });

  it('count once each towards the 64 that a note can name', () => {
    const faulty = afterTwoKills('bad-0');
    for (let index = 0; index < 64; index++) faulty.add(`bad-${index}`, 0n);
    expect(faulty.at(0n).includes('good')).to.equal(false);
    faulty.add('bad-64', 0n);
    expect(faulty.at(0n).includes('good')).to.equal(true);
  });

  it('wait through a restart only if they killed the process', () => {
    const faulty = afterTwoKills('killer');
    faulty.add('other', 0n);
    faulty.noteRunning('good', 0n);
    faulty.noteSurvived();
    const postponed = new FaultyModules(directory).at(0n);
    expect(['killer', 'other', 'good'].filter((module) => postponed.includes(module))).to.eql(['killer']);
  });
});
