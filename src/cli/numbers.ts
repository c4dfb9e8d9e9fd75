import { TempodexError } from '../base/errors.js';

/** A parser for an argument that counts from 1. `hint` says where such a number is found. */
export function wholeNumberParser(what: string, hint: string): (text: string) => number {
  return (text) => {
    if (/^[1-9]\d{0,14}$/.test(text.trim())) return Number(text);
    throw new TempodexError('usage', `${JSON.stringify(text)} is not ${what}.`, { hint });
  };
}

export const parseRun = wholeNumberParser("a run's number", '`tempodex log` lists the runs with their numbers.');
