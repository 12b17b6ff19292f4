// Finds the interleave.json that applies to a path: the nearest one above it.

import { statSync } from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';
import { readSource } from '../encoding';
import { UserError } from '../errors';
import { CONFIG_FILE, DEFAULT_CONFIG, parseConfig, type Config } from './config';

export interface ProjectConfig extends Config {
  excludes(fileOrFolder: string): boolean;
}

const NO_CONFIG: ProjectConfig = { ...DEFAULT_CONFIG, excludes: () => false };

/** Reads each file once. Make a new one when a file changes. */
export class ConfigFiles {
  private readonly byFolder = new Map<string, ProjectConfig>();

  /** A file that cannot be used is thrown, unless `onBroken` takes it; then the defaults apply. */
  constructor(private readonly onBroken?: (error: UserError, file: string) => void) {}

  forFile(file: string): ProjectConfig {
    return this.forFolder(path.dirname(file));
  }

  forFolder(folder: string): ProjectConfig {
    let config = this.byFolder.get(folder);
    if (!config) {
      const file = path.join(folder, CONFIG_FILE);
      const parent = path.dirname(folder);
      if (isFile(file)) config = this.load(file);
      else config = parent === folder ? NO_CONFIG : this.forFolder(parent);
      this.byFolder.set(folder, config);
    }
    return config;
  }

  private load(file: string): ProjectConfig {
    try {
      const config = parseConfig(readConfigText(file), file);
      return { ...config, excludes: excluder(path.dirname(file), config.exclude) };
    } catch (error) {
      if (!this.onBroken || !(error instanceof UserError)) throw error;
      this.onBroken(error, file);
      return NO_CONFIG;
    }
  }
}

/** The races that the project declares benign. Throws a `UserError` when its configuration cannot be used. */
export function ignoredRacesFor(fileOrFolder: string): string[] {
  return new ConfigFiles().forFolder(path.resolve(fileOrFolder)).ignoreRaces;
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function readConfigText(file: string): string {
  try {
    return readSource(file);
  } catch (error) {
    throw new UserError(`${file} cannot be read: ${(error as Error).message}`, 'Make it readable, or remove it.');
  }
}

/** As in .gitignore: a pattern without a slash matches at any depth, and a folder's match covers all that it holds. */
function excluder(root: string, patterns: string[]): (file: string) => boolean {
  if (patterns.length === 0) return NO_CONFIG.excludes;
  const globs = patterns.flatMap((written) => {
    const pattern = written.replaceAll('\\', '/').replace(/\/+$/, '');
    const glob = pattern.includes('/') ? pattern.replace(/^\.?\//, '') : `**/${pattern}`;
    return glob ? [glob, `${glob}/**`] : [];
  });
  const matches = picomatch(globs, { dot: true, nonegate: true });
  return (file) => matches(path.relative(root, file).split(path.sep).join('/'));
}
