// Code that the client shares with the node takes these from here, so that a bundler can give a page its own.
export { Buffer, isUtf8 } from 'node:buffer';
