// What `npm run search` has found, as it prints them. bench:gas times them, and a test runs each to its end.
export const FOUND = {};
