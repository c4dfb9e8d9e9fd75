import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { TempodexError } from '../base/errors.js';
import type { MetricsService } from '../server/metrics.js';
import { hashOf, isPassword } from '../sides/devices/passwords.js';
import type { DaemonEvent } from './events.js';

// No label holds a name that a person chose: of a contact, a remote, a device or a workspace.

const SHORTEST_TOKEN = 16;
const METHODS = new Set([
  'GET',
  'HEAD',
  'OPTIONS',
  'PUT',
  'POST',
  'PATCH',
  'DELETE',
  'PROPFIND',
  'PROPPATCH',
  'REPORT',
]);

const GAUGES = {
  isHealthy: ['tempodex_healthy', '1 while /health answers 200.'],
  failingRemotes: ['tempodex_failing_remotes', 'Remotes whose last sync failed.'],
  jobs: ['tempodex_jobs_running', 'Workspaces that this daemon is syncing.'],
  due: ['tempodex_workspaces_due', 'Workspaces that wait for a sync or are in one, in the whole database.'],
  workspaces: ['tempodex_workspaces', 'Workspaces in the database.'],
  contacts: ['tempodex_contacts', 'Contacts in the database.'],
  bytes: ['tempodex_stored_bytes', 'What the workspaces hold, as quotas count it.'],
} as const;

/** What a daemon knows of itself. What it leaves out is not reported. */
type Readings = { readonly [Name in keyof typeof GAUGES | 'roundTrips']?: number | boolean };

/** What Prometheus is given at /metrics. */
export class Metrics implements MetricsService {
  private readonly registry = new Registry();
  private readonly tokenHash: string;
  private read: () => Promise<Readings> = async () => ({});
  private readonly requests = new Histogram({
    name: 'tempodex_request_seconds',
    help: 'How long requests took, by method and status.',
    labelNames: ['method', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers: [this.registry],
  });
  private readonly syncs = new Histogram({
    name: 'tempodex_sync_seconds',
    help: 'How long syncs took.',
    buckets: [0.1, 0.5, 2.5, 10, 60, 600],
    registers: [this.registry],
  });
  private readonly outcomes = new Counter({
    name: 'tempodex_remote_syncs_total',
    help: "Syncs of a remote's book, by outcome: ok, held, or the code of the error.",
    labelNames: ['outcome'],
    registers: [this.registry],
  });

  constructor(token: string) {
    if (token.length < SHORTEST_TOKEN || /[^!-~]/.test(token)) {
      throw new TempodexError(
        'config',
        `TEMPODEX_METRICS_TOKEN must be ${SHORTEST_TOKEN} or more ASCII characters, with no space.`,
        {
          hint: 'Make one with `openssl rand -hex 16`, or unset it to have no metrics.',
        },
      );
    }
    this.tokenHash = hashOf(token);
    collectDefaultMetrics({ register: this.registry });
  }

  follow(read: () => Promise<Readings>): void {
    this.read = read;
  }

  countEvent(event: DaemonEvent): void {
    if (event.event !== 'sync') return;
    this.syncs.observe(event.milliseconds / 1000);
    for (const { error, held } of event.report.remotes)
      this.outcomes.inc({ outcome: error?.code ?? (held.length > 0 ? 'held' : 'ok') });
  }

  countRequest(method: string, status: number, milliseconds: number): void {
    this.requests.observe({ method: METHODS.has(method) ? method : 'other', status }, milliseconds / 1000);
  }

  isToken(token: string): boolean {
    return isPassword(token, this.tokenHash);
  }

  async text(): Promise<string> {
    const { roundTrips, ...readings } = await this.read();
    const now = new Registry();
    for (const [key, value] of Object.entries(readings)) {
      const [name, help] = GAUGES[key as keyof typeof GAUGES];
      new Gauge({ name, help, registers: [now] }).set(Number(value));
    }
    if (roundTrips !== undefined) {
      const help = 'How many times this daemon has sent statements to the database.';
      new Counter({ name: 'tempodex_database_round_trips_total', help, registers: [now] }).inc(Number(roundTrips));
    }
    return Registry.merge([this.registry, now]).metrics();
  }
}
