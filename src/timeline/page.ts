/** The webview's whole HTML. No result is ever written into it: results arrive as messages. */
export function timelinePage(assets: { cspSource: string; script: string; style: string }): string {
  const { cspSource, script, style } = assets;
  const policy = `default-src 'none'; script-src ${cspSource}; style-src ${cspSource}; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Interleave</title>
    <link rel="stylesheet" href="${style}">
  </head>
  <body><script src="${script}"></script></body>
</html>`;
}
