// The samples of the docs that take too long for `npm test`. test/docs/samples.test.js accounts for all.
import { writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { findTypeErrors } from '../../runtime/cli/authoring/type-errors.ts';
import { BLOCKS } from '../docs/pages.js';
import { followSamples, useReadersFolder } from '../docs/running.js';
import { AUDITS } from '../docs/samples/audits.js';
import { ON_NODES, Operator } from '../docs/samples/nodes.js';

describe('the slow samples in the docs', function () {
  this.timeout(600_000);
  useReadersFolder();

  it('that are whole modules have the types that `portcullis check` asks for', () => {
    const modules = BLOCKS.filter(({ text }) => text.includes('export default defineModule'));
    expect(modules).to.have.length.above(5);
    const paths = modules.map(({ place }, index) => `${index}-${place.replace(/\W/g, '-')}.ts`);
    for (const [index, { text }] of modules.entries()) writeFileSync(paths[index], text);
    expect(findTypeErrors(paths)).to.eql([]);
  });

  followSamples(AUDITS);

  describe('on nodes', () => {
    const operator = new Operator();
    after(() => operator.stopNodes());
    followSamples(ON_NODES, operator);
  });
});
