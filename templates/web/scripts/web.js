// `build` writes the page. `dev` runs two chains and serves the page on them; further options go to `portcullis dev`.
import { spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { build, context } from 'esbuild';

const PORTCULLIS = fileURLToPath(
  new URL('bin/portcullis.js', import.meta.resolve('portcullis/package.json')),
);
const PAGE = {
  entryPoints: ['web/index.html', 'web/main.ts', 'web/style.css'],
  loader: { '.html': 'copy' },
  bundle: true,
  format: 'esm',
  // A dependency probes for it, which the page's content security policy would report.
  define: { WebAssembly: 'undefined' },
  logLevel: 'warning',
};

/** Only what the page needs: the command also gives the test accounts' words, which must not be served. */
function configOf({ rpc, rest, faucet, counterparty, channels }) {
  const byPort = Object.fromEntries(channels.map(({ portA, idA }) => [portA, idA]));
  return { rpc, rest, faucet, counterparty: counterparty.rpc, channels: byPort };
}

async function serve(chains) {
  const outdir = 'build/dev';
  mkdirSync(outdir, { recursive: true });
  writeFileSync(`${outdir}/config.json`, JSON.stringify(configOf(chains), null, 2));
  const page = await context({ ...PAGE, outdir, sourcemap: true, write: false });
  const { port } = await page.serve({ host: '127.0.0.1', servedir: outdir });
  console.log(`The page is at http://127.0.0.1:${port}`);
  if (chains.explorer) console.log(`The explorer is at ${chains.explorer}`);
}

/** Modules and packets choose some of the text, which must not steer the terminal. */
const visible = (_key, value) =>
  typeof value === 'string' ? value.replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, '\ufffd') : value;

/** The command prints JSON, most of which is about blocks. */
async function hear(line) {
  const news = line.startsWith('{') ? JSON.parse(line, visible) : { level: 'error', message: line };
  if (news.ok) await serve(news);
  else if (news.error) console.error([news.log, `error: ${news.error.message}`].filter(Boolean).join('\n'));
  else if (news.event === 'deployed' || news.event === 'upgraded')
    console.log(`The module is ${news.event}.`);
  else if (news.message === 'activity') console.log(`[${news.chainId}] ${news.text}`);
  else if (news.level === 'warn' || news.level === 'error') console.error(news.message, news.reason ?? '');
}

function dev(options) {
  const usual = ['--pair', '--watch', 'src/greeter.ts', '--no-types', '--home', '.chains', '--json'];
  const chains = spawn(process.execPath, [PORTCULLIS, 'dev', ...usual, ...options]);
  console.log('Starting two chains…');
  for (const output of [chains.stdout, chains.stderr]) createInterface(output).on('line', hear);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => chains.kill(signal));
  process.on('exit', () => chains.kill());
  chains.on('close', (status) => process.exit(status ?? 1));
}

const [command, ...options] = process.argv.slice(2);
if (command === 'dev') dev(options);
else await build({ ...PAGE, outdir: 'build/web', minify: true });
