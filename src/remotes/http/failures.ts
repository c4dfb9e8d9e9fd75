import { messageOf, systemCode, TempodexError } from '../../base/errors.js';
import { type Advice, advise, step } from '../../base/next-step.js';
import type { HttpOptions } from './options.js';

/** `gateway` is a time-out that a front server reported, and `timeout` one of our own. */
type FailureKind = 'unreachable' | 'certificate' | 'broken' | 'timeout' | 'gateway' | 'too-large' | 'stopped';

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

/** It names no address, which would tell of the host's network. */
export class PrivateNetworkError extends TempodexError {
  constructor(remote: string) {
    super(
      'network',
      `Remote "${remote}" leads to a private network or to this host, which its operator does not allow.`,
      {
        hint: 'Give a public address, or ask the operator to add that network to hosting.allowedNetworks.',
      },
    );
  }
}

/** How OpenSSL words a server's objection to our certificate, or to the lack of one. */
const CLIENT_CERTIFICATE_ALERT = /alert (certificate \w+|(bad|unsupported) certificate|unknown ca|access denied)/;

/** Words an error from a socket. */
export function socketFailure(options: HttpOptions, url: URL, sent: boolean, cause: unknown): TempodexError {
  if (cause instanceof NetworkFailure || cause instanceof PrivateNetworkError) return cause;
  const { name } = options;
  if (CLIENT_CERTIFICATE_ALERT.test(messageOf(cause))) return clientCertificateFailure(options, url);
  if (/alert handshake failure/.test(messageOf(cause))) {
    const message = `${url.host} ended the TLS handshake with remote "${name}".`;
    const hint = 'It may want a client certificate (--client-cert-file), or be too old for TLS 1.2.';
    return new NetworkFailure('certificate', false, message, { hint, cause });
  }
  if (/CERT|SELF_SIGNED|UNABLE_TO_|INVALID_CA|INVALID_PURPOSE/.test(systemCode(cause) ?? '')) {
    const message = `The certificate of ${url.host} is not trusted for remote "${name}": ${excerpt(messageOf(cause))}.`;
    const hint = 'Check the host name. If the server is your own, name its certificate authority with --ca-file.';
    return new NetworkFailure('certificate', sent, message, { hint, cause });
  }
  if (sent) {
    const message = `The connection to ${url.host} broke before remote "${name}" had answered in full.`;
    return new NetworkFailure('broken', sent, message, { hint: 'Try again later.', cause });
  }
  const reason = unreachableReason(cause);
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
  ETIMEDOUT: 'none of its addresses answers',
  EPROTO: 'it does not speak HTTPS on that port',
};

export function unreachableReason(cause: unknown): string {
  const code = systemCode(cause) ?? '';
  return UNREACHABLE[code] ?? (code || excerpt(messageOf(cause)));
}

export function clientCertificateFailure({ name, clientCertificate }: HttpOptions, url: URL): TempodexError {
  if (!clientCertificate) {
    return new TempodexError('login', `Remote "${name}" at ${url.host} needs a client certificate.`, {
      hint: `Name one with --client-cert-file, or in remotes.${name}.clientCertFile.`,
    });
  }
  return new TempodexError('login', `Remote "${name}" at ${url.host} refused the client certificate.`, {
    hint: `Check that ${clientCertificate.file} has not expired, and is from an authority that the server trusts.`,
  });
}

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

export function loginHint(name: string): Advice {
  return advise`Run ${step('loginRemote', { name })}.`;
}
