import type { IncomingMessage } from 'node:http';
import { Refusal, type Reply } from './http/http.js';

export interface MetricsService {
  countRequest(method: string, status: number, milliseconds: number): void;
  isToken(token: string): boolean;
  /** In Prometheus's text format. */
  text(): Promise<string>;
}

export async function answerMetrics(metrics: MetricsService | undefined, request: IncomingMessage): Promise<Reply> {
  if (!metrics) throw new Refusal(404, 'There are no metrics, since TEMPODEX_METRICS_TOKEN is not set.');
  const [, token = ''] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
  if (!metrics.isToken(token)) {
    const headers = { 'WWW-Authenticate': 'Bearer realm="tempodex metrics"' };
    throw new Refusal(401, 'Send TEMPODEX_METRICS_TOKEN as a bearer token.', { headers });
  }
  const headers = { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8', 'Cache-Control': 'no-store' };
  return { status: 200, headers, body: await metrics.text() };
}
