import { expect } from 'chai';
import fc from 'fast-check';
import { byModule, byResource, DIAGRAM_LIMITS } from '../../runtime/explorer/browser/graph/diagrams.ts';
import { indexHolds, matching, withSources } from '../../runtime/explorer/browser/graph/focus.ts';
import { layOut } from '../../runtime/explorer/browser/graph/layout.ts';

const NONE = new Set();

function hold(module, resource, source, status = 'live') {
  const key = `${module} ${resource} ${source?.key}`;
  return {
    key,
    module,
    name: 'kept',
    resource,
    source: source?.key,
    status,
    rights: ['send'],
    limits: [],
    revokers: [],
  };
}

/** Each loan is of the lender's account. */
function economy(names, loans) {
  const accounts = names.map((name) => hold(name, `account/${name}`));
  const lent = loans.map(([from, to, status]) =>
    hold(names[to], accounts[from].resource, accounts[from], status),
  );
  return [...indexHolds([...accounts, ...lent]).values()];
}
const numbered = (count) => Array.from({ length: count }, (_, index) => `m${index}`);

function overlapsIn({ boxes }) {
  const overlap = (a, b) =>
    a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  return boxes.flatMap((a, index) =>
    boxes
      .slice(0, index)
      .filter((b) => overlap(a, b))
      .map((b) => [a.id, b.id]),
  );
}

describe("the explorer's graph", () => {
  it('focuses on a resource with those who hold its port, and on a module with where its loans come from and go', () => {
    const port = hold('owner', 'port/p');
    const [first, second] = [
      hold('middle', 'port/p/channel-1', port),
      hold('other', 'port/p/channel-10', port),
    ];
    const onward = hold('end', 'port/p/channel-1', first, 'revoked');
    const holds = [
      port,
      first,
      second,
      onward,
      hold('x', 'port/pp'),
      hold('x', 'module/x/a'),
      hold('y', 'module/x/a/b'),
    ];
    const shown = (focus) =>
      withSources(matching(holds, focus), indexHolds(holds)).map(({ module }) => module);
    expect(shown({ resource: 'port/p/channel-1' })).to.deep.equal(['owner', 'middle', 'end']);
    expect(shown({ resource: 'port/p' })).to.deep.equal(['owner', 'middle', 'other', 'end']);
    expect(shown({ resource: 'module/x/a' })).to.deep.equal(['x']);
    expect(shown({ module: 'middle' })).to.deep.equal(['owner', 'middle', 'end']);
    expect(shown({ module: 'middle', status: 'live' })).to.deep.equal(['owner', 'middle']);
    expect(matching(holds, { status: 'dead' })).to.deep.equal([onward]);
  });

  it('joins like borrowers into one box, never with one that is revoked, and parts them on request', () => {
    const holds = economy(
      numbered(100),
      numbered(60).map((_, index) => [0, index + 1, index === 7 ? 'revoked' : 'live']),
    );
    const { boxes, arrows } = byModule(holds, NONE);
    expect(boxes.map(({ title }) => title)).to.have.members(['m0', '59 modules', 'm8', '39 share nothing']);
    expect(arrows.map(({ status }) => status)).to.have.members(['live', 'revoked']);
    expect(byResource(holds, NONE).boxes.map(({ title }) => title)).to.have.members([
      'm0',
      '59 modules',
      'm8',
      '99 unlent accounts',
    ]);
    const opened = byModule(holds, new Set([boxes.find(({ title }) => title === '59 modules').id]));
    expect([opened.boxes.length, opened.arrows.length]).to.deep.equal([62, 60]);
  });

  it('draws every hold once, with no box on another and each arrow between its own two', () => {
    // A module may have the name of a property that every object has.
    const names = ['constructor', 'toString', ...numbered(28)];
    const module = fc.nat(names.length - 1);
    const loans = fc.array(fc.tuple(module, module, fc.constantFrom('live', 'revoked')), {
      maxLength: 100,
      size: 'max',
    });
    const touches = (box, { x, y }) =>
      [box.x, box.x + box.width].some((side) => Math.abs(side - x) < 0.01) &&
      y > box.y &&
      y < box.y + box.height;
    const property = fc.property(loans, fc.constantFrom(byModule, byResource), (given, diagramOf) => {
      const holds = economy(names, given);
      const drawing = layOut(diagramOf(holds, NONE));
      expect(drawing.boxes.flatMap((box) => box.holds)).to.have.members(holds);
      expect(overlapsIn(drawing)).to.deep.equal([]);
      const box = (wanted) => drawing.boxes.find(({ id }) => id === wanted);
      for (const { from, to, points } of drawing.arrows)
        expect(touches(box(from), points[0]) && touches(box(to), points.at(-1))).to.equal(true);
    });
    fc.assert(property, { seed: 1, numRuns: 8 });
  });

  it('stays within its limits when each of 100 modules lends to 30, and says how much it left out', () => {
    const loans = numbered(3000).map((_, index) => [
      index % 100,
      ((index % 100) + 1 + Math.floor(index / 100)) % 100,
    ]);
    const diagram = byModule(economy(numbered(100), loans), NONE);
    expect([diagram.boxes.length, diagram.arrows.length, diagram.omitted]).to.deep.equal([
      100,
      DIAGRAM_LIMITS.arrows,
      3000 - DIAGRAM_LIMITS.arrows,
    ]);
    expect(overlapsIn(layOut(diagram))).to.deep.equal([]);
  });
});
