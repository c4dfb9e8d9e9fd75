import { useState } from 'preact/hooks';
import { photoUrl } from '../core/api.js';
import { Notice } from '../parts/states.js';
import type { DraftRow } from './draft.js';

/** A camera's picture is many times larger than servers take. */
const LONGEST_SIDE = 512;

/** The picture as a small JPEG in Base64. */
async function portraitOf(file: File): Promise<string> {
  const picture = await createImageBitmap(file);
  const shrink = Math.min(LONGEST_SIDE / Math.max(picture.width, picture.height), 1);
  const canvas = document.createElement('canvas');
  canvas.width = Math.ceil(picture.width * shrink);
  canvas.height = Math.ceil(picture.height * shrink);
  const pen = canvas.getContext('2d');
  if (!pen) throw new Error('The browser cannot draw.');
  pen.fillStyle = 'white';
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/jpeg', 0.85).replace(/^.*,/, '');
}

function sourceOf({ value, saved }: DraftRow): string | undefined {
  if (value !== (saved?.value ?? '')) return `data:image/jpeg;base64,${value}`;
  return value.startsWith('blobs/') ? photoUrl(value) : undefined;
}

export function PhotoField({ row, onChange }: { row: DraftRow; onChange: (value: string) => void }) {
  const [unreadable, setUnreadable] = useState<string>();
  const source = sourceOf(row);
  async function choose(file: File | undefined) {
    setUnreadable(undefined);
    if (file) await portraitOf(file).then(onChange, () => setUnreadable(file.name));
  }
  return (
    <div class="row">
      {source ? <img class="avatar large" src={source} alt="The chosen portrait" /> : <bdi>{row.value}</bdi>}
      <label class="button">
        Choose a picture…
        <input
          class="unseen"
          type="file"
          accept="image/*"
          onChange={({ currentTarget }) => choose(currentTarget.files?.[0])}
        />
      </label>
      {unreadable && (
        <Notice tone="failure">{unreadable} is no picture that this browser reads. Choose a JPEG or PNG.</Notice>
      )}
    </div>
  );
}
