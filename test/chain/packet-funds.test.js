import { expect } from 'chai';
import { packetFunds } from '../../runtime/chain/shipped/transfer/packet-funds.ts';

describe("a transfer's funds in JSON", () => {
  it('are read alike whatever keys the process has parsed before', () => {
    // Objects of a size that no other has start from a shape of their own, which the first key then extends.
    const rest = Array.from({ length: 77 }, (_, index) => `,"k${index}":0`).join('');
    const payload = (key) => `{"${key}":"stake","amount":"7"${rest}}`;
    const kept = JSON.parse(payload('\\\\u006'));
    const packet = {
      sourcePort: 'transfer',
      encoding: 'application/json',
      data: Buffer.from(payload('\\u0064enom')),
    };
    expect(packetFunds(packet)).to.deep.equal([{ denom: 'stake', amount: 7n }]);
    expect(kept).to.have.property('\\u006');
  });
});
