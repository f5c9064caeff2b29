import { expect } from 'chai';
import { spawnConfined, spawnUnconfined } from '../../../runtime/node/application/confinement/spawn.ts';
import { needs } from './attempts.js';
import { landlockVersion } from './native.js';
import { kernelFeatures, runProbe } from './targets.js';

const NEEDS = Object.keys(needs({}));
/** From Landlock, from the filter, and for a descriptor that was not inherited. */
const REFUSALS = ['EACCES', 'EXDEV', 'EPERM', 'ENOSYS', 'EBADF'];
const LANDLOCK = landlockVersion();

(LANDLOCK > 0 ? describe : describe.skip)('native code in the application process', () => {
  let has, control;
  before(async () => {
    has = kernelFeatures();
    control = await runProbe((plan) => spawnUnconfined(plan, 'this is the control'), has);
  });

  it('succeeds in every attempt when it is not confined', () => {
    expect(Object.entries(control.outcomes).filter(([, outcome]) => outcome !== 'done')).to.deep.equal([]);
    expect(control.outcomes).to.include.keys('read a file', 'become a program by its descriptor');
    expect(control.files.after).not.to.deep.equal(control.files.before);
  });

  // The first version leaves the most to the filter, and the third is the first to check truncation.
  for (const version of [...[1, 3].filter((each) => each < LANDLOCK), LANDLOCK]) {
    it(`can do its work and nothing else under version ${version} of Landlock`, async () => {
      const limit = version < LANDLOCK && { newestLandlock: version };
      const { confinement, outcomes, files } = await runProbe(
        (plan) => spawnConfined({ ...plan, ...limit }),
        has,
      );
      expect(confinement).to.deep.equal({ landlock: version, seccomp: true, gaps: [] });
      expect(outcomes).to.have.all.keys(Object.keys(control.outcomes));
      const allowed = Object.entries(outcomes).filter(([, outcome]) => !REFUSALS.includes(outcome));
      expect(allowed, allowed.join('; ')).to.deep.equal(NEEDS.map((name) => [name, 'done']));
      expect(files.after).to.deep.equal(files.before);
    });
  }
});
