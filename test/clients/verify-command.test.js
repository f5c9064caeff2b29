import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { Command } from 'commander';
import { register } from '../../runtime/cli/commands/verify.ts';
import { splitBlob } from '../../runtime/clients/celestia/shares.ts';
import { Addresses } from '../../runtime/codec/address.ts';
import { BlobProof } from '../../runtime/codec/schemas/celestia.ts';
import { formatTime } from '../../runtime/codec/time.ts';
import { expectRejection } from '../support/errors.js';
import { describeWithVectors, vectorPath } from '../support/vectors.js';
import { START, makeHeader, validators } from './support/headers.js';
import { base64, hex, rpcReply } from './support/rpc-replies.js';
import { Square, namespace } from './support/square.js';

async function verify(...parameters) {
  const program = new Command().exitOverride();
  register(program);
  const { write } = process.stdout;
  let output = '';
  process.stdout.write = (text) => (output += text);
  try {
    await program.parseAsync(['verify', ...parameters], { from: 'user' });
  } finally {
    process.stdout.write = write;
  }
  return parameters.includes('--json') ? JSON.parse(output) : output;
}

describe('portcullis verify', () => {
  let folder;
  let count = 0;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'portcullis-verify-'))));
  after(() => rmSync(folder, { recursive: true }));

  function save(content) {
    const path = join(folder, `${count++}.json`);
    writeFileSync(path, content);
    return path;
  }
  const reply = (result) => save(rpcReply(result));
  const filesOf = ({ signedHeader, validatorSet }) => [
    reply({ signedHeader }),
    reply({ validators: validatorSet.validators }),
  ];

  describe('header', () => {
    const set = validators({ a: 30, b: 20, c: 10 });
    const block = (options) => makeHeader({ height: 9, set, ...options });
    const from = (header, ...options) =>
      verify('header', ...filesOf(header), '--trusted', ...filesOf(block({ height: 1 })), ...options);
    const now = ['--now', formatTime(START)];

    it('checks a header alone, and says that this is not trust', async () => {
      expect(await verify('header', ...filesOf(block()))).to.match(
        /^Header 9 of remote-1 is signed[^]*add --trusted/,
      );
    });

    it('checks it from a trusted one', async () => {
      expect(await from(block(), ...now, '--json')).to.include({ ok: true, height: '9', trustedHeight: '1' });
    });

    it('says why it fails', async () => {
      const altered = block();
      altered.signedHeader.header.appHash = new Uint8Array(32);
      await expectRejection(verify('header', ...filesOf(altered)), 'INVALID_HEADER', /hashes to/);
      await expectRejection(
        verify('header', ...filesOf(block({ votes: { b: 'nil' } }))),
        'NOT_ENOUGH_POWER',
        /40, and more than 40/,
      );
      await expectRejection(from(block({ set: validators({ x: 1 }) }), ...now), 'NOT_ENOUGH_TRUST');
      await expectRejection(
        from(block({ votes: { c: 'nil' } }), ...now, '--trust-level', '9/10'),
        'NOT_ENOUGH_TRUST',
      );
      await expectRejection(from(block(), ...now, '--clock-drift', '5s'), 'INVALID_HEADER', /future/);
      await expectRejection(from(block()), 'TRUSTING_PERIOD_EXPIRED', /expired at 2023-11-28T22:13:21Z/);
    });

    it('joins pages of validators in any order, and asks for one that is missing', async () => {
      const { signedHeader, validatorSet } = block();
      const page = (...range) => reply({ validators: validatorSet.validators.slice(...range), total: '3' });
      expect(await verify('header', page(2), reply({ signedHeader }), page(0, 2), '--json')).to.include({
        validators: 3,
      });
      await expectRejection(
        verify('header', reply({ signedHeader }), page(0, 2)),
        'USAGE',
        /only 2 of 3 validators/,
      );
    });

    it('names what is wrong with its input', async () => {
      const [commit, list] = filesOf(block());
      const cases = [
        [[commit], /found no validators/],
        [[list], /found no header/],
        [[commit, commit], /more than one header/],
        [[save('<html>')], /not valid JSON/],
        [[save('null')], /neither a header nor validators/],
        [
          [save('{"error":{"message":"Internal error","data":"height 9 is not available"}}')],
          /height 9 is not available/,
        ],
        [[save('{"validators":[{"address":"xyz"}]}')], /validators\[0\]\.address: not hexadecimal/],
        [[join(folder, 'absent.json')], /absent\.json/],
      ];
      for (const [files, message] of cases)
        await expectRejection(verify('header', ...files), 'USAGE', message);
      await expectRejection(from(block(), '--trusting-period', '14'), 'USAGE', /--trusting-period/);
      await expectRejection(from(block(), '--trust-level', '1/4'), 'USAGE', /1\/3 to 1/);
    });
  });

  describe('shares', () => {
    const name = namespace(0x0102);
    const first = { namespace: name, data: Buffer.alloc(1200, 1) };
    const signed = { namespace: name, data: Buffer.alloc(10, 2), signer: Buffer.alloc(20, 3) };
    const square = Square.of(2, [first, signed].flatMap(splitBlob));
    const proof = square.prove(name, 0, [0, 2], [0, 1]);
    const extended = () =>
      reply({
        ...makeHeader({ height: 9, dataHash: square.dataRoot }).signedHeader,
        dah: {
          rowRoots: square.roots.slice(0, 4).map(base64),
          columnRoots: square.roots.slice(4).map(base64),
        },
      });
    const root = ['--data-root', hex(square.dataRoot)];

    it('reads the reply of each method that gives a whole proof', async () => {
      for (const result of [proof, { shareProof: proof }, { proof }]) {
        expect(await verify('shares', reply(result), ...root)).to.match(
          /^The block holds 3 shares, from share 0 on/,
        );
      }
    });

    it('checks a blob, and prints the proof that a module takes', async () => {
      const result = await verify(
        'shares',
        reply(proof),
        '--header',
        extended(),
        '--blob',
        save(first.data),
        '--json',
      );
      expect(result).to.include({ proved: 'blob', count: 3 });
      expect(result.blobProof.$bytes).to.equal(
        hex(BlobProof.encode({ shareProof: { ...proof, data: [] }, celestiaHeight: 9n })).toLowerCase(),
      );
    });

    it('finds the row of a blob whose proof does not name it', async () => {
      const options = [
        '--namespace',
        base64(name),
        '--blob',
        save(signed.data),
        '--signer',
        new Addresses('celestia').encode(signed.signer),
      ];
      expect(
        await verify(
          'shares',
          reply([square.part(1, 1, 2).proof]),
          '--header',
          extended(),
          ...options,
          '--json',
        ),
      ).to.include({ start: 3, count: 1 });
    });

    it('checks that a namespace is complete or absent', async () => {
      const run = (id, rows) => verify('shares', reply(rows), '--header', extended(), '--namespace', id);
      expect(await run('0102', [square.part(0, 0, 2), square.part(1, 0, 2)])).to.match(
        /4 shares in the namespace, and no more/,
      );
      expect(await run('0x0103', [])).to.match(/nothing in the namespace/);
      await expectRejection(
        run('0102', [square.part(0, 0, 2), square.part(1, 0, 1)]),
        'NAMESPACE_INCOMPLETE',
      );
      await expectRejection(run('0102', []), 'NAMESPACE_INCOMPLETE');
    });

    it('says why it fails', async () => {
      await expectRejection(verify('shares', reply(proof), '--data-root', '00'.repeat(32)), 'ROW_NOT_PROVED');
      await expectRejection(
        verify('shares', reply(proof), ...root, '--namespace', '0103'),
        'WRONG_NAMESPACE',
      );
      await expectRejection(verify('shares', reply(proof), ...root, '--blob', save('other')), 'INVALID_BLOB');
      await expectRejection(verify('shares', reply(proof)), 'USAGE', /--header or --data-root/);
      await expectRejection(verify('shares', extended(), ...root), 'USAGE', /row_proof/);
      await expectRejection(verify('shares', reply(proof), ...root, '--blob', folder), 'USAGE', /not a file/);
    });
  });
});

