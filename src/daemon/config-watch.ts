import { reloaded, type Workspace } from '../operations/workspace.js';

/** Follows the settings as someone changes them. */
export class ConfigWatch {
  private seen: string | undefined;
  private tried: string | undefined;

  /** The workspace with the file's new content, if that means something else. A mistake in it is thrown, once. */
  async poll(workspace: Workspace): Promise<Workspace | undefined> {
    const text = await workspace.settings.version();
    // An editor may empty the file before it writes it, so a text counts once it has been seen twice.
    const isSettled = text === this.seen;
    this.seen = text;
    if (!isSettled || text === this.tried) return undefined;
    this.tried = text;
    return reloaded(workspace);
  }
}
