import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { assetPath } from '../assets';
import type { RunResult } from './result';

export interface PageAssets {
  script: string;
  style: string;
}

/** One HTML file that needs nothing else, and that may load or run nothing but the timeline's own script and style. */
export function renderReport(result: RunResult, assets: PageAssets = builtAssets()): string {
  const policy = [
    "default-src 'none'",
    `script-src '${digest(assets.script)}'`,
    `style-src '${digest(assets.style)}'`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  // Without a `<`, no text in the result can close its element.
  const data = JSON.stringify(result).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Interleave report</title>
<style>${assets.style}</style>
</head>
<body>
<noscript>This report needs JavaScript to draw its timelines.</noscript>
<script type="application/json" id="result">${data}</script>
<script>${assets.script}</script>
</body>
</html>
`;
}

function builtAssets(): PageAssets {
  return {
    script: readFileSync(assetPath('timeline.js'), 'utf8'),
    style: readFileSync(assetPath('timeline.css'), 'utf8'),
  };
}

function digest(text: string): string {
  return `sha256-${createHash('sha256').update(text).digest('base64')}`;
}
