import type { Readable } from 'node:stream';
import { HEAP_GROWTH_OPTION } from '../../store/disk/node-cache.ts';
import type { Home } from '../home/home.ts';
import { spawnConfined, spawnUnconfined, type Spawned } from './confinement/spawn.ts';
import { permissionFlags, reachOf } from './permissions.ts';
import type { Reach } from './protocol.ts';
import { relayLog } from './relay.ts';

function ignoreSignal(): void {}

/** Starts a process that will run modules, which is the application or a reader, behind the walls that the home asks for. */
export function spawnChild({ paths, settings }: Home, entry: string, needs: Reach): Spawned {
  const reach = reachOf(needs, paths.config);
  const plan = { reach, parameters: [...permissionFlags(reach), HEAP_GROWTH_OPTION, entry] };
  // A child that is not confined can send this signal, which by default opens a debugger on the process with the key.
  process.off('SIGUSR1', ignoreSignal).on('SIGUSR1', ignoreSignal);
  const spawned =
    settings.confinement === 'off'
      ? spawnUnconfined(plan, 'the setting "confinement" is "off"')
      : spawnConfined(plan);
  relayLog(spawned.child.stderr as Readable, (text) => process.stderr.write(text));
  return spawned;
}
