// Taken from here, so that a bundler can set it up for a page.
export * from 'zod';
