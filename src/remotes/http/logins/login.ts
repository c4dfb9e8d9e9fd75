import type { HttpReply, HttpRequest } from '../messages.js';

/** One way of proving to a server who is asking. */
export interface Login {
  /** Sends the request with the login, again if the server challenges it. A login that is refused is thrown. */
  send(request: HttpRequest): Promise<HttpReply>;
  /** Texts that no message may show. */
  readonly secrets: ReadonlySet<string>;
}
