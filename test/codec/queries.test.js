import { expect } from 'chai';
import { queries } from '../../runtime/codec/queries.ts';
import { METHODS } from '../../runtime/node/services/methods.ts';

describe('the queries that clients make', () => {
  it('are each a method that a node serves, with the same types', () => {
    const summarize = ({ path, request, response }) => `${path} ${request.name} ${response.name}`;
    const asked = Object.values(queries).flatMap(Object.values).map(summarize);
    expect(asked).to.include(
      '/cosmos.tx.v1beta1.Service/Simulate cosmos.tx.v1beta1.SimulateRequest cosmos.tx.v1beta1.SimulateResponse',
    );
    expect([...new Set(asked).difference(new Set(METHODS.map(summarize)))]).to.eql([]);
  });
});
