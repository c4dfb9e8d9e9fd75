import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { messageOf } from '../../base/errors.js';
import { escapeXml, parseXml, type XmlElement } from '../../dav/xml.js';
import { decodeText } from '../../vcard/reading/encoding.js';
import { DECLARATION, multistatusXml, NAMESPACES } from '../carddav/xml.js';
import { LIMITS, MEBIBYTE } from '../limits.js';

const XML_TYPE = 'application/xml; charset=utf-8';

export interface Reply {
  readonly status: number;
  readonly headers?: OutgoingHttpHeaders;
  /** A long body comes in parts, each made when the client has taken the one before. */
  readonly body?: string | AsyncIterable<string>;
}

/** A request that is not carried out. `condition` is the XML of the WebDAV precondition that it failed. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    private readonly more: { readonly condition?: string; readonly headers?: OutgoingHttpHeaders } = {},
  ) {
    super(message);
  }

  get reply(): Reply {
    const { condition, headers } = this.more;
    const description = `<d:responsedescription>${escapeXml(this.message)}</d:responsedescription>`;
    return {
      status: this.status,
      headers: { 'Content-Type': condition ? XML_TYPE : 'text/plain; charset=utf-8', ...headers },
      body: condition
        ? `${DECLARATION}<d:error ${NAMESPACES}>${condition}${description}</d:error>`
        : `${this.message}\n`,
    };
  }
}

/** A request, with the response on which a client that waits for leave to send its body is given it. */
export interface Call {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
}

/** The body. One over `limit` is refused as soon as that is known, and the rest of it is thrown away. */
export async function readBody({ request, response }: Call, limit: number, condition?: string): Promise<Buffer> {
  const tooLarge = () => new Refusal(413, `The request is over the limit of ${limit / MEBIBYTE} MiB.`, { condition });
  const cutOff = () => new Refusal(400, 'The request was cut off.');
  const { headers } = request;
  if (Number(headers['content-length']) > limit) throw tooLarge();
  if (!/^(?:identity)?$/i.test(headers['content-encoding'] ?? ''))
    throw new Refusal(415, 'A compressed request is not accepted.');
  if (request.destroyed) throw cutOff();
  if (/100-continue/i.test(headers.expect ?? '')) response.writeContinue();
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    request.on('data', (chunk: Buffer) => {
      length += chunk.length;
      if (length <= limit) chunks.push(chunk);
      else if (length - chunk.length <= limit) reject(tooLarge());
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('close', () => request.readableEnded || reject(cutOff()));
  });
}

/** The root of an XML body, or nothing if the body is empty. */
export async function readXml(call: Call, limit: number): Promise<XmlElement | undefined> {
  const body = await readBody(call, limit);
  try {
    const text = decodeText(body);
    return text.trim() === '' ? undefined : parseXml(text, { maxDepth: LIMITS.xmlDepth });
  } catch (error) {
    throw new Refusal(400, messageOf(error));
  }
}

/** Resolves when the client has taken what was written, or has gone. */
function drained(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const stalled = setTimeout(() => response.destroy(), LIMITS.stalledMs);
    const done = () => {
      clearTimeout(stalled);
      response.off('drain', done).off('close', done);
      resolve();
    };
    response.on('drain', done).on('close', done);
  });
}

export async function send(response: ServerResponse, { status, headers, body = '' }: Reply): Promise<void> {
  if (response.destroyed) return;
  if (typeof body === 'string') {
    const length = status === 204 || status === 304 ? {} : { 'Content-Length': Buffer.byteLength(body) };
    response.writeHead(status, { ...length, ...headers }).end(body);
  } else {
    for await (const part of body) {
      if (response.destroyed) return;
      if (!response.headersSent) response.writeHead(status, headers);
      if (!response.write(part)) await drained(response);
      if (response.destroyed) return;
    }
    response.end();
  }
  if (!response.writableFinished && !response.destroyed) await drained(response);
}

export function multistatus(parts: Iterable<string> | AsyncIterable<string>): Reply {
  return { status: 207, headers: { 'Content-Type': XML_TYPE }, body: multistatusXml(parts) };
}