describeWithVectors('portcullis verify on replies of real nodes', () => {
  it('follows mocha-4 from 1 validator to 100', async () => {
    const [header, trusted] = [157000, 3000].map((height) =>
      vectorPath('mocha-headers', `${height}`, 'signed_block.json'),
    );
    const result = await verify(
      'header',
      header,
      '--trusted',
      trusted,
      '--now',
      '2023-09-29T00:00:00Z',
      '--trusting-period',
      '30d',
      '--json',
    );
    expect(result).to.include({ chainId: 'mocha-4', validators: 100, trustedHeight: '3000' });
  });

  it('reads commit and validators', async () => {
    const files = ['commit.1.json', 'validators.1.json'].map((file) =>
      vectorPath('archway-headers', 'multi-validator', file),
    );
    expect(await verify('header', ...files, '--json')).to.include({ chainId: 'torii-1', validators: 73 });
  });

  it("reads a Celestia node's namespace data", async () => {
    const path = (file) => vectorPath('celestia-namespace-proofs', 'block_with_rollup_data', file);
    const result = await verify(
      'shares',
      path('rollup_rows.json'),
      '--header',
      path('header.json'),
      '--namespace',
      hex('sov-test'),
      '--json',
    );
    expect(result).to.include({ proved: 'namespace', count: 1 });
  });
});
