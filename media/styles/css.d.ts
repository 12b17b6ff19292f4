// esbuild gathers imported style sheets into dist/timeline.css.
declare module '*.css';
