import { Option } from 'commander';
import type { Device } from '../operations/devices/results.js';

const STYLES: readonly Device['groups'][] = ['keep', 'apple', 'vcard4', 'categories'];

/** `--groups`, for a remote or a device. */
export function groupsOption(byDefault: string): Option {
  return new Option('--groups <style>', `how it is shown groups (default: ${byDefault})`).choices(STYLES);
}
