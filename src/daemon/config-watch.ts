import { readIfThere } from '../config/private-file.js';
import { reloaded, type Workspace } from '../operations/workspace.js';

/** Follows the configuration file by its text, which works on every file system and through links. */
export class ConfigWatch {
  private seen: string | undefined;
  private tried: string | undefined;

  /** The workspace with the file's new content, if that means something else. A mistake in it is thrown, once. */
  async poll(workspace: Workspace): Promise<Workspace | undefined> {
    const text = await readIfThere(workspace.home.configFile).then((found) => `=${found ?? ''}`, String);
    // An editor may empty the file before it writes it, so a text counts once it has been seen twice.
    const isSettled = text === this.seen;
    this.seen = text;
    if (!isSettled || text === this.tried) return undefined;
    this.tried = text;
    return reloaded(workspace);
  }
}
