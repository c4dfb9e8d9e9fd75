const GRID = 8;
const MOST_MEGAPIXELS = 25;
/** Out of 255. Scaling and compressing a photo moves the colour of a cell by a few. */
const LARGEST_MEAN_DIFFERENCE = 8;
/** A small figure on a plain ground changes few cells, but by much. */
const LARGEST_DIFFERENCE = 48;

interface Pixels {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and alpha. */
  readonly data: Uint8Array;
}

async function decode(bytes: Uint8Array): Promise<Pixels | undefined> {
  const buffer = Buffer.from(bytes);
  const [{ default: jpeg }, { PNG }] = await Promise.all([import('jpeg-js'), import('pngjs')]);
  try {
    if (buffer[0] === 0xff) return jpeg.decode(buffer, { useTArray: true, maxResolutionInMP: MOST_MEGAPIXELS });
    const pixels = buffer.readUInt32BE(16) * buffer.readUInt32BE(20);
    return pixels <= MOST_MEGAPIXELS * 1e6 ? PNG.sync.read(buffer) : undefined;
  } catch {
    return undefined;
  }
}

/** The mean red, green and blue of each cell of a grid over the picture, on white as Android flattens it. */
function cellsOf({ width, height, data }: Pixels): number[] {
  const span = (cell: number, length: number) => {
    const start = Math.floor((cell * length) / GRID);
    return [start, Math.max(Math.floor(((cell + 1) * length) / GRID), start + 1)] as const;
  };
  return Array.from({ length: GRID * GRID * 3 }, (_, index) => {
    const cell = Math.floor(index / 3);
    const [[left, right], [top, bottom]] = [span(cell % GRID, width), span(Math.floor(cell / GRID), height)];
    let ink = 0;
    for (let y = top; y < bottom; y++) {
      for (let at = (y * width + left) * 4; at < (y * width + right) * 4; at += 4)
        ink += ((255 - (data[at + (index % 3)] ?? 0)) * (data[at + 3] ?? 0)) / 255;
    }
    return 255 - ink / ((right - left) * (bottom - top));
  });
}

/** Whether `copy` is `original` scaled down or compressed anew. Unknown unless both are a JPEG or PNG that we can read. */
export async function isCopyOf(original: Uint8Array, copy: Uint8Array): Promise<boolean | undefined> {
  const [ours, theirs] = [await decode(original), await decode(copy)];
  if (!ours?.width || !theirs?.width) return undefined;
  if (theirs.width > ours.width) return false;
  const [a, b] = [cellsOf(ours), cellsOf(theirs)];
  const differences = a.map((value, index) => Math.abs(value - (b[index] ?? 0)));
  const mean = differences.reduce((sum, difference) => sum + difference) / differences.length;
  return mean <= LARGEST_MEAN_DIFFERENCE && Math.max(...differences) <= LARGEST_DIFFERENCE;
}
