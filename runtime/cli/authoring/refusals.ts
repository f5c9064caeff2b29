// Finds what a chain would refuse in a module, by asking the bundler and then a chain.
import { realpathSync } from 'node:fs';
import { basename, dirname, relative, resolve } from 'node:path';
import { ChainError } from '../../codec/errors.ts';
import { TestChain } from '../../kits/testing/index.ts';
import { bundleModule } from '../../sandbox/bundle.ts';
import type { EngineName } from '../../sandbox/types.ts';
import type { Problem } from './problem.ts';

/** The places in a refusal or a stack are from the folder of the module's entry. */
function toProblem(entry: string, message: string, file?: string, line?: string): Problem {
  const path = file === undefined ? entry : resolve(dirname(realpathSync(entry)), file);
  return {
    kind: 'refused',
    file: file?.startsWith('node_modules/') ? file : relative('.', path),
    line: line === undefined ? undefined : Number(line),
    message,
  };
}

function readRefusal(entry: string, { message }: ChainError): Problem[] {
  return message.split('\n').map((text) => {
    const [, file, line, reason = text] = /^(.+?):(\d+): (.*)$/.exec(text) ?? [];
    return toProblem(entry, reason, file, line);
  });
}

/** Runs the module's body and has its definition looked over. Its `init` is left out, since that may need arguments. */
async function tryDeploying(entry: string, engine: EngineName | undefined): Promise<Problem[]> {
  const path = realpathSync(entry);
  const source = `import definition from ${JSON.stringify(`./${basename(path)}`)};
    export default typeof definition?.init === 'function' ? { ...definition, init() {} } : definition;`;
  const code = await bundleModule({ source, directory: dirname(path) }, { engine });
  const chain = await TestChain.create({ engine, genesis: { modules: { transfer: false } }, onLog() {} });
  try {
    await chain.deploy({ name: 'module', code });
    return [];
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    if (error.code === 'REJECTED_CODE') return readRefusal(entry, error);
    const [reason] = error.message.split('\n');
    const [, file, line] =
      /^ {4}at (?:.*? \()?(.+):(\d+)\)?$/m.exec(`${error.message}\n${error.detail}`) ?? [];
    const message = `the module's body, which runs for every call, fails with ${error.code}: ${reason}`;
    return [toProblem(entry, message, file, line)];
  } finally {
    await chain.close();
  }
}

/** `code` is the bundle, if the bundler made one. */
export async function findRefusals(
  entry: string,
  engine?: EngineName,
): Promise<{ code?: string; problems: Problem[] }> {
  try {
    const code = await bundleModule({ path: entry }, { engine });
    return { code, problems: await tryDeploying(entry, engine) };
  } catch (error) {
    if (!(error instanceof ChainError) || error.code !== 'REJECTED_CODE') throw error;
    return { problems: readRefusal(entry, error) };
  }
}
