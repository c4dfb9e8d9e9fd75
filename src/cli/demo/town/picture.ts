import { PNG } from 'pngjs';

const SIZE = 128;

type Colour = readonly [red: number, green: number, blue: number];

/** The sky, the sun, the far hill and the near one. */
const PALETTES: readonly (readonly [Colour, Colour, Colour, Colour])[] = [
  [
    [250, 224, 190],
    [232, 118, 80],
    [110, 150, 140],
    [48, 92, 96],
  ],
  [
    [196, 224, 236],
    [255, 248, 214],
    [116, 168, 126],
    [56, 110, 88],
  ],
  [
    [60, 66, 112],
    [250, 232, 176],
    [104, 96, 150],
    [36, 40, 76],
  ],
  [
    [248, 208, 208],
    [255, 250, 238],
    [198, 120, 132],
    [120, 66, 100],
  ],
  [
    [252, 238, 190],
    [240, 170, 60],
    [196, 140, 88],
    [124, 84, 62],
  ],
];

/** A small landscape in place of a face, as a PNG in Base64. Each number gives another. */
export function pictureFor(number: number): string {
  const [sky, sun, ...hills] = PALETTES[number % PALETTES.length] as (typeof PALETTES)[number];
  const png = new PNG({ width: SIZE, height: SIZE });
  for (let y = 0; y < SIZE; y++) {
    for (let x = 0; x < SIZE; x++) {
      // Each shape is given by how far inside it the pixel lies, which smooths its edge.
      const shapes: (readonly [Colour, number])[] = [
        [sun, 20 - Math.hypot(x - 40 - ((number * 13) % 48), y - 48)],
        [hills[0], y - 74 - 9 * Math.sin(x / 26 + number)],
        [hills[1], y - 96 - 8 * Math.sin(x / 32 + 2 * number + 2)],
      ];
      let pixel: readonly number[] = sky;
      for (const [colour, depth] of shapes) {
        const share = Math.min(1, Math.max(0, depth));
        pixel = pixel.map((under, channel) => under + share * ((colour[channel] ?? 0) - under));
      }
      png.data.set([...pixel, 255], 4 * (y * SIZE + x));
    }
  }
  return PNG.sync.write(png, { colorType: 2 }).toString('base64');
}
