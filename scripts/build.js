// Makes dist/, which is what an installed package runs. A checkout runs its source.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { writeExplorerFiles } from '../runtime/explorer/assets.ts';
import { writeProtoFiles } from '../runtime/node/services/descriptions.ts';
import { writeAssets } from '../runtime/sandbox/assets.ts';
import { writeBundles } from './bundle.js';

const root = join(import.meta.dirname, '..');
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');

rmSync(join(root, 'dist'), { recursive: true, force: true });
execFileSync(process.execPath, [compiler, '--project', join(root, 'tsconfig.build.json')], {
  stdio: 'inherit',
});
await writeBundles(join(root, 'dist', 'runtime'));
writeAssets(join(root, 'dist'));
writeProtoFiles(join(root, 'dist', 'proto'));
await writeExplorerFiles();
