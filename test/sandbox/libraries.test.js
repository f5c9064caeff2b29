import { writeFileSync, symlinkSync } from 'node:fs';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { scratchFolder } from '../support/scratch.js';
import { run } from './support.js';

const PROGRAMS = {
  '@noble/hashes': `import { sha256 } from '@noble/hashes/sha2.js'; import { keccak_256 } from '@noble/hashes/sha3.js'; import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
    export default () => [sha256, keccak_256].map((hash) => bytesToHex(hash(utf8ToBytes('é'.repeat(500)))));`,
  '@scure/base': `import { base58, bech32 } from '@scure/base';
    export default () => [base58.encode(Uint8Array.of(0, 1, 2, 255)), bech32.encode('cosmos', bech32.toWords(new Uint8Array(20).fill(7)))];`,
  'decimal.js': `import Decimal from 'decimal.js';
    export default () => [new Decimal('0.1').plus('0.2'), new Decimal(2).sqrt(), new Decimal('1.0001').pow(5000), Decimal.ln(10), new Decimal(1).div(3).toFixed(9)].map(String);`,
  valibot: `import * as v from 'valibot';
    const Order = v.strictObject({ email: v.pipe(v.string(), v.email()), amounts: v.array(v.pipe(v.number(), v.integer(), v.minValue(1))) });
    export default () => [{ email: 'a@b.example', amounts: [1] }, { email: 'a', amounts: [0, 1.5], extra: 1 }].map((each) => v.safeParse(Order, each).issues?.map(({ message }) => message) ?? 'valid');`,
  zod: `import * as z from 'zod/mini';
    const Order = z.object({ id: z.uuid(), side: z.enum(['buy', 'sell']), amount: z.bigint() });
    export default () => [{ id: '123e4567-e89b-42d3-a456-426614174000', side: 'buy', amount: 1n }, { id: 'x', side: 1 }].map((each) => Order.safeParse(each).error?.issues.map(({ code, path }) => code + path) ?? 'valid');`,
  semver: `import semver from 'semver';
    export default () => [semver.satisfies('1.4.2', '^1.2 || >=3'), semver.sort(['1.10.0', '1.2.0', '1.2.0-beta.1']), semver.inc('1.2.3', 'minor')];`,
};

describe('npm libraries in the sandbox', () => {
  const folder = scratchFolder();
  before(() =>
    symlinkSync(join(import.meta.dirname, '..', '..', 'node_modules'), join(folder, 'node_modules')),
  );

  for (const [index, [name, source]] of Object.entries(PROGRAMS).entries()) {
    it(`run unchanged on each engine, and agree with Node: ${name}`, async () => {
      const path = join(folder, `program-${index}.mjs`);
      writeFileSync(path, source);
      const [bundle, expected] = [
        await bundleModule({ path }),
        (await import(pathToFileURL(path))).default(),
      ];
      for (const engine of ENGINE_NAMES) {
        const { value, error } = run(bundle, { engine });
        expect(error, `${engine}: ${error?.message} ${error?.detail}`).to.equal(undefined);
        expect(value, engine).to.deep.equal(expected);
        if (index === 0)
          expect(value[0]).to.equal(createHash('sha256').update('é'.repeat(500)).digest('hex'));
      }
    });
  }

  for (const [name, most, fields] of [
    [
      'zod',
      300_000n,
      'id: z.string().min(1), amount: z.bigint().positive(), tags: z.array(z.string()).optional(), count: z.number().int()',
    ],
    [
      'zod/mini',
      130_000n,
      'id: z.string().check(z.minLength(1)), amount: z.bigint().check(z.positive()), tags: z.optional(z.array(z.string())), count: z.int()',
    ],
  ]) {
    it(`cost under ${most} gas in a transaction that does nothing, with a schema of ${name}`, async () => {
      const source = `import { z } from '${name}';
        const Order = z.object({ ${fields}, side: z.enum(['buy', 'sell']) });
        export default { execute: { nothing() {}, order: (ctx, args) => Order.safeParse(args).error.issues.length } };`;
      const chain = await TestChain.create();
      try {
        const module = await chain.deploy({
          name: 'orders',
          code: await bundleModule({ source, directory: folder }),
        });
        const { ok, gasUsed } = await module.execute('nothing');
        expect([ok, module.info().engine]).to.deep.equal([true, 'interpreter']);
        expect(gasUsed < most, `${gasUsed} gas`).to.equal(true);
        expect((await module.execute('order', { id: 'a', side: 'buy' })).value).to.equal(2);
      } finally {
        await chain.close();
      }
    });
  }
});
