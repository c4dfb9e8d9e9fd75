/** A promise that was broken. Histories that break one `promise` are the same failure to the shrinker. */
class Broken extends Error {
  constructor(
    readonly promise,
    details,
  ) {
    super(`Broken: ${promise}. ${details}`);
  }
}

/** `details` is a function, so a claim that holds costs nothing. */
export function claim(holds, promise, details) {
  if (!holds) throw new Broken(promise, details());
}
