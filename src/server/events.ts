/** Something for the log. It names no contact. */
export interface ServerEvent {
  readonly level: 'info' | 'warn' | 'error';
  readonly message: string;
  readonly device?: string | undefined;
}

export type Notify = (event: ServerEvent) => void;
