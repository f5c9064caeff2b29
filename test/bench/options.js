// Readers for the numbers that the commands of this folder take.
import { InvalidArgumentError } from 'commander';

const reader = (isValid, wanted) => (text) => {
  if (!isValid(Number(text))) throw new InvalidArgumentError(`Give ${wanted}.`);
  return Number(text);
};

export const positiveNumber = reader((number) => number > 0 && number < Infinity, 'a number above 0');
export const positiveInteger = reader(
  (number) => Number.isInteger(number) && number > 0 && number < 2 ** 32,
  `a whole number from 1 to ${2 ** 32 - 1}`,
);
