// The entry of the kernel, which is bundled into one script for each isolate.
import { Kernel } from './kernel.ts';

let kernel: Kernel;

export function start(
  buffer: SharedArrayBuffer,
  callHost: (operation: number) => number,
  binary: object,
): void {
  kernel = new Kernel(buffer, callHost, binary);
}

export function run(): number {
  return kernel.run();
}
