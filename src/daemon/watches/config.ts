import { reloaded, type Workspace } from '../../operations/workspace.js';

/** Says when a text that someone edits is to be read again. */
export class TextWatch {
  private seen: string | undefined;
  private tried: string | undefined;

  isNew(text: string): boolean {
    // An editor may empty the file before it writes it, so a text counts once it has been seen twice.
    const isSettled = text === this.seen;
    this.seen = text;
    if (!isSettled || text === this.tried) return false;
    this.tried = text;
    return true;
  }
}

/** Follows the settings as someone changes them. */
export class ConfigWatch {
  private readonly text = new TextWatch();

  /** The workspace with the file's new content, if that means something else. A mistake in it is thrown, once. */
  async poll(workspace: Workspace): Promise<Workspace | undefined> {
    return this.text.isNew(await workspace.settings.version()) ? reloaded(workspace) : undefined;
  }
}
