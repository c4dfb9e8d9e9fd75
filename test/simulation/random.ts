/** Seeded choices (mulberry32). One seed always gives the same ones. */
export class Random {
  constructor(private state: number) {}

  fraction() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), 61 | bits);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  below(limit) {
    return Math.floor(this.fraction() * limit);
  }

  between(least, most) {
    return least + this.below(most - least + 1);
  }

  chance(probability) {
    return this.fraction() < probability;
  }

  oneOf(options) {
    return options[this.below(options.length)];
  }

  listOf(least, most, make) {
    return Array.from({ length: this.between(least, most) }, make);
  }
}

/** Steps name things by a number, which stays meaningful when a history is shrunk. */
export const pick = (list, index) => list[index % list.length];
