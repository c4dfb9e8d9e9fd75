// Options that several commands have.
import { Option } from 'commander';
import { parseBookPath } from '../schema/book-path.js';
import { GROUP_STYLES } from '../schema/side-choices.js';

/** `--book`, for a command that looks at contacts. It goes with `isolatedOption`. */
export function bookOption(): Option {
  return new Option('--book <path>', 'only this book and those below it').argParser(parseBookPath);
}

export function isolatedOption(): Option {
  return new Option('--isolated', 'leave out the books below it');
}

/** `--groups`, for a remote or a device. */
export function groupsOption(byDefault: string): Option {
  return new Option('--groups <style>', `how it is shown groups (default: ${byDefault})`).choices(GROUP_STYLES);
}
