import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { permissionFlags, reachOf } from '../../runtime/node/application/permissions.ts';
import { scratchFolder } from '../support/scratch.js';
import { createHome } from '../support/senders.js';

/** Says for each act whether Node refused it. */
const PROBE = `
  const fs = require('node:fs');
  const [own, key, config, code] = process.argv.slice(1);
  const acts = {
    'write its state': () => fs.writeFileSync(own + '/file', 'x'),
    'read its code': () => fs.readFileSync(code),
    'write its code': () => fs.closeSync(fs.openSync(code, 'r+')),
    'read the key': () => fs.readFileSync(key),
    'read the key by way of its state': () => fs.readFileSync(own + '/../../config/priv_validator_key.json'),
    'link to the key': () => fs.symlinkSync(key, own + '/link'),
    'write the settings': () => fs.writeFileSync(config + '/new', 'x'),
    'start a process': () => require('node:child_process').execFileSync(process.execPath, ['--version']),
    'start a thread': () => new (require('node:worker_threads').Worker)('', { eval: true }),
  };
  const outcome = (act) => { try { act(); return 'done'; } catch (error) { return error.code; } };
  console.log(JSON.stringify(Object.entries(acts).map(([name, act]) => [name, outcome(act)])));
`;

const confinement = (writable, secrets) => permissionFlags(reachOf({ writable, readable: [] }, secrets));

describe("Node's permission model in the application process", () => {
  it('lets it read its code and write its state, and nothing else', () => {
    const { application, validatorKey, config } = createHome().paths;
    mkdirSync(application);
    const code = join(import.meta.dirname, '..', '..', 'runtime', 'index.ts');
    const flags = confinement([application], config);
    const outcomes = JSON.parse(
      execFileSync(process.execPath, [...flags, '-e', PROBE, application, validatorKey, config, code]),
    );
    expect(outcomes.filter(([, outcome]) => outcome !== 'ERR_ACCESS_DENIED')).to.deep.equal([
      ['write its state', 'done'],
      ['read its code', 'done'],
    ]);
  });

  it('refuses keys that it would leave readable, even by way of a link', () => {
    const [state, elsewhere] = [scratchFolder(), scratchFolder()];
    mkdirSync(join(state, 'keys'));
    symlinkSync(join(state, 'keys'), join(elsewhere, 'config'));
    expect(() => confinement([state], join(elsewhere, 'config'))).to.throw(/holds keys/);
    expect(() => confinement([join(state, '*')], elsewhere)).to.throw(/must not contain/);
  });
});
