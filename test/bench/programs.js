// Every program that bench:gas times and that the search starts from, by group.
import { CACHE_MISSES } from './cache-miss-programs.js';
import { FOUND } from './found-programs.js';
import { SOURCES, WORST } from './gas-programs.js';
import { INSTRUCTION_SOURCES, INSTRUCTIONS } from './instruction-programs.js';

export const PROGRAMS = {
  ...WORST,
  instructions: INSTRUCTIONS,
  'cache misses': CACHE_MISSES,
  found: FOUND,
};

export const SLOW_SOURCES = { ...SOURCES, ...INSTRUCTION_SOURCES };
