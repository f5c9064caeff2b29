import { expect } from 'chai';
import { toHex } from '../../runtime/codec/bytes.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { encodeRequest, withoutSender } from '../../runtime/sandbox/request.ts';

describe("a module's request", () => {
  it('loses only its sender, whatever the lengths of its names', () => {
    const names = ['', 'é', ...[31, 32, 255, 256, 65_536].map((length) => 'n'.repeat(length))];
    for (const method of names) {
      for (const sender of names) {
        const request = encodeRequest('execute', method, sender, encodeValue({ a: 1 }));
        expect(toHex(withoutSender(request))).to.equal(toHex(encodeValue(['execute', method, { a: 1 }])));
      }
    }
  });
});
