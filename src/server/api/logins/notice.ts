// A small page of text, for a browser that comes from outside the page: from a QR code, or from a sign-in provider.
import { createHash } from 'node:crypto';
import { html, raw } from 'hono/html';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { ApiContext } from '../context.js';

const STYLE =
  ':root{color-scheme:light dark;background:Canvas;font:1.1rem/1.5 system-ui,sans-serif}main{max-width:30rem;margin:12vh auto;padding:0 1.25rem}' +
  'h1{font-size:1.5rem}button{font:inherit;padding:.6rem 1.2rem}';
const STYLE_HASH = createHash('sha256').update(STYLE).digest('base64');
const POLICY = `default-src 'none'; style-src 'sha256-${STYLE_HASH}'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`;

export interface Notice {
  readonly title: string;
  readonly paragraphs: readonly string[];
  /** Posts to the notice's own address. */
  readonly button?: string;
  readonly link?: { readonly text: string; readonly href: string };
}

export async function sendNotice(c: ApiContext, status: ContentfulStatusCode, notice: Notice): Promise<Response> {
  const { title, paragraphs, button, link } = notice;
  const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${raw(STYLE)}</style>
</head>
<body>
<main>
<h1>${title}</h1>
${paragraphs.map((text) => html`<p>${text}</p>`)}
${button && html`<form method="post"><button>${button}</button></form>`}
${link && html`<p><a href="${link.href}">${link.text}</a></p>`}
</main>
</body>
</html>
`;
  return c.html(await page, status, { 'Content-Security-Policy': POLICY });
}
