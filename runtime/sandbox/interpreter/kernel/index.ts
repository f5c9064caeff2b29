// The entry of the kernel, which is bundled into one script for each isolate.
import { Kernel } from './kernel.ts';

let kernel: Kernel;

export function start(buffer: SharedArrayBuffer, cross: () => number, binary: object): void {
  kernel = new Kernel(buffer, cross, binary);
  kernel.adopt();
}

export function run(): number {
  return kernel.run();
}
