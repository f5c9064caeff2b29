// Every program that bench:gas times and that the search starts from, by group.
import { CACHE_MISSES } from './cache-miss-programs.js';
import { FLOWS } from './flow-programs.js';
import { FOUND } from './found-programs.js';
import { SOURCES, WORST } from './gas-programs.js';
import { HIDDEN_SOURCES, HIDDEN_WORK } from './hidden-work-programs.js';
import { HOST_CALLS } from './host-call-programs.js';
import { INSTRUCTION_SOURCES, INSTRUCTIONS } from './instruction-programs.js';

export const PROGRAMS = {
  ...WORST,
  'routes and accounts': HOST_CALLS,
  'flows and factories': FLOWS,
  'hidden work': HIDDEN_WORK,
  instructions: INSTRUCTIONS,
  'cache misses': CACHE_MISSES,
  found: FOUND,
};

export const SLOW_SOURCES = { ...SOURCES, ...HIDDEN_SOURCES, ...INSTRUCTION_SOURCES };
