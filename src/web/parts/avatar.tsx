import { useState } from 'preact/hooks';
import { photoUrl } from '../core/api.js';

function initialsOf(name: string): string {
  const letters = name.match(/(?<=^|\s)\p{L}/gu) ?? ['#'];
  return [letters[0], letters.length > 1 ? letters.at(-1) : ''].join('').toUpperCase();
}

/** A contact keeps its colour through a change of name. */
const hueOf = (seed: string) => [...seed].reduce((hue, letter) => (hue * 31 + letter.charCodeAt(0) * 137) % 360, 7);

interface AvatarProps {
  readonly contact: { readonly handle: string; readonly name: string };
  /** A stored photo. One that is only a URL is never loaded. */
  readonly photo?: string | null | undefined;
  readonly isLarge?: boolean;
}

export function Avatar({ contact, photo, isLarge }: AvatarProps) {
  const [broken, setBroken] = useState<string>();
  const look = { class: isLarge ? 'avatar large' : 'avatar', style: { '--hue': hueOf(contact.handle) } };
  if (photo && photo !== broken)
    return <img {...look} src={photoUrl(photo)} alt="" loading="lazy" onError={() => setBroken(photo)} />;
  return (
    <span {...look} aria-hidden="true">
      {initialsOf(contact.name)}
    </span>
  );
}
