// In a page, this stands in for node/remote/shapes.ts.
import { config } from 'zod';

// Otherwise it tries `new Function` once, and a content security policy reports that.
config({ jitless: true });

export * from 'zod';
