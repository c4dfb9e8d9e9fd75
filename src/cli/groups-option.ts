import { Option } from 'commander';
import type { GroupStyle } from '../sides/links.js';

const STYLES: readonly GroupStyle[] = ['keep', 'apple', 'vcard4', 'categories'];

/** `--groups`, for a remote or a device. */
export function groupsOption(byDefault: string): Option {
  return new Option('--groups <style>', `how it is shown groups (default: ${byDefault})`).choices(STYLES);
}
