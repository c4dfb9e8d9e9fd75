import { messageOf, systemCode, TempodexError } from '../../base/errors.js';

type FailureKind = 'unreachable' | 'certificate' | 'broken' | 'timeout' | 'too-large' | 'stopped';

/** A request that got no whole reply. */
export class NetworkFailure extends TempodexError {
  readonly kind: FailureKind;
  /** False only if no byte of the request can have reached the server. */
  readonly sent: boolean;

  constructor(kind: FailureKind, sent: boolean, message: string, options: { hint: string; cause?: unknown }) {
    super('network', message, options);
    this.kind = kind;
    this.sent = sent;
  }
}

/** Words an error from a socket. */
export function socketFailure(name: string, url: URL, sent: boolean, cause: unknown): NetworkFailure {
  const code = systemCode(cause) ?? '';
  if (/CERT|SELF_SIGNED|UNABLE_TO_|INVALID_CA|INVALID_PURPOSE/.test(code)) {
    const message = `The certificate of ${url.host} is not trusted for remote "${name}": ${excerpt(messageOf(cause))}.`;
    const hint = 'Check the host name. If the server is your own, name its certificate authority with --ca-file.';
    return new NetworkFailure('certificate', sent, message, { hint, cause });
  }
  if (sent) {
    const message = `The connection to ${url.host} broke before remote "${name}" had answered in full.`;
    return new NetworkFailure('broken', sent, message, { hint: 'Try again later.', cause });
  }
  const reason = UNREACHABLE[code] ?? (code || excerpt(messageOf(cause)));
  return new NetworkFailure('unreachable', sent, `Cannot reach ${url.host} for remote "${name}": ${reason}.`, {
    hint: 'Check the address, that the server is running, and your network.',
    cause,
  });
}

const UNREACHABLE: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'its name could not be looked up',
  EHOSTUNREACH: 'there is no route to it',
  ENETUNREACH: 'the network is down',
  EPROTO: 'it does not speak HTTPS on that port',
};

export function stoppedFailure(name: string, sent: boolean): NetworkFailure {
  return new NetworkFailure('stopped', sent, `The request to remote "${name}" was stopped.`, {
    hint: 'Run the command again to carry on.',
  });
}

/** A reply that cannot be believed. `what` completes "Remote NAME answered with". */
export function oddReply(name: string, what: string): TempodexError {
  return new TempodexError('remote', `Remote "${name}" answered with ${what}.`, {
    hint: 'Try again later. If it goes on, check the URL, and any proxy or login page before the server.',
  });
}

/** A server's text made safe for a terminal: one line, with no control or formatting characters. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\s]+/gu, ' ').trim();
}

/** The start of a server's text, to quote in a message. */
export function excerpt(text: string): string {
  const line = printable(text);
  return line.length > 120 ? `${line.slice(0, 120)}…` : line;
}

export function loginHint(name: string): string {
  return `Run \`tempodex remote login ${name}\`.`;
}
