import { expect } from 'chai';
import { bundle, prepareUpload } from '../../runtime/kits/modules.ts';

describe('an upload', () => {
  const moduleOf = (value) => ({ source: `export default { query: { get: () => ${value} } };` });
  const [plain, proxied] = [moduleOf('1'), moduleOf('typeof new Proxy({}, {})')];

  it('leaves the engine to the chain, unless its source needs the interpreter', async () => {
    expect(await prepareUpload(plain)).to.eql({ code: await bundle(plain), engine: undefined });
    expect(await prepareUpload(proxied)).to.eql({ code: await bundle(proxied), engine: 'interpreter' });
  });

  it('is refused for jit if its source needs the interpreter', async () => {
    const refusal = await prepareUpload({ ...proxied, engine: 'jit' }).catch((error) => error);
    expect(refusal.message).to.match(/^module\.ts:1: Proxy is not available on jit/);
  });
});
