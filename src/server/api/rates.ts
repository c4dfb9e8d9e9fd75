import { ApiRefusal } from './errors.js';

const MOST_KEYS = 10_000;

/** A token bucket for each key. */
export class RateLimit {
  private readonly buckets = new Map<string, { readonly left: number; readonly at: number }>();

  constructor(
    private readonly rate: { readonly burst: number; readonly perSecond: number },
    private readonly what: string,
    private readonly now = () => performance.now(),
  ) {}

  /** Counts one request, or refuses it. */
  spend(key: string): void {
    const [{ burst, perSecond }, at] = [this.rate, this.now()];
    const before = this.buckets.get(key);
    const left = before ? Math.min(burst, before.left + ((at - before.at) / 1000) * perSecond) : burst;
    if (left < 1) throw new ApiRefusal('too-many', `There have been too many ${this.what}.`, 'Try again in a moment.');
    // A map keeps its order, so the first key is the one that has been quiet the longest.
    this.buckets.delete(key);
    this.buckets.set(key, { left: left - 1, at });
    const [oldest = key] = this.buckets.keys();
    if (this.buckets.size > MOST_KEYS) this.buckets.delete(oldest);
  }
}

/** Limits how many of something each key has at once. */
export class Places {
  private readonly taken = new Map<string, number>();

  constructor(
    private readonly most: number,
    private readonly what: string,
  ) {}

  /** Takes a place, or refuses. The function returned gives it back, and is to be called once. */
  take(key: string): () => void {
    const count = () => this.taken.get(key) ?? 0;
    if (count() >= this.most)
      throw new ApiRefusal('too-many', `This login has ${this.most} ${this.what} already.`, 'Let one of them end.');
    this.taken.set(key, count() + 1);
    return () => {
      if (count() > 1) this.taken.set(key, count() - 1);
      else this.taken.delete(key);
    };
  }
}
