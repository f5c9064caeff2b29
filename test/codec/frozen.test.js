import { expect } from 'chai';
import { derived, freeze } from '../../runtime/codec/frozen.ts';

describe('what is derived from a value', () => {
  const doubled = derived(({ numbers }) => ({ numbers: numbers.map((number) => 2 * number) }));

  it('is shared if the value is frozen, and no reader can change it for the next', () => {
    const value = freeze({ numbers: [1, 2] });
    expect(doubled(value))
      .to.eql({ numbers: [2, 4] })
      .and.equal(doubled(value));
    expect(() => doubled(value).numbers.push(1)).to.throw(TypeError);
  });

  it('follows a value that can change', () => {
    const value = { numbers: [1] };
    doubled(value);
    value.numbers.push(5);
    expect(doubled(value)).to.eql({ numbers: [2, 10] });
  });
});
