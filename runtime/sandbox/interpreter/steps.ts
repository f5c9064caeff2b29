// What the host can ask of the kernel, in the mailbox's header.

export const Step = {
  /** Calls the module with the value in the body. */
  call: 0,
  /** Takes the realm's source and the library's, with a separator between them, and gives the base image. */
  build: 1,
  /** Takes a module's source, and runs its top level. */
  load: 2,
} as const;

/** The name under which a module's source is compiled, by which its frames are told from the realm's. */
export const MODULE_FILE = 'module';

/** Added to each line that the kernel reports, since in a profile lines 0 and 1 stand for the runtime and the top level. */
export const LINE_BIAS = 1;

export const SDK_NAME = 'portcullis/sdk';
/** The constant that holds the exports of kernel/index.ts. */
export const KERNEL = 'kernel';

/** A global that is set before the realm's source, in the base image for modules that the first release deployed. */
export const FIRST_RELEASE_MARK = 'isOfFirstRelease';
