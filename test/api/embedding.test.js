import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect } from 'chai';

describe('the entry point for embedding', () => {
  it("runs the manual's example, which prints what it says", async () => {
    const page = readFileSync(new URL('../../docs/operators/embedding.md', import.meta.url), 'utf8');
    const [, source] = /```ts\n([^]*?)```/.exec(page);
    const flags = ['--no-node-snapshot', '--conditions=portcullis-source', '--input-type=module-typescript'];
    const options = { cwd: import.meta.dirname };
    const { stdout } = await promisify(execFile)(process.execPath, [...flags, '--eval', source], options);
    expect(stdout.trim()).to.equal(/console\.log.*\/\/ (.+)/.exec(source)[1]);
  });
});
